"""docs/verifying.md lists every trusted file, with its lines as they are today."""

import ast
import re
from pathlib import Path

from wkserver_proofs.logic import trusted

FOLDER = Path(trusted.__file__).parent
PAGE = Path(__file__).parents[3] / "docs/verifying.md"


def lines_of(path):
    """All its lines, and those of code."""
    text, left_out = path.read_text(encoding="utf-8"), set()
    for part in ast.walk(ast.parse(text)):
        is_docstring = isinstance(part, ast.Expr) and isinstance(part.value, ast.Constant)
        if is_docstring or isinstance(part, ast.Import | ast.ImportFrom):
            left_out.update(range(part.lineno, part.end_lineno + 1))
    lines = [line.strip() for line in text.splitlines()]
    code = [n for n, line in enumerate(lines, start=1) if line and not line.startswith("#")]
    return len(lines), len(set(code) - left_out)


def test_the_page_has_each_file_with_its_lines():
    rows = re.findall(
        r"^\| (?:`(\w+\.py)` )?\|.*\| (\d+) \| (\d+) \|$", PAGE.read_text("utf-8"), re.M
    )
    files = {path.name for path in FOLDER.glob("*.py")} - {"__init__.py"}
    assert {name for name, _, _ in rows if name} == files
    group = []
    for name, lines, code in rows:
        expected = lines_of(FOLDER / name) if name else tuple(map(sum, zip(*group, strict=True)))
        assert (int(lines), int(code)) == expected, name
        group = [*group, expected] if name else []


def test_trusted_code_imports_nothing_else_of_the_proofs():
    imported = {
        part.module
        for path in FOLDER.glob("*.py")
        for part in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(part, ast.ImportFrom) and part.module.startswith("wkserver_proofs")
    }
    outside = {module for module in imported if not module.startswith(trusted.__name__)}
    assert outside == {"wkserver_proofs.smt", "wkserver_proofs.logic.memory"}
