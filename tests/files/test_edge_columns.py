import io
import re
import warnings

import pandas as pd
import pytest

from skmemc import Graph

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
    """Return the positions of the ends, from what the graph says of itself."""
    text = Graph.from_edges(frame, **options).describe()
    return tuple(map(list(frame).index, re.search(r"ends '(.*?)' and '(.*?)'", text).groups()))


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
        {"id": [1, 2, 3], "mentor": [2, 3, 1], "city": VALUES["words"]},
        {"id": [1, 2, 3], "user": [2, 2, 1], "item": [70, 80, 90]},
        {"city": VALUES["words"], "fan": VALUES["s"], "target": VALUES["t"]},
    ],
)
def test_doubtful_ends_ask_for_columns(table):
    with pytest.raises(ValueError, match=re.escape(str(list(table))) + ".*columns="):
        edge_columns(pd.DataFrame(table))
    options = {"columns": list(table)[1:], "weight": False, "two_mode": False}
    assert edge_columns(pd.DataFrame(table), **options) == (1, 2)


@pytest.mark.parametrize("columns", ["ab", ["a"], ["a", "a"], ["a", "z"], [0, 3]])
def test_bad_columns(columns):
    with pytest.raises(ValueError, match="must be two of"):
        edge_columns(pd.DataFrame({"a": [1], "b": [2]}), columns=columns)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("table", "ends"),
    [
        ({"id": ["ann", "bob"], "club": ["chess", "golf"], "role": ["a", "b"]}, (0, 1)),
        ({"id": [1, 2, 3], "mentor": [2, 3, 1], "kind": VALUES["words"]}, (0, 1)),
        ({"id": [1, 2, 3], "parent": [2, 3, 1], "city": VALUES["words"]}, (0, 1)),
        ({"id": [1, 2, 3], "club": VALUES["words"], "rating": [5, 4, 5]}, (0, 1)),
        ({"key": VALUES["s"], "value": VALUES["t"], "note": VALUES["words"]}, (0, 1)),
        ({"u": [7, 8, 9], "w": [8, 9, 7], "note": VALUES["words"]}, (0, 1)),
        ({"fan": VALUES["s"], "idol": VALUES["t"], "city": VALUES["words"]}, (0, 1)),
        ({"count": [1, 2, 3], "u": VALUES["s"], "v": VALUES["t"]}, (1, 2)),
        ({"kind": VALUES["words"], "fan": VALUES["s"], "target": VALUES["t"]}, (1, 2)),
        ({"year": VALUES["year"], "author": VALUES["s"], "topic": VALUES["words"]}, (1, 2)),
        ({"fan1": VALUES["s"], "city": VALUES["words"], "fan2": VALUES["t"]}, (0, 2)),
        ({"edge_id": [7, 8, 9], "from_stop": VALUES["s"], "to_stop": VALUES["t"]}, (1, 2)),
        (
            {"on1": ["2024-01-02"] * 3, "on2": ["2024-02-03"] * 3, "u": [1, 2, 3], "v": [2, 3, 1]},
            (2, 3),
        ),
        ({"date": VALUES["day"], "to_city": VALUES["s"], "from_city": VALUES["t"]}, (2, 1)),
        ({"id": [7, 8, 9], "StartNodeId": VALUES["s"], "EndNodeId": VALUES["t"]}, (1, 2)),
        ({"fan": VALUES["s"], "idol": VALUES["t"], "start": [1, 2, 3], "end": [2, 3, 4]}, (0, 1)),
    ],
)
def test_names_and_values_settle_the_ends(table, ends):
    assert edge_columns(pd.DataFrame(table), weight=False) == ends


@pytest.mark.parametrize(
    "build", [Graph.from_edges, lambda f, **o: read(f.to_csv(index=False), **o)]
)
class TestColumnsThatReuseNumbers:
    @pytest.mark.parametrize("devices", [[1, 1, 2, 3], [2, 1, 1, 2]])
    def test_unrelated_names_are_a_doubt(self, build, devices):
        frame = pd.DataFrame({"account": [1, 2, 3, 4], "device": devices})
        with pytest.warns(UserWarning, match="'account' and in 'device'.*two_mode=True"):
            build(frame, directed=False)
        assert build(frame, two_mode=True).n_nodes == 4 + len(set(devices))

    @pytest.mark.filterwarnings("error")
    @pytest.mark.parametrize("names", ["from to", "user1 user2", "u v", "follower followee"])
    def test_names_of_one_kind_are_none(self, build, names):
        assert build(pd.DataFrame([[1, 1], [2, 1], [3, 2]], columns=names.split())).n_nodes == 3


def read(text, **options):
    return Graph.read_edges(io.StringIO(text), **options)
