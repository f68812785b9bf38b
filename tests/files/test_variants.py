"""A table as people save it gives the clean table's result, or an error."""

import csv
import io
import random

import pytest

from skmemc import Graph, read_nodes

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

N_TABLES = 150
IDS = [
    str,
    "n{}".format,
    "{:03}".format,
    lambda at: ["Zoë", "Ann", "José", "Bo"][at % 4] + " " + "LRMKT"[at // 4] + "ee",
    lambda at: "LRMKT"[at // 4] + "ee, " + ["Zoë", "Ann", "José", "Bo"][at % 4],
]
TITLES = [
    [],
    ["Survey"],
    ["Friends in the village"],
    ["Survey", ""],
    ["Members, spring term"],
    ["Friendship survey", "Exported on Monday, 2024"],
    ["Wave 2; draft", ""],
    ["# made by hand, in 2024"],
]


def edges(rng, ids):
    ends = rng.choice(["source target", "from to", "user1 user2", "from_id to_id"]).split()
    pairs = [(at, (at + step) % len(ids)) for at in range(len(ids)) for step in (1, 3)]
    n_columns = rng.choice([2, 3, 4])
    rows = [[ids[a], ids[b], rng.choice([0.5, 2, 12.25]), rng.choice("xy")] for a, b in pairs]
    return [row[:n_columns] for row in [[*ends, "weight", "note"], *rows]]


def nodes(rng, ids):
    columns = {"age": [31, 4, 60, ""], "size": [0.5, 1.25, 3], "town": ["Ely", "St Ives", "Köln"]}
    names = rng.sample(sorted(columns), rng.choice([1, 2, 3]))
    rows = [[node, *(rng.choice(columns[name]) for name in names)] for node in ids]
    return [[rng.choice(["id", "node", "name"]), *names], *rows]


def matrix(rng, ids):
    rows = [[a, *(rng.choice([0, 0, 1, 2.5]) * (a != b) for b in ids)] for a in ids]
    return [[rng.choice(["", "id"]), *ids], *rows]


def saved(table, delimiter=",", case=str, encoding="utf-8", title=(), gaps=(), end="\n", mark="."):
    file = io.StringIO()
    file.writelines(line + end for line in title)
    writer = csv.writer(file, delimiter=delimiter, lineterminator=end)
    for at, row in enumerate([list(map(case, table[0])), *table[1:]]):
        writer.writerow([str(c).replace(".", mark) if isinstance(c, float) else c for c in row])
        if at in gaps:
            file.write(gaps[at] * (len(row) - 1) * delimiter + end)
    return io.BytesIO(file.getvalue().encode(encoding))


def variant(rng, table, cases):
    delimiter = rng.choice(",;\t|")
    return {
        "delimiter": delimiter,
        "mark": "," if delimiter == ";" else ".",
        "case": rng.choice(cases),
        "encoding": rng.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
        "title": rng.choice(TITLES),
        "gaps": {rng.randrange(len(table)): rng.random() < 0.5 for _ in range(rng.randrange(3))},
        "end": rng.choice(["\n", "\r\n"]),
    }


def as_graph(file):
    graph = Graph.read_edges(file)
    return graph.nodes.ravel().tolist(), graph.fingerprint


def as_table(file):
    table = read_nodes(file).rename(columns=str.lower).rename_axis(None)
    return table.to_json(), table.dtypes.tolist()


@pytest.mark.parametrize(
    ("make", "read", "cases"),
    [
        (edges, as_graph, [str, str.upper, str.title]),
        (nodes, as_table, [str, str.upper, str.title]),
        (matrix, as_graph, [str, str.upper]),
    ],
)
def test_another_way_to_save_a_table_changes_nothing(make, read, cases):
    refused = []
    for seed in range(N_TABLES):
        rng = random.Random(seed)
        table = make(rng, list(map(rng.choice(IDS), range(rng.choice([7, 12, 20])))))
        clean, options = read(saved(table)), variant(rng, table, cases)
        try:
            assert read(saved(table, **options)) == clean, (seed, options)
        except ValueError as error:
            refused.append((seed, options, str(error)))
    assert len(refused) <= N_TABLES // 50, refused


@pytest.mark.parametrize("delimiter", ",;\t ")
def test_any_cells_come_back_with_their_lines(delimiter):
    """Against the standard library's writer, with a fault in the last row to show its line."""
    texts = ["a", "é b", "007", "a,b", "a;\tb", 'a\n"b', 'a"b', "x" * 9, "y" * 200, "#c"]
    for seed in range(40):
        rng = random.Random(seed)
        rows = [[f"n{at}", *rng.choices(texts, k=2)] for at in range(rng.randrange(2, 6))]
        file = io.StringIO()
        writer = csv.writer(file, delimiter=delimiter, quoting=csv.QUOTE_NONNUMERIC)
        writer.writerows([["id", "p", "q"], *rows])
        table = read_nodes(io.StringIO(file.getvalue()), text_columns=["p", "q"])
        assert table.reset_index().to_numpy().tolist() == rows
        line = file.getvalue().count("\n") + 1
        writer.writerow(["", "a", "b"])
        with pytest.raises(ValueError, match=f"line {line} has no id"):
            read_nodes(io.StringIO(file.getvalue()))
