"""The docs' figures are those of benchmarks/results, and a run gets there."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from skmemc import RandomQueryStrategy, SemiSupervisedSDPClassifier, compare_strategies
from skmemc.datasets import make_sbm

ROOT = Path(__file__).parents[1]


def run(root, *arguments):
    command = [sys.executable, root / "benchmarks/run.py", *arguments]
    return subprocess.run(command, capture_output=True, text=True)


@pytest.fixture
def project(tmp_path):
    """A copy of the benchmarks, with no results, and one graph."""
    ignored = shutil.ignore_patterns("results", "__pycache__")
    shutil.copytree(ROOT / "benchmarks", tmp_path / "benchmarks", ignore=ignored)
    adjacency, labels = make_sbm(600, 2, 20, 2, random_state=0)
    (tmp_path / "wild").mkdir()
    np.savez(tmp_path / "wild/cora", edges=np.column_stack(adjacency.nonzero()), labels=labels)
    return tmp_path


def test_the_docs_agree_with_the_results():
    done = run(ROOT, "--check")
    assert done.returncode == 0, done.stderr


def test_every_marker_names_a_figure_that_was_measured():
    for page in ROOT / "README.md", *ROOT.glob("docs/**/*.md"):
        assert not re.findall(r"<!--([\w-]+)-->not measured", page.read_text("utf-8")), page


def test_no_number_begins_a_line():
    """Markdown would take the whole line for HTML."""
    for page in ROOT / "README.md", *ROOT.glob("docs/**/*.md"):
        text = page.read_text("utf-8")
        assert not re.findall(r"(?m)^[ *-]*<!--[\w-]+(?<!-table)-->", text), page


def test_a_run_writes_its_figures_and_a_changed_one_is_caught(project):
    readme = project / "README.md"
    readme.write_text("Hubs:\n\n<!--hub-labels-table-->typed by hand<!--/-->\n")

    assert "README.md" in run(project, "--check").stderr
    done = run(project, project, "--parts", "hub_labels")
    assert done.returncode == 0, done.stderr
    results = pd.read_csv(project / "benchmarks/results/hub_labels.csv")
    assert f"| cora^ | {results.alone.mean():.1f} |" in readme.read_text("utf-8")
    assert (project / f"benchmarks/results/versions/{results.versions[0]}.json").exists()


def test_results_from_other_code_are_named_until_they_are_measured_anew(project):
    readme, results = project / "README.md", project / "benchmarks/results"
    readme.write_text("Other: <!--other-code--><!--/-->")
    (results / "versions").mkdir(parents=True)
    (results / "versions/old.json").write_text('{"skmemc": "0.0.1"}')
    (results / "hub_labels.csv").write_text("graph,seed,alone,hubs,versions\nwild/cora^,0,1,1,old")
    (results / "half.csv").write_text("graph,method,seed,right,versions\nwild/uai,skmemc,0,1,old")

    done = run(project, project, "--parts", "hub_labels", "--stale")
    assert done.returncode == 0, done.stderr
    assert pd.read_csv(results / "hub_labels.csv").alone.min() > 50
    assert readme.read_text() == "Other: <!--other-code-->`half`<!--/-->"


def test_a_curve_of_the_paper_reaches_its_page_and_pictures(project):
    pytest.importorskip("matplotlib")
    (project / "docs/figures").mkdir(parents=True)
    readme = project / "README.md"
    readme.write_text("<!--paper-exact-table--><!--/-->")
    chosen = "on=sparse-below", "strategy=Random", "seed=0"
    done = run(project, project, "--parts", "paper", "--where", *chosen)
    assert done.returncode == 0, done.stderr

    model = SemiSupervisedSDPClassifier(
        n_communities=2, p=5 / 200, q=2 / 200, degree_correction=False, refine=False
    )
    data = make_sbm(200, 2, 5, 2, random_state=0)
    curve = compare_strategies(
        [RandomQueryStrategy()], data, 98, estimator=model, seeds=1, progress=False
    )
    right = 100 * curve.set_index("n_labels").accuracy[[20, 60, 100]]
    assert "| Random | {:.1f} | {:.1f} | {:.1f} |".format(*right) in readme.read_text("utf-8")
    assert len(list(project.glob("docs/figures/paper_*.png"))) == 2
