"""Sphinx settings. The build needs no network."""

import subprocess
import sys
from pathlib import Path

import skmemc

project = "skmemc"
copyright = author = "the skmemc developers"
release = skmemc.__version__

extensions = [
    "myst_parser",
    "numpydoc",
    "sphinx.ext.autodoc",
    "sphinx.ext.autosummary",
    "sphinx_gallery.gen_gallery",
]
html_theme = "furo"
html_title = f"skmemc {release}"
templates_path = ["_templates"]
exclude_patterns = ["_templates"]
default_role = "literal"

myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 3

autodoc_typehints = "none"
numpydoc_show_class_members = False

sphinx_gallery_conf = {
    "examples_dirs": "../examples",
    "gallery_dirs": "gallery",
    "filename_pattern": r"^(?!.*label_by_hand)",  # that one waits for a person
    "ignore_pattern": r"demo\.py",
    "within_subsection_order": "FileNameSortKey",
    "run_stale_examples": True,  # the library may have changed under them
    "download_all_examples": False,
    "write_computation_times": False,
}


def write_the_commands_help() -> None:
    """Write each command's own flags for the reference, and then those that they share."""
    parts = []
    for name in "serve", "label", "ask", "predict", "audit":
        text = subprocess.check_output([sys.executable, "-m", "skmemc", name, "--help"], text=True)
        own, heading, shared = text.partition("example:")[0].partition("what is known:")
        parts.append(own)
    path = Path(__file__).parent / "api" / "command.txt"
    path.parent.mkdir(exist_ok=True)
    path.write_text("".join([*parts, heading, shared]), encoding="utf-8")


write_the_commands_help()
