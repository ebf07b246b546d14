"""Faults seeded into the reference. The ledger catches each, and a proof those in shared rules."""

import inspect
from importlib import import_module

import pytest

from wkserver_proofs.claim import Claim
from wkserver_proofs.claims import conjecture
from wkserver_proofs.claims.common import exact_relaxation
from wkserver_proofs.evidence import Constant
from wkserver_proofs.ledger import CLAIMS, Effort, Proof, Proved
from wkserver_proofs.logic import memory

IN_SHARED_RULES = [
    ("online.rules", "divide(1, 2 * classes)", "1 / classes", "eq-18"),
    ("online.rules", "classes * count * 2", "classes * count", "eq-18"),
    ("online.rules", "1 - mass + delta", "1 - mass", "eq-19"),
    ("online.rules", "divide(1, weight * support)", "1 / support", "online-linear"),
    ("online.rules", "divide(1, weight * support)", "1 / weight", "eq-19"),
    ("online.rules", "(2 * classes + 1), 2 * classes - 1", "1, 1", "online-linear"),
    ("online.rules", "(1 - share) * 2 * caches", "(1 - share) * caches", "lemma-5.2"),
    ("online.rules", "(1 - share) * 2 * caches", "(1 - share) * 3 * caches", "lemma-5.2"),
    ("online.rules", "ROUNDING_FACTOR = 4", "ROUNDING_FACTOR = 3", "lemma-5.2"),
    ("online.rules", "ROUNDING_FACTOR = 4", "ROUNDING_FACTOR = 5", "lemma-5.2"),
    ("lower_bounds.rules", "return edges * weight * 2", "return edges * weight * 3", "claim-2.1"),
    ("lower_bounds.rules", "return weight * weight", "return weight", "claim-2.2"),
    ("lower_bounds.rules", "divide(3, 2 * epsilon)", "1 / epsilon", "theorem-1.1"),
    ("lower_bounds.rules", "return edges * weight * 2", "return edges * weight", "claim-2.1"),
    ("lower_bounds.rules", "return weight * weight", "return weight * weight * 3", "claim-2.2"),
    ("online.rules", "divide(1, 2 * classes)", "1 / (3 * classes)", "theorem-5.1"),
]
ELSEWHERE = [
    ("offline.rules", "divide(scale, 1 - gap)", "scale * (1 + gap)", "tradeoff"),
    ("offline.rules", "divide(scale, gap * covered)", "scale / covered", "tradeoff"),
    ("offline.rules", "1 - divide(scale, augmentation)", "scale / augmentation", "tradeoff"),
    ("offline.rules", "divide(epsilon, 4 + 2 * epsilon)", "epsilon / 2", "theorem-1.3"),
    ("offline.rules", "scaled >= level + 1", "scaled > level + 1", "lemma-4.1"),
    ("offline.rules", "scaled >= level + 1", "scaled >= level + 2", "lemma-4.1"),
    ("offline.rules", "scaled <= level - gap", "scaled < level - gap", "lemma-4.1"),
    ("offline.rules", "scaled <= level - gap", "scaled < level", "lemma-4.1"),
    ("offline.rules", "scaled <= level - gap", "scaled <= level - 2 * gap", "lemma-4.1"),
    ("instance", "count=math.floor(c * old.count)", "weight=2 * c * old.weight", "conjecture-2"),
    ("fractional", "_ONE if present[j, point] else _ZERO", "_ONE", "relaxation"),
    (
        "lower_bounds.vertex_cover",
        "yield from phase",
        "yield from (phase[0], phase[0])",
        "claim-2.2",
    ),
    (
        "lower_bounds.algorithm_one",
        "yield from sets[r]",
        "yield from sets[r][:1] * len(sets[r])",
        "warm-up",
    ),
    (
        "lower_bounds.algorithm_one",
        "yield from sets[r]",
        "yield from sets[r][:1] * len(sets[r])",
        "lemma-3.2-instances",
    ),
    (
        "lower_bounds.algorithm_one",
        "yield from sets[r]",
        "yield from sets[r][:1] * len(sets[r])",
        "theorem-1.2",
    ),
    (
        "lower_bounds.algorithm_one",
        "yield from sets[r]",
        "yield from sets[r][:1] * len(sets[r])",
        "conjecture-2-tight",
    ),
    ("offline.fast.stage_one", "requests) + 1  #", "requests)  #", "lemma-4.2-ii"),
    ("offline.fast.stage_one", "while rules.goes_down", "if rules.goes_down", "lemma-4.1"),
    ("offline.fast.stage_two", "if begins[index] else 0", "", "interval-cover"),
    ("offline.fast.stage_two", ".end <= time", ".end < time", "interval-cover"),
    ("offline.fast.assignment", "endings[0][0] <= begin", "False", "tradeoff"),
    ("offline.fast.assignment", "list(servers.starts)", "['a']", "tradeoff"),
    ("offline.fast.scaling", "len(instance.classes))", "len(instance.classes) + 1)", "scaling"),
    ("offline.fast.sharp", "each * mass.numerator", "mass.numerator", "sharp-rounding"),
    (
        "offline.fast.sharp",
        "each * instance.classes",
        "2 * each * instance.classes",
        "sharp-rounding",
    ),
    ("offline.sharp", "held[t - 1][slot] != name", "False", "sharp-rounding"),
    ("lower_bounds.exact_gap", "ratio = c * share + 1", "ratio = c * share", "integrality-gap"),
    ("lower_bounds.exact_gap", "earlier * own.sizes[0]", "0", "integrality-gap"),
    ("powers", "else 2 * power", "else power", "rounded-weights"),
    ("powers", "min(total, Fraction(1))", "total", "rounded-weights"),
    ("paging", "if due > furthest", "if due < furthest or furthest < 0", "belady"),
    ("fast.paging", "shares.index(max(shares))", "shares.index(min(shares))", "scaling"),
    ("optimum.fast.work_function", "~np.isin(place, free)", "place >= 0", "optimum"),
    ("optimum.fast.work_function", "for row in sources[1:]", "for row in sources[2:]", "optimum"),
    ("relaxation.beam", "way.cost + rest - saved", "way.cost + rest", "routes"),
    ("relaxation.beam", "Fraction(0) if is_covered else servers.weight", "Fraction(0)", "routes"),
    ("relaxation.rents", "_ZERO) - most_rent", "_ZERO)", "routes"),
    ("relaxation.compact", "packing[:, 0] = counts", "packing[:, 0] = sum(counts)", "lp-forms"),
    ("relaxation.programs", "else int(_starts_on(instance, j, v))", "else 0", "lp-forms"),
    (
        "online.fast.flow",
        "[*servers.start_points, *range(slots - len(servers.start_points))]",
        "[*range(slots)]",
        "eq-18",
    ),
    ("online.fast.flow", "return moved / self._delta", "return moved", "eq-18"),
    ("online.fast.reservoir", "self._total += moved", "pass", "eq-18"),
    ("online.flow", "(before + delta) * growth - delta", "before * growth", "eq-18"),
    ("online.flow", "s = min(_growth", "s = max(_growth", "theorem-5.1"),
    ("online.flow", "/ max(shifted)", "/ min(shifted)", "flow-events"),
    ("online.fast.paging_rounding", "range(times - direct.bit_count())", "range(0)", "lemma-5.2"),
    ("online.fast.paging_rounding", "self._cached[u] |= a", "pass", "lemma-5.2"),
    ("online.fast.paging_rounding", "outcomes.bit_count() for", "1 for", "lemma-5.2"),
    (
        "online.fast.algorithm",
        "next(self._spares[j]) if source is None else source",
        "None",
        "theorem-1.4",
    ),
    ("online.comparators", "self.present[source] -= 1", "pass", "feasibility"),
    ("lower_bounds.vertex_cover", "2 * self.weight + 1", "2 * self.weight + 3", "claim-2.1"),
    ("lower_bounds.rules", "depth if printed else depth * 0 + 1", "depth", "lemma-3.1"),
    ("lower_bounds.rules", "classes - depth - 1", "classes - depth - 2", "lemma-3.2"),
    ("lower_bounds.rules", "divide(points, classes)", "points / (classes - 1)", "lemma-3.2"),
    ("lower_bounds.rules", "divide(points, classes)", "points / (classes - 1)", "theorem-1.2"),
    ("lower_bounds.gap", "n - 2 * i, m - i", "n - i, m - i", "lemma-3.1-instances"),
]


