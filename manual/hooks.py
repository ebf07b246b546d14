"""What MkDocs needs to make a site of pages that are written to be read as plain Markdown.

The README becomes the home page, each module of docs/api.md gets a page from its docstrings, and
each source file that a page links to gets a page too. So the site needs no repository behind it.
"""

import ast
import posixpath
import re
from pathlib import Path

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.exceptions import PluginError
from mkdocs.structure.files import File, Files, InclusionLevel
from mkdocs.structure.pages import Page

ROOT = Path(__file__).resolve().parents[1]
_LINK = re.compile(r"\[(?P<text>[^\]]*)\]\((?!https?:|#)(?P<path>[^)#\s]+)(?P<anchor>#[^)]*)?\)")
_MODULE = re.compile(r"^\| \[`([\w.]+)`\]", re.MULTILINE)
_LANGUAGES = {".py": "python", ".js": "javascript", ".json": "json", ".cff": "yaml"}


def on_config(config: MkDocsConfig) -> None:
    """List the modules' pages at the end of the navigation."""
    pages = [{module: f"api/{module}.md"} for module in _public_modules()]
    config.nav = [*(config.nav or []), {"Python reference": ["api.md", *pages]}]


def on_files(files: Files, config: MkDocsConfig) -> None:
    """Add the pages that are not in docs/."""
    files.append(File.generated(config, "index.md", abs_src_path=str(ROOT / "README.md")))
    sources = {
        target
        for page in files.documentation_pages()
        for link in _LINK.finditer(page.content_string)
        if not _is_on_the_site(target := _target(page, link["path"])) and page.src_uri != "api.md"
    }
    for source in sorted(sources):
        listing, hidden = _listing(source), InclusionLevel.NOT_IN_NAV
        files.append(File.generated(config, _page_of(source), content=listing, inclusion=hidden))
    for module in _public_modules():
        content = f"# {module}\n\n::: {module}\n"
        files.append(File.generated(config, f"api/{module}.md", content=content))


def on_page_markdown(markdown: str, page: Page, config: MkDocsConfig, files: Files) -> str:
    """Point the links at the site's own pages."""

    def relinked(link: re.Match[str]) -> str:
        target, name = _target(page.file, link["path"]), link["text"].strip("`")
        if page.file.src_uri == "api.md" and name in _public_modules():
            return f"[{link['text']}](api/{name}.md)"
        anchor = link["anchor"] or ""
        if line := _line_of(name, target):
            anchor = f"#line-of-{line}"
        return f"[{link['text']}]({_page_of(target)}{anchor})"

    if "/" in page.file.src_uri:
        return markdown
    return _with_deeper_lists(_LINK.sub(relinked, markdown))


def on_page_content(html: str, page: Page, config: MkDocsConfig, files: Files) -> None:
    """Tell MkDocs of the anchors in a listing, which it does not look for in highlighted code."""
    if page.present_anchor_ids is not None:
        page.present_anchor_ids.update(re.findall(r'id="(line-of-\d+)"', html))


def _public_modules() -> list[str]:
    return _MODULE.findall((ROOT / "docs/api.md").read_text(encoding="utf-8"))


def _target(page: File, path: str) -> str:
    """The path from the top of the repository, of a link on this page."""
    folder = "" if page.src_uri == "index.md" else "docs"
    target = posixpath.normpath(posixpath.join(folder, path))
    if not (ROOT / target).is_file():
        raise PluginError(f"{page.src_uri} links to {path}, which is not a file")
    return target


def _is_on_the_site(target: str) -> bool:
    return target == "README.md" or target.startswith("docs/")


def _page_of(target: str) -> str:
    if target == "README.md":
        return "index.md"
    return target.removeprefix("docs/") if _is_on_the_site(target) else f"source/{target}.md"


def _listing(source: str) -> str:
    text = (ROOT / source).read_text(encoding="utf-8")
    language = _LANGUAGES.get(Path(source).suffix, "text")
    # With the id "of", the anchor of line 7 is "line-of-7".
    heading = f"---\nsearch:\n  exclude: true\n---\n\n# `{source}`"
    return f'{heading}\n\n`````{{.{language} #of linenums="1"}}\n{text}`````\n'


def _line_of(name: str, target: str) -> int | None:
    """Where a Python file defines the function, class or `Class.method`, if it does."""
    if not target.endswith(".py"):
        return None
    body, line = ast.parse((ROOT / target).read_bytes()).body, None
    for part in name.split("."):
        defined = {d.name: d for d in body if isinstance(d, ast.FunctionDef | ast.ClassDef)}
        if part not in defined:
            return None
        body, line = defined[part].body, defined[part].lineno
    return line


def _with_deeper_lists(markdown: str) -> str:
    """Indent what is inside a list's item by four spaces, which MkDocs asks for and GitHub not."""
    lines, missing, in_code = [], 0, False
    for line in markdown.splitlines():
        if line.startswith("```"):
            in_code = not in_code
        if line and not line.startswith(" "):
            marker = None if in_code else re.match(r"(-|\d\.) ", line)
            missing = 4 - marker.end() if marker else 0
        lines.append(" " * missing + line if line.startswith(" ") else line)
    return "\n".join(lines)
