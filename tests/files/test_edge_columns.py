import io
import warnings

import pandas as pd
import pytest

from skmemc import Graph
from skmemc._io.edge_list.columns import choose_columns
from skmemc._io.options import Options

VALUES = {
    "s": ["ann", "bob", "cy"],
    "t": ["bob", "cy", "dee"],
    "w": [1.5, 2, 4],
    "count": [1, 2, 3],
    "words": ["pal", "foe", "pal"],
    "year": [2001, 2005, 2010],
    "unix": [1700000000, 1700000050, 1700000090],
    "day": pd.to_datetime(["2024-02-01"] * 3),
}


def edge_columns(frame, **options):
    layout = choose_columns(frame, Options(**options), None)
    return *layout.ends, layout.weight


@pytest.mark.parametrize("index", [False, True])
@pytest.mark.parametrize(
    ("layout", "warning"),
    [
        ("id=count from=s to=t type=words weight=w", None),
        ("Weight=w Target=t Source=s", None),
        ("user1=s user2=t value=words", None),
        ("subject=s predicate=words object=t count=w", None),
        ("person=s firm=t from=year to=year weight=w", None),
        ("fan=s idol=t source=words weight=w", None),
        ("fan=s target=t weight=w", None),
        ("id=s parent=t weight=w", None),
        ("src=s dst=t year=year when=day", None),
        ("id=s friend=t type=words", None),
        ("src=s dst=t km=w", "taken for the edges' weights"),
        ("src=s dst=t at=unix", "Unix times"),
        ("src=s dst=t time=count", "taken for times"),
    ],
)
def test_a_frame_and_its_file_have_the_same_columns(layout, warning, index):
    names, kinds = zip(*(column.split("=") for column in layout.split()), strict=True)
    frame = pd.DataFrame({name: VALUES[kind] for name, kind in zip(names, kinds, strict=True)})
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        graphs = Graph.from_edges(frame), Graph.read_edges(io.StringIO(frame.to_csv(index=index)))
    assert [warning in str(w.message) for w in caught] == ([True, True] if warning else [])
    expected = Graph.from_edges(
        zip(*(VALUES[kind] for kind in "stw" if kind in kinds), strict=True)
    )
    assert [graph.fingerprint for graph in graphs] == [expected.fingerprint] * 2


@pytest.mark.parametrize(
    "table",
    [
        {"id": [1, 2, 3], "user": [2, 2, 1], "item": [70, 80, 90]},
        {"kind": VALUES["words"], "fan": VALUES["s"], "target": VALUES["t"]},
    ],
)
def test_doubtful_ends_ask_for_columns(table):
    with pytest.raises(ValueError, match="columns="):
        edge_columns(pd.DataFrame(table))
    assert edge_columns(pd.DataFrame(table), columns=list(table)[1:]) == (1, 2, None)


@pytest.mark.parametrize("columns", ["ab", ["a"], ["a", "a"], ["a", "z"], [0, 3]])
def test_bad_columns(columns):
    with pytest.raises(ValueError, match="must be two of"):
        edge_columns(pd.DataFrame({"a": [1], "b": [2]}), columns=columns)


def test_distinct_ids_that_do_not_count_rows_are_nodes_with_a_warning():
    table = pd.DataFrame({"id": ["ann", "bob"], "club": ["chess", "golf"], "role": ["a", "b"]})
    with pytest.warns(UserWarning, match="columns="):
        assert edge_columns(table) == (0, 1, None)


@pytest.mark.parametrize(
    ("table", "ends", "warning"),
    [
        ({"id": [1, 2, 3], "mentor": [2, 3, 1], "kind": VALUES["words"]}, (0, 1), None),
        ({"id": [1, 2, 3], "mentor": [2, 3, 1], "city": VALUES["words"]}, (0, 1), "taken for"),
        ({"id": [1, 2, 3], "club": VALUES["words"], "rating": [5, 4, 5]}, (0, 1), "taken for"),
        ({"key": VALUES["s"], "value": VALUES["t"], "note": VALUES["words"]}, (0, 1), None),
        ({"u": [7, 8, 9], "w": [8, 9, 7], "note": VALUES["words"]}, (0, 1), None),
        ({"count": [1, 2, 3], "u": VALUES["s"], "v": VALUES["t"]}, (1, 2), None),
        ({"year": VALUES["year"], "author": VALUES["s"], "topic": VALUES["words"]}, (1, 2), "are"),
    ],
)
def test_values_tell_whether_a_name_means_what_it_says(table, ends, warning):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        assert edge_columns(pd.DataFrame(table), weight=False)[:2] == ends
    assert [warning in str(w.message) for w in caught] == ([True] if warning else [])