@pytest.fixture
def seed(monkeypatch):
    """Swap in faulty code objects, which reaches every module that has imported a function."""

    def transplant(target, faulty):
        for name, new in faulty.items():
            old = inspect.getattr_static(target, name, None)
            old, new = (getattr(m, "fget", getattr(m, "__func__", m)) for m in (old, new))
            if inspect.isfunction(new):
                monkeypatch.setattr(old, "__code__", new.__code__)
            elif inspect.isclass(new) and new is not old:
                transplant(old, vars(new))
            elif name.isupper():
                monkeypatch.setattr(target, name, new)

    def plant(name, right, wrong):
        module = import_module(f"wkserver.{name}")
        source = inspect.getsource(module)
        assert source.count(right) == 1
        faulty = {"__name__": module.__name__}
        exec(source.replace(right, wrong), faulty)
        transplant(module, faulty)
        forget()

    def forget():
        exact_relaxation.cache_clear()
        conjecture._worst.cache_clear()
        memory.forget()

    yield plant
    forget()


def fails(evidence, effort):
    (finding,) = Claim("", "", [evidence]).verify(effort).findings
    assert "NameError" not in finding.text and "AttributeError" not in finding.text
    return finding.status in ("counterexample", "broken")


@pytest.mark.parametrize(("module", "right", "wrong", "claim"), IN_SHARED_RULES)
def test_a_fault_in_a_shared_rule_breaks_the_proof(module, right, wrong, claim, seed):
    (proof,) = (e for e in CLAIMS[claim].evidence if isinstance(e, Proof | Proved))
    assert proof.run(Effort()).status == "holds"
    seed(module, right, wrong)
    assert fails(proof, Effort())


@pytest.mark.slow
@pytest.mark.parametrize(("module", "right", "wrong", "claim"), ELSEWHERE)
def test_a_fault_elsewhere_is_caught_by_the_claims_runs(module, right, wrong, claim, seed):
    seed(module, right, wrong)
    runs = (e for e in CLAIMS[claim].evidence if not isinstance(e, Proof | Proved | Constant))
    assert any(fails(evidence, Effort(shrink=False)) for evidence in runs)
