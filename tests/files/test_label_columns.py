"""Labels are text as written, and a mark for "no label" is no class."""

import io

import pytest

from skmemc import read_nodes
from skmemc._answers.label_column import known_labels
from skmemc._answers.sheet_reader import read_sheet

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


def file_of(cells, header="id,side"):
    return io.StringIO(header + "\n" + "".join(f"n{at},{c}\n" for at, c in enumerate(cells)))


def read_labelled_nodes(file, column, keep=(), **options):
    table = read_nodes(file, text_columns=[column], **options)
    return table, known_labels(table.pop(column), f"the column {column!r}", keep).to_dict()


def labels(cells, keep=()):
    table, found = read_labelled_nodes(file_of(cells), "side", keep)
    assert table.shape == (len(cells), 0)
    return list(found.values())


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
    ],
)
def test_labels_are_spelt_as_given(cells):
    assert labels(cells) == [cell for cell in cells if cell]


@pytest.mark.parametrize(
    "mark", ["?", "??", "-", ".", "NA", "n/a", "NULL", "Unknown", "#REF!", "-1", "-1.0", "-999"]
)
@pytest.mark.parametrize("classes", [["0", "1"], ["left", "right"]])
def test_a_mark_for_no_label_is_dropped_with_a_note_unless_kept(mark, classes):
    with pytest.warns(UserWarning, match=r"no label, in 2 of 4 rows.*classes=\["):
        assert labels([mark, *classes, mark]) == classes
    assert labels([mark, *classes], keep=[mark]) == [mark, *classes]


@pytest.mark.parametrize(
    "cells", [["-1", "1"], ["-1", "0", "1", ""], ["NA", "EU"], ["none", "some"], ["1", "999"]]
)
def test_what_may_be_either_stays_a_class_with_a_note(cells):
    with pytest.warns(UserWarning, match="is read as a class"):
        assert labels(cells) == list(filter(None, cells))
    assert labels(cells, keep=cells) == list(filter(None, cells))


def test_quotes_tell_north_america_from_a_gap():
    assert labels(['"NA"', "NA", '"EU"']) == ["NA", "EU"]


def test_two_negative_marks():
    with pytest.warns(UserWarning, match="'-(1|99)'.*no label, in 1 of 4"):
        assert labels(["1", "-99", "-1", "2"]) == ["1", "2"]


def test_a_missing_column_is_named():
    with pytest.raises(ValueError, match=r"no column 'Side', only \['side'\]"):
        read_labelled_nodes(file_of(["a"]), "Side")


def test_labels_in_the_first_column():
    text = "side,who\nleft,ann\nright,bo\n"
    with pytest.raises(ValueError, match=r"'side' is taken for the ids.*'who'.*id_column="):
        read_labelled_nodes(io.StringIO(text), "side")
    _, found = read_labelled_nodes(io.StringIO(text), "side", id_column="who")
    assert found == {"ann": "left", "bo": "right"}


def test_python_keeps_codes_apart_too():
    with pytest.warns(UserWarning, match="'1.10' and '1.1' would be one number"):
        assert read_nodes(file_of(["1.10", "1.1"]))["side"].tolist() == ["1.10", "1.1"]
    assert read_nodes(file_of(["1.50", "1.5", "2.00"]))["side"].tolist() == [1.5, 1.5, 2]
    column = read_nodes(file_of(["5%", "", "2%"]), text_columns=["side"])["side"]
    assert column.dropna().to_dict() == {"n0": "5%", "n2": "2%"}


def test_a_sheet_follows_the_same_rule(tmp_path):
    def answers(cells, n_nodes, keep=()):
        (path := tmp_path / "a.csv").write_text(file_of(cells, "node,label").read())
        return [entry.label for entry in read_sheet(path, [f"n{n}" for n in range(n_nodes)], keep)]

    assert answers(["NA", "skip", "EU", "?"], 9) == ["NA", None, "EU", None]
    assert answers(["?", "a"], 9, keep=["?"]) == ["?", "a"]
    with pytest.warns(UserWarning, match="'unknown'.*no label"):
        assert answers(["red", "unknown"], 9) == ["red"]
    with pytest.warns(UserWarning, match="'-1'.*read as a class"):
        assert answers(["-1", "0"], 9) == ["-1", "0"]
    with pytest.warns(UserWarning, match="'-1'.*no label"):
        assert answers(["-1", "0", "1"], 3) == ["0", "1"]


@pytest.mark.parametrize("cell", ['"red, blue"', "Red;blue", "red|blue|teal", "\"['a', 'b']\""])
def test_a_list_of_classes_is_refused_unless_it_is_declared(cell):
    with pytest.raises(ValueError, match="is a list of classes.*classes="):
        labels(["red", "blue", cell])
    assert len(labels(["red", "blue", cell], keep=[cell.strip('"')])) == 3
    assert len(labels(["red", "blue", '"red, dark"', "red/blue"])) == 4


def test_measurements_are_refused_and_codes_are_not():
    with pytest.raises(ValueError, match="are fractions"):
        labels(["0.81", "0.07", "1", "0.5", "3e-1", "0.66"])
    assert len(labels(["250.01", "401.9", "428.22", "584.9"] * 2)) == 8
