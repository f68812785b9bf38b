"""Print pip constraints for the oldest version of each dependency that a user may get."""

import re
import sys
from pathlib import Path

if sys.version_info >= (3, 11):
    import tomllib
else:
    import tomli as tomllib  # pytest brings it

FOR_DEVELOPERS = {"benchmarks", "docs", "lint", "test"}

project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text())["project"]
requirements = project["dependencies"]
for extra, more in project["optional-dependencies"].items():
    requirements += [] if extra in FOR_DEVELOPERS else more
for requirement in requirements:
    bound = re.fullmatch(r"([\w.-]+)(?:\[.*\])?>=([\d.]+)", requirement)
    if not bound:
        sys.exit(f"pyproject.toml must give the oldest version of {requirement}, with >=.")
    print(f"{bound[1]}=={bound[2]}")
