"""Labels are text as written, and a mark for "no label" is no class."""

import io
import re
from pathlib import Path

import pandas as pd
import pytest

from skmemc import read_nodes


def table_of(cells, header="node,label"):
    return header + "\n" + "".join(f"n{at},{cell}\n" for at, cell in enumerate(cells))


@pytest.fixture(params=["--nodes t.csv --label-column label", "--answers t.csv"])
def read(request, skmemc):
    """Return the labels that the command takes from these cells, and its notes or its error."""

    def read(cells, keep=()):
        Path("e.csv").write_text(table_of(map("n{}".format, range(1, len(cells))), "source,target"))
        Path("t.csv").write_text(table_of(cells))
        classes = " ".join(f'--classes="{label}"' for label in keep)
        done = skmemc(f"predict e.csv {request.param} {classes} -o out.csv")
        if done.status:
            return None, done.err
        result = pd.read_csv("out.csv", dtype=str, keep_default_na=False)
        labels = result.query("given == 'True'")["label"].str.removeprefix("'")
        return labels.tolist(), "".join(re.findall("note: .*", done.err))

    return read


@pytest.mark.parametrize(
    "cells",
    [
        ["1.10", "", "1.1"],
        ["5%", "$20", "1e3", "007", "1.0"],
        ["TRUE", "false"],
        ["1/2/2024", "2024-02-01"],
        ["+", "-"],
        ["None", "some", ""],
        ["-2", "-1", "0", "1"],
        ["NA", "EMEA", "APAC", ""],
        ["red", "blue", "red/blue"],
        ["250.01", "401.9", "428.22", "584.9"] * 2,
    ],
)
def test_labels_are_spelt_as_given(read, cells):
    assert read(cells) == (list(filter(None, cells)), "")


@pytest.mark.parametrize("mark", ["??", "-", ".", "NA", "n/a", "NULL", "Unknown", "-1.0", "-999"])
def test_a_mark_for_no_label_is_dropped_with_a_note_unless_kept(read, mark):
    labels, note = read([mark, "0", "1", mark])
    assert labels == ["0", "1"] and re.search("no label, in 2 of 4 rows.*--classes", note)
    assert read([mark, "0", "1"], keep=[mark]) == ([mark, "0", "1"], "")


@pytest.mark.parametrize(
    "cells", [["-1", "1"], ["-1", "0", "1", ""], ["NA", "EU"], ["none", "some"], ["1", "999"]]
)
def test_what_may_be_either_stays_a_class_with_a_note(read, cells):
    classes = list(filter(None, cells))
    labels, note = read(cells)
    assert labels == classes and "is read as a class" in note
    assert read(cells, keep=classes) == (classes, "")


def test_quotes_tell_north_america_from_no_label(read):
    assert read(['"NA"', "NA", '"EU"'])[0] == ["NA", "EU"]


def test_two_negative_marks(read):
    assert read(["1", "-99", "-1", "2"])[0] == ["1", "2"]


@pytest.mark.parametrize("cell", ['"red, blue"', "Red;blue", "red|blue|teal", "\"['a', 'b']\""])
def test_a_list_of_classes_is_refused_unless_it_is_declared(read, cell):
    assert re.search("error: .*is a list of classes.*--classes", read(["red", "blue", cell])[1])
    assert len(read(["red", "blue", cell], keep=[cell.strip('"')])[0]) == 3


def test_measurements_are_refused(read):
    assert re.search("error: .*are fractions", read(["0.81", "0.07", "1", "0.5", "0.66"])[1])


def test_a_class_that_one_sheet_has_shown_stays_one_in_the_next(skmemc):
    Path("a.csv").write_text("node,label\ndee,EU\neve,NA\n")
    Path("b.csv").write_text("node,label\ncy,NA\n")
    assert "NA (2), EU (1)" in skmemc("predict edges.csv --answers a.csv --answers b.csv").out


def test_a_missing_column_is_named():
    with pytest.raises(ValueError, match=r"no column 'Side', only \['side'\]"):
        read_nodes(io.StringIO("id,side\nann,left\n"), text_columns=["Side"])


def test_labels_in_the_first_column():
    text = "side,who\nleft,ann\nright,bo\n"
    with pytest.raises(ValueError, match=r"'side' is taken for the ids.*'who'.*id_column="):
        read_nodes(io.StringIO(text), text_columns=["side"])
    table = read_nodes(io.StringIO(text), text_columns=["side"], id_column="who")
    assert table["side"].to_dict() == {"ann": "left", "bo": "right"}


def test_python_keeps_codes_apart_too():
    def labels(cells, **options):
        return read_nodes(io.StringIO(table_of(cells)), **options)["label"].dropna().tolist()

    with pytest.warns(UserWarning, match="'1.10' and '1.1' would be one number"):
        assert labels(["1.10", "1.1"]) == ["1.10", "1.1"]
    assert labels(["1.50", "1.5", "2.00"]) == [1.5, 1.5, 2]
    assert labels(["5%", "", "2%"], text_columns=["label"]) == ["5%", "2%"]
