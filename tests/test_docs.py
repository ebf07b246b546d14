"""The examples in the README and the docs run, and show what they say."""

import doctest
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
FILE = re.compile(r"^```python\n# (\w+\.py)\n(.*?)^```", re.M | re.S)
"""A block that begins with a file's name, which the reader is to save."""


def pages_with(marker):
    pages = [page for page in PAGES if marker in page.read_text(encoding="utf-8")]
    return pytest.mark.parametrize("page", pages, ids=lambda page: page.name)


def commands(page):
    for block in re.findall(
        r"^```console\n(.*?)^```", page.read_text(encoding="utf-8"), re.M | re.S
    ):
        for step in re.split(r"^\$ ", block, flags=re.M)[1:]:
            command, shown = re.match(r"((?:.*\\\n)*.*)\n((?s:.*))", step).groups()
            yield command, shown


@pytest.mark.slow
@pages_with("```console")
def test_the_commands_show_what_the_page_says(page, tmp_path):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    (tmp_path / "docs/images").mkdir(parents=True)
    for name, text in FILE.findall(page.read_text(encoding="utf-8")):
        (tmp_path / name).write_text(text, encoding="utf-8")
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    for command, shown in commands(page):
        done = subprocess.run(
            command,
            shell=True,
            cwd=tmp_path,
            # With CI set, Hypothesis is seeded and has no deadline, which keeps this steady.
            env={**os.environ, "PATH": path, "PYTHONUTF8": "1", "CI": "1"},
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
        )
        output = re.sub(r"^[^:\n]+: [\d,]+ of [\d,]+\n", "", done.stdout, flags=re.M)  # Progress.
        if shown:
            assert doctest.OutputChecker().check_output(shown, output, doctest.ELLIPSIS), output
        else:
            assert done.returncode == 0, output


@pages_with("```pycon")
def test_the_python_shows_what_the_page_says(page, tmp_path, monkeypatch):
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    monkeypatch.chdir(tmp_path)
    blocks = re.findall(r"^```pycon\n(.*?)^```", page.read_text(encoding="utf-8"), re.M | re.S)
    test = doctest.DocTestParser().get_doctest("\n".join(blocks), {}, page.name, str(page), 0)
    failed, attempted = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(test)
    assert attempted > failed == 0


def anchors(page):
    prose = re.sub(r"^ *```.*?^ *```", "", page.read_text(encoding="utf-8"), flags=re.M | re.S)
    headings = re.findall(r"^#+ (.*)", prose, re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pages_with("](")
def test_links_lead_to_files_and_headings(page):
    links = re.findall(r"\]\((?!https?:)([^)#\s]*)#?([^)\s]*)\)", page.read_text(encoding="utf-8"))
    assert [path for path, _ in links if not (page.parent / path).exists()] == []
    known = {path: anchors(page.parent / (path or page.name)) for path, anchor in links if anchor}
    assert [f"{path}#{name}" for path, name in links if name and name not in known[path]] == []


def test_the_index_of_the_paper_is_current():
    command = [sys.executable, "-m", "manual.paper_index"]
    written = subprocess.run(command, cwd=ROOT, capture_output=True, check=True).stdout.decode()
    assert written == (ROOT / "docs/paper-index.md").read_text("utf-8"), "run `make index`"


def test_each_name_in_the_index_is_defined_in_the_file_that_it_links_to():
    index = (ROOT / "docs/paper-index.md").read_text(encoding="utf-8")
    links = set(re.findall(r"\[`(?:\w+\.)*(\w+)`\]\(([^)]+)\)", index))
    assert len(links) > 80
    for name, path in links:
        source = (ROOT / "docs" / path).read_text(encoding="utf-8")
        assert re.search(rf"\b(def|class) {name}\b", source), (name, path)
