"""Everything that has a number in the paper (arXiv:2307.11913), by section.

Only what the ledger cannot tell is written here. A claim whose id begins with a number's name, as
`lemma-4.1:printed` does, belongs to that number without being listed.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class Number:
    """An algorithm, an equation, a lemma, a claim or a theorem of the paper.

    Attributes:
        label: As the paper prints it.
        says: A sentence that follows the label, and says what it is.
        claims: The ids of further claims that are about it, or that rely on it.
        code: Where it is computed, as `module:name`, if its claims do not say so closely enough.
        caveat: How those claims fall short of checking it as it is printed.
    """

    label: str
    says: str
    claims: tuple[str, ...] = ()
    code: tuple[str, ...] = ()
    caveat: str = ""

    def __str__(self) -> str:
        return f"{self.label} {self.says} {self.caveat}".strip()


_TIME_INDEXED = ("wkserver.relaxation.programs:time_indexed_program",)
_INTERVALS = ("wkserver.relaxation.programs:interval_program",)
_ALGORITHM_TWO = ("wkserver.offline.stage_one:scale_round",)
_MOVE_MASS = ("wkserver.online.flow:_move_mass",)
_COVERING = ("wkserver.online.flow:_covering_classes",)
_START = ("wkserver.online.flow:start_flow",)
_STAGE_ONE = ("lemma-4.1", "lemma-4.2-i", "lemma-4.2-ii", "lemma-4.2-iii", "lemma-4.1:printed")
_FLOW = ("flow-events", "theorem-5.1")
_A_STEP = "It is a step in the paper's proof, and has no claim of its own."

_INTRODUCTION = (
    Number("Theorem 1.1", "says that approximation is hard with less than twice the servers."),
    Number("Theorem 1.2", "says that the integrality gap is unbounded with too few extra servers."),
    Number("Theorem 1.3", "bounds the cost and the servers of the offline algorithm."),
    Number("Theorem 1.4", "bounds the expected cost and the servers of the online algorithm."),
    Number(
        "(LP)",
        "is the linear program in which servers may be split into fractions.",
        claims=("relaxation", "relaxation:printed", "lp-forms"),
        code=_TIME_INDEXED,
    ),
    Number("(1)", "limits the mass of each class to its servers.", ("relaxation",), _TIME_INDEXED),
    Number("(2)", "asks for a mass of 1 on each request.", ("relaxation",), _TIME_INDEXED),
)
_HARDNESS = (
    Number("Claim 2.1", "says that a small vertex cover gives a cheap schedule."),
    Number("Claim 2.2", "says that with no small vertex cover every schedule is expensive."),
)
_INTEGRALITY_GAP = (
    Number(
        "(3)",
        "sets the repetitions and the weights of the construction.",
        claims=("lemma-3.1", "lemma-3.2", "lemma-3.1:printed"),
        code=("wkserver.lower_bounds.gap:gap_construction",),
        caveat="The repetitions are repaired here.",
    ),
    Number(
        "Algorithm 1",
        "generates the requests of the construction.",
        claims=("lemma-3.1", "lemma-3.2"),
        code=("wkserver.lower_bounds.algorithm_one:generate",),
        caveat="It is rebuilt from the prose, as the text that was read lacks its body.",
    ),
    Number("Lemma 3.1", "says that those requests have a cheap fractional solution."),
    Number("Lemma 3.2", "says that every schedule for those requests is expensive."),
)
_OFFLINE = (
    Number("(4)", "gives the mass at a time as a sum over intervals.", ("lp-forms",), _INTERVALS),
    Number(
        "(LP2)",
        "is the linear program again, with a variable for each interval of time.",
        claims=("lp-forms", "lp-forms:printed"),
        code=_INTERVALS,
    ),
    Number("(5)", "is the covering constraint of (LP2).", ("lp-forms",), _INTERVALS),
    Number("(6)", "is the packing constraint of (LP2).", ("lp-forms",), _INTERVALS),
    Number(
        "Algorithm 2",
        "scales the mass of one class on one point, and rounds it to whole intervals.",
        claims=_STAGE_ONE,
        code=_ALGORITHM_TWO,
    ),
    Number("Lemma 4.1", "says that the rounded mass stays close to the scaled mass."),
    Number("(7)", "is the inequality of Lemma 4.1.", ("lemma-4.1", "lemma-4.1:printed")),
    Number("Lemma 4.2", "gives three properties of the intervals that Algorithm 2 returns."),
    Number("Lemma 4.2(i)", "bounds the cost of the intervals."),
    Number("Lemma 4.2(ii)", "says that many intervals cover each request."),
    Number("Lemma 4.2(iii)", "bounds how many intervals one class has at one time."),
    Number("(8)", "counts the intervals' cost level by level.", ("lemma-4.2-i",), caveat=_A_STEP),
    Number(
        "(9)",
        "splits a change of mass into its changes at each level.",
        claims=("lemma-4.2-i",),
        caveat="It is not checked: the proof here uses a potential in its place.",
    ),
    Number("(10)", "adds Lemma 4.1 up over the points.", ("lemma-4.2-iii",), caveat=_A_STEP),
    Number(
        "(11)",
        "scales the intervals down to a fractional cover of the requests.",
        claims=("interval-cover",),
        caveat="The code never forms that cover: it serves only to bound the cost.",
    ),
    Number(
        "(LP_v)",
        "asks for the cheapest intervals that cover the requests to one point.",
        claims=("interval-cover",),
    ),
)
_ONLINE = (
    Number("(12)", "is the cost of the online fractional solution.", ("theorem-5.1",), _MOVE_MASS),
    Number("(13)", "keeps the total mass of each class fixed.", ("eq-18",), _START + _MOVE_MASS),
    Number(
        "(14)",
        "is the covering constraint (2), written in the missing mass.",
        claims=("theorem-5.1",),
        code=_COVERING,
        caveat="It has no claim of its own. Theorem 5.1 states the stronger condition (22).",
    ),
    Number("Theorem 5.1", "bounds the cost and the servers of the online fractional algorithm."),
    Number("(15)", "says when mass stops flowing to a request.", _FLOW, _COVERING),
    Number("(16)", "is the rate at which mass leaves other points.", _FLOW, _MOVE_MASS),
    Number("(17)", "is the rate at which mass enters the request.", _FLOW, _MOVE_MASS),
    Number("(18)", "says that each class has mass on many points.", code=_START + _MOVE_MASS),
    Number(
        "(19)",
        "bounds the cost of a request, plus the change of the potential.",
        claims=("delta-plus:printed",),
    ),
    Number("(20)", "bounds the rate at which one class pays.", ("eq-19",), caveat=_A_STEP),
    Number(
        "(21)",
        "bounds how fast the potential falls as mass leaves the other points.",
        claims=("eq-19", "delta-plus:printed"),
        caveat=_A_STEP,
    ),
    Number(
        "(22)",
        "says that, after scaling, one class has a whole server on the request.",
        claims=("theorem-5.1",),
        code=("wkserver.online.flow:_served",),
    ),
    Number("Lemma 5.2", "rounds a fractional cache online, at a constant factor in cost."),
)

SECTIONS: dict[str, tuple[Number, ...]] = {
    "Section 1: the results and the linear program": _INTRODUCTION,
    "Section 2: hardness": _HARDNESS,
    "Section 3: the integrality gap": _INTEGRALITY_GAP,
    "Section 4: the offline algorithm": _OFFLINE,
    "Section 5: the online algorithm": _ONLINE,
}
NUMBERS = tuple(number for numbers in SECTIONS.values() for number in numbers)
