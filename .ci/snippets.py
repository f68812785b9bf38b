"""Run the ```python blocks of Markdown pages: each from top to bottom, in a folder of its own."""

import argparse
import os
import re
import shutil
import tempfile
from pathlib import Path

BLOCK = re.compile(r"^```python\n(.*?)^```", re.MULTILINE | re.DOTALL)
TUTORIAL_FILES = Path(__file__).resolve().parents[1] / "examples" / "karate"

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("pages", nargs="+", type=lambda name: Path(name).resolve())
parser.add_argument("--first", action="store_true", help="run only the first block of a page")
arguments = parser.parse_args()

for page in arguments.pages:
    text = page.read_text(encoding="utf-8")
    blocks = list(BLOCK.finditer(text))
    if arguments.first and not blocks:
        parser.error(f"{page} has no example")
    namespace = {"__name__": "__main__"}
    with tempfile.TemporaryDirectory() as folder:
        shutil.copytree(TUTORIAL_FILES, folder, dirs_exist_ok=True)
        os.chdir(folder)
        for block in blocks[:1] if arguments.first else blocks:
            above = text.count("\n", 0, block.start(1))  # so that a traceback names the page's line
            print(f"{page.name}:{above}", flush=True)
            exec(compile("\n" * above + block[1], page, "exec"), namespace)
        os.chdir(page.parent)
