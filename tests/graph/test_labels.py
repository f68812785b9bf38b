import numpy as np
import pandas as pd
import pytest

from skmemc import Graph, SemiSupervisedSDPClassifier

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

PATH = Graph.from_edges([(0, 1), (1, 2)])


def fit(y, missing_label=-1):
    return SemiSupervisedSDPClassifier(PATH, missing_label=missing_label).fit([0, 1, 2], y)


@pytest.mark.parametrize(
    ("y", "classes"),
    [
        ([7, -1, 3], [3, 7]),
        ([7, None, 3], [3, 7]),
        ({0: 7, 1: None, 2: 3}.values(), [3, 7]),
        ([7, np.nan, 3], [3, 7]),
        ([7, "-1", 3], [3, 7]),
        (np.array([[7], [-1], [3]], dtype=np.int8), [3, 7]),
        (np.ma.array([7, 5, 3], mask=[0, 1, 0]), [3, 7]),
        (np.array([7, np.nan, 3]), [3.0, 7.0]),
        ([7, "?", 3], [3, 7]),
        (["b", "Unknown", "a"], ["a", "b"]),
        (["NA", "n/a", "EU"], ["EU", "NA"]),
        (["-", "?", "+"], ["+", "-"]),
        ([True, None, False], [False, True]),
        ([True, -1, False], [False, True]),
        (["b", -1, "a"], ["a", "b"]),
        (["b", pd.NA, "a"], ["a", "b"]),
        (["some", np.nan, "None"], ["None", "some"]),
        (np.array(["b", -1, "a"]), ["a", "b"]),
        (np.array(["b", -1.0, "a"]), ["a", "b"]),
        (np.array(["b", np.nan, "a"]), ["a", "b"]),
        (["b", "", "a"], ["a", "b"]),
        ([7, "", 3], [3, 7]),
        (np.array(["b", " ", "a"]), ["a", "b"]),
        (pd.Series(["b", "", "a"], dtype="category"), ["a", "b"]),
        (np.array([b"b", b"-1", b"a"]), [b"a", b"b"]),
        (np.array(["7", "-1", "007"], dtype=object), ["007", "7"]),
        (pd.Series(["b", None, "a"], index=[0, 1, 2]), ["a", "b"]),
        (pd.Series(["b", None, "a"], dtype="string"), ["a", "b"]),
        (pd.Series([7, None, 3], dtype="Int64"), [3, 7]),
        (pd.Series([True, None, False], dtype="boolean"), [False, True]),
        (pd.Series([7, None, 3], dtype="Int64").astype("category"), [3, 7]),
        (pd.Categorical([7, None, 3], categories=[7, 3]), [3, 7]),
        (pd.Categorical(["b", None, "a"], categories=["z", "b", "a"]), ["a", "b"]),
        (pd.DataFrame({"label": ["b", None, "a"]}), ["a", "b"]),
    ],
)
def test_read_as_meant(y, classes):
    model = fit(y)
    assert repr(model.classes_.tolist()) == repr(classes)
    assert model.to_frame().query("given")["label"].to_dict() == {0: classes[1], 2: classes[0]}


@pytest.mark.parametrize("form", [list, np.array])
@pytest.mark.parametrize(
    ("y", "missing_label", "classes"),
    [
        ([1, None, -1], None, [-1, 1]),
        ([1, 0, -1], 0, [-1, 1]),
        ([1, np.nan, -1], np.nan, [-1, 1]),
        ([1, np.nan, -1], pd.NA, [-1, 1]),
        (["1", "?", "-1"], "?", ["-1", "1"]),
        (["None", None, "-1"], None, ["-1", "None"]),
        ([1, -1, 0], "-1", [0, 1]),
    ],
)
def test_missing_label(form, y, missing_label, classes):
    model = fit(form(y), missing_label)
    assert model.classes_.tolist() == classes
    assert model.to_frame()["given"].tolist() == [True, False, True]


@pytest.mark.parametrize(
    ("y", "message"),
    [
        (["a", 1], "mixes.*'a' and 1"),
        ([0, np.inf], "infinity"),
        (np.linspace(0, 1, 30), "continuous.*regression"),
        (np.eye(3), r"shape \(3, 3\)"),
        ([[0], [1, 2]], "one label a row"),
        ([("a", "b"), "a"], r"one label a row, but has \('a', 'b'\)"),
        ([0.5, 1.5, 0.5], "fractions.*classes="),
        ([1j], "Unknown label type"),
        ("ab", "1d array"),
    ],
)
def test_bad_labels(y, message):
    with pytest.raises(ValueError, match=message):
        fit(y)
