"""Print pip constraints that pin each dependency of the tests to its lowest declared version."""

import sys
import tomllib
from pathlib import Path

project = tomllib.loads(Path("pyproject.toml").read_text(encoding="utf-8"))["project"]
requirements = list(project["dependencies"])
for extra, entries in project["optional-dependencies"].items():
    if extra not in ("bench", "dev", "docs", "mutants"):
        requirements += entries

for requirement in requirements:
    package, separator, marker = requirement.partition(";")
    name, _, lowest = package.partition(">=")
    if lowest:
        sys.stdout.write(f"{name}=={lowest}{separator}{marker}\n")
