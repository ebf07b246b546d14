"""docs/paper-index.md, written from the paper's numbers and the ledger. `make index` runs this.

A link names a file and, in its text, a definition in that file. It has no line number, so it stays
right when the file is edited. The site finds the line as it is built.
"""

import inspect
import pkgutil
import re
import sys
from collections.abc import Iterable, Iterator
from importlib import import_module
from pathlib import Path

from wkserver_proofs import claims
from wkserver_proofs.claim import Claim, Definition
from wkserver_proofs.formal import Falsified, Proved
from wkserver_proofs.ledger import CLAIMS
from wkserver_proofs.paper.lookup import claims_of
from wkserver_proofs.paper.numbers import NUMBERS, SECTIONS, Number

ROOT = Path(__file__).resolve().parents[1]
_FAULTS = {
    "seeded faults": ROOT / "tests/proofs/test_faults.py",
    "planted mistakes": ROOT / "tests/proofs/test_planted_faults.py",
}
_PREFACE = """\
# From the paper to the code

This page leads from each number of the paper (arXiv:2307.11913) to its code, and to the claims that
check it. `make index` writes it. The command `verify` takes the same numbers, as in
`wkserver verify "Lemma 4.2(iii)"` or `wkserver verify "(19)"`.

| column | what its links lead to |
|---|---|
| claim | The claim's verdict, and how it differs from the paper. An id that ends in `:printed` is a literal reading of the paper that has a [counterexample](errata.md). |
| statement | The function that writes the claim as a formula, or else the file that has it in words. |
| proof | The function that derives that formula, step by step. |
| test | The claim's evidence, which runs the real code or replays the counterexample, and the tests that put faults into the code for the claim to catch. |
"""  # noqa: E501 (a row of a table is one line)


def page() -> str:
    """The whole index, in Markdown."""
    lines = [_PREFACE]
    for title, numbers in SECTIONS.items():
        links = (f"[{number.label}](#{_anchor(number.label)})" for number in numbers)
        lines.append(f"- **{title}.** {', '.join(links)}")
    for title, numbers in SECTIONS.items():
        lines.append(f"\n## {title}")
        for number in numbers:
            lines += _entry(number)
    lines += _without_a_number()
    return "\n".join([*lines, ""])


def _entry(number: Number) -> Iterator[str]:
    own = [CLAIMS[name] for name in claims_of(number, CLAIMS)]
    code = [pkgutil.resolve_name(name) for name in number.code]
    yield f"\n### {number.label}\n\n{number}\n"
    yield f"Code: {_links(code or [part for claim in own for part in claim.code])}\n"
    yield from _table(own)


def _without_a_number() -> Iterator[str]:
    numbered = {name for number in NUMBERS for name in claims_of(number, CLAIMS)}
    yield "\n## Claims without a number\n"
    yield "These are remarks of the paper, results beyond it, and checks of this project's tools.\n"
    yield from _table([c for c in CLAIMS.values() if c.id not in numbered], with_code=True)


def _table(rows: Iterable[Claim], with_code: bool = False) -> Iterator[str]:
    headings = ["claim", *["code"] * with_code, "statement", "proof", "test"]
    yield f"| {' | '.join(headings)} |"
    yield "|---" * len(headings) + "|"
    for claim in rows:
        cells = _cells(claim)
        yield f"| {' | '.join(cells[heading] for heading in headings)} |"


def _cells(claim: Claim) -> dict[str, str]:
    home = _home(claim)
    statements = [e.statement for e in claim.evidence if isinstance(e, Proved | Falsified)]
    proofs = [e.proof for e in claim.evidence if isinstance(e, Proved)]
    tests = [_link("counterexample" if claim.counts_as else "evidence", home)]
    for text, file in _FAULTS.items():
        if f'"{claim.id}"' in file.read_text(encoding="utf-8"):
            tests.append(_link(text, file))
    return {
        "claim": f"[{claim.id}](claims.md#{_anchor(claim.id)})",
        "code": _links(claim.code),
        "statement": _links(statements) or _link("in words", home),
        "proof": _links(proofs) or "none",
        "test": ", ".join(tests),
    }


def _home(claim: Claim) -> Path:
    """The file that gathers the claim's evidence."""
    for found in pkgutil.walk_packages(claims.__path__, f"{claims.__name__}."):
        module = import_module(found.name)
        if any(claim is listed for listed in getattr(module, "CLAIMS", ())):
            return Path(inspect.getfile(module))
    raise LookupError(f"no module of {claims.__name__} lists {claim.id}")


def _links(definitions: Iterable[Definition]) -> str:
    return ", ".join(dict.fromkeys(map(_link_to, definitions)))


def _link_to(definition: Definition) -> str:
    function = getattr(definition, "func", definition)  # It may be a `partial`.
    file = Path(inspect.getfile(sys.modules[function.__module__]))
    name = function.__qualname__.partition(".<locals>")[0]
    return _link("formula" if name == "<lambda>" else f"`{name}`", file)


def _link(text: str, file: Path) -> str:
    return f"[{text}](../{file.resolve().relative_to(ROOT).as_posix()})"


def _anchor(heading: str) -> str:
    """The anchor that GitHub and the site give to a heading."""
    return re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")


if __name__ == "__main__":
    sys.stdout.buffer.write(page().encode())
