"""Edge lists as other programs save them, and the checks that catch a misread."""

import datetime
import gzip
import io
import pickle

import networkx as nx
import numpy as np
import openpyxl
import pandas as pd
import pytest

from skmemc import Graph, read_nodes
from skmemc._messages import Option

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


def read(text, **options):
    return Graph.read_edges(io.StringIO(text), **options)


def as_frame(text, **options):
    return Graph.from_edges(pd.read_csv(io.StringIO(text)), **options)


def shown(graph):
    """Return the edges as "a>b" or "a-b", with any kind and any weight other than 1."""
    edges = graph.edge_table()
    kinds = [None] * len(edges.targets) if edges.kinds is None else edges.kinds
    found = set()
    for *ends, weight, kind in zip(edges.sources, edges.targets, edges.weights, kinds, strict=True):
        ends = list(map(str, edges.names[ends]))
        text = ">".join(ends) if graph.directed else "-".join(sorted(ends))
        found.add(text + f" {kind}" * bool(kind) + f" {weight:.4g}" * bool(round(weight, 4) != 1))
    return found


TABLES = {
    "Neo4j": (
        ":START_ID(Fan),from:int,:END_ID(Band),:TYPE\n1,1999,1,SAW\n2,2003,1,LOVES",
        {"Fan:1>Band:1 SAW", "Fan:2>Band:1 LOVES"},
    ),
    "Neo4j with weights": (
        ":TYPE,weight:float,to:END_ID,:START_ID\nKNOWS,0.5,b,a\nKNOWS,2,c,b",
        {"a>b KNOWS 0.5", "b>c KNOWS 2"},
    ),
    "Neo4j with options": (
        ":START_ID(Fan){id-type:long},:END_ID(Band){id-type:long}\n1,1\n2,1",
        {"Fan:1>Band:1", "Fan:2>Band:1"},
    ),
    "Cytoscape": (
        "SUID,interaction,name,selected,shared name,EdgeBetweenness\n"
        "7,binds to,Lee (Jr) (binds to) b,false,x,4.5\n8,pd,b (pd) c (2),false,x,1.5",
        {"Lee (Jr)-b binds to", "b-c (2) pd"},
    ),
    "Cytoscape with ends": (
        "SUID,shared interaction,source,target,weight\n7,pp,a,b,2\n8,pd,b,c,1",
        {"a-b pp 2", "b-c pd"},
    ),
    "Cytoscape without ids": (
        "name,interaction,x\na (pp) b,pp,2\nb (pd) c,pd,3",
        {"a-b pp", "b-c pd"},
    ),
    "Gephi": (
        "Source,Target,Type,Kind,Id,Label,timeset,Weight\na,b,Directed,x,0,,,2\n"
        "b,c,Undirected,y,1,,,1",
        {"a>b x 2", "b>c y", "c>b y"},
    ),
    "Kumu": (
        "From,To,Type,Direction,Strength\na,b,Work,directed,3\nb,c,Home,mutual,1",
        {"a>b 3", "b>c", "c>b"},
    ),
    "NodeXL": (
        "Vertex 1,Vertex 2,Color,Width,Opacity,Edge Weight\na,b,red,1.5,50,2\nb,c,,3,90,1",
        {"a-b 2", "b-c"},
    ),
}


@pytest.mark.parametrize("build", [read, as_frame])
@pytest.mark.parametrize(("text", "expected"), TABLES.values(), ids=TABLES)
def test_exports_need_no_argument(build, text, expected):
    assert shown(build(text)) == expected


@pytest.mark.parametrize(("text", "expected"), TABLES.values(), ids=TABLES)
def test_parquet(tmp_path, text, expected):
    pytest.importorskip("pyarrow")
    pd.read_csv(io.StringIO(text)).to_parquet(tmp_path / "edges")
    assert shown(Graph.read_edges(tmp_path / "edges")) == expected


def test_ids_from_parquet_are_text():
    data = pd.DataFrame({"source": [9, 3], "target": [3.0, 5.0]}).to_parquet()
    assert Graph.read_edges(io.BytesIO(gzip.compress(data))).nodes[:, 0].tolist() == ["9", "3", "5"]


def test_the_export_of_apoc_lists_its_nodes_first():
    text = "_id,_labels,name,_start,_end,_type\n0,:Fan,Ann,,,\n1,:Fan,Bo,,,\n,,,0,1,KNOWS"
    with pytest.warns(UserWarning, match="is no edge"):
        assert shown(read(text)) == {"0>1 KNOWS"}


def test_a_workbook_of_nodexl(tmp_path):
    book = openpyxl.Workbook()
    book.active.title = "Edges"
    book.active.append([None, None, "Visual Properties"])
    book.active.append(["Vertex 1", "Vertex 2", "Color", "Relationship"])
    book.active.append(["a", "b", None, "Mentions"])
    book.create_sheet("Vertices").append(["Vertex"])
    book.create_sheet("Misc").append(["Solid", None, "Graph Directedness", "Directed"])
    book["Misc"].sheet_state = "hidden"
    book.save(tmp_path / "ties.xlsx")
    assert shown(Graph.read_edges(tmp_path / "ties.xlsx")) == {"a>b Mentions"}


@pytest.mark.parametrize("delimiter", [" ", ",", "\t"])
@pytest.mark.parametrize(
    "other", [1, "it's, {odd}", [1, 2], None, np.True_, np.nan, datetime.date(2020, 1, 2)]
)
def test_the_attributes_that_networkx_writes(delimiter, other):
    network, file = nx.Graph(), io.BytesIO()
    network.add_edge("a", "b", other=other, Weight=np.float64(2.5), tie="x")
    network.add_edge("b", "c", tie="y")
    network.add_edge("c", (0, 1), tie="y")
    nx.write_edgelist(network, file, delimiter=delimiter)
    graph = read("# ties\n" + file.getvalue().decode(), kind="tie")
    assert shown(graph) == {"a-b x 2.5", "b-c y", "(0, 1)-c y"}


@pytest.mark.parametrize("build", [read, as_frame])
def test_a_missing_end_gives_a_node_and_no_edge(build):
    with pytest.warns(UserWarning, match="missing in 2 of 4 rows"):
        graph = build('"from","to","w"\n"a","b",2\n"c",NA,5\nNA,"d",6\n"b","e",3')
    assert (shown(graph), graph.n_nodes) == ({"a-b 2", "b-e 3"}, 5)


@pytest.mark.parametrize("build", [read, as_frame])
def test_an_empty_end(build):
    with pytest.warns(UserWarning, match="missing in 1 of 2 rows"):
        assert build("from,to\na,b\nc,").nodes[:, 0].tolist() == ["a", "b", "c"]


def test_an_empty_source_may_mean_as_above():
    with pytest.raises(ValueError, match="line 3 .*missing_id=''"):
        read("from,to\na,b\n,c")
    with pytest.warns(UserWarning, match="missing in 1 of 2 rows"):
        graph = read("from,to\na,b\n,c", missing_id="")
    assert (shown(graph), graph.n_nodes) == ({"a-b"}, 3)


@pytest.mark.parametrize("other", ["1e3", "1E3", "01000", '"1,000"', "1000.0", "1e+03"])
def test_one_number_in_two_spellings(other):
    text = f"from,to\n1,{other}\n2,1000\n1,2"
    with pytest.raises((ValueError, UserWarning), match="two spellings.*integer_ids=True"):
        read(text)
    assert shown(read(text, integer_ids=True)) == {"1-1000", "1000-2", "1-2"}
    assert read(text, integer_ids=False).n_nodes == 4


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.gdf", "nodedef>name VARCHAR\na\nedgedef>node1 VARCHAR,node2 VARCHAR\na,b"),
        ("a.tgf", "1 ash\n2 elm\n#\n1 2"),
        ("a.txt", "DL n=2\ndata:\n0 1\n1 0"),
        ("a.cys", "PK\3\4"),
    ],
)
def test_other_formats_are_not_taken_for_edges(name, text, tmp_path):
    (tmp_path / name).write_text(text)
    with pytest.raises(ValueError, match="Export the network as GEXF"):
        Graph.read_edges(tmp_path / name)


def test_na_among_numbers_is_a_missing_end():
    with pytest.warns(UserWarning, match="missing_id=False"):
        assert shown(read('"V1","V2"\n1,2\n3,NA')) == {"1-2"}
    assert shown(read('"V1","V2"\n1,2\n3,NA', missing_id=False)) == {"1-2", "3-NA"}


def test_zeros_in_a_whole_matrix_in_long_form_are_no_edges():
    pairs = pd.crosstab(pd.Series(list("aabc"), name="Var1"), pd.Series(list("xyyz"), name="Var2"))
    with pytest.warns(UserWarning, match="'Freq' is taken for"):
        assert shown(read(pairs.stack().rename("Freq").to_csv())) == {"a-x", "a-y", "b-y", "c-z"}


def as_attributes(text):
    rows = pd.read_csv(io.StringIO(text)).set_index(["from", "to"])
    return Graph.from_edges([(*ends, row.to_dict()) for ends, row in rows.iterrows()])


@pytest.mark.parametrize("build", [read, as_frame, as_attributes])
@pytest.mark.parametrize("name", ["value", "Count", "strength", "w"])
def test_zeros_in_guessed_weights_delete_no_edge(build, name):
    with pytest.warns(UserWarning, match=f"would delete 1 of the 2.*weight='{name}'"):
        graph = build(f"from,to,{name}\na,b,2\nb,c,0")
    assert shown(graph) == {"a-b", "b-c"} and f"['{name}']" in graph.describe()
    assert shown(build(f"from,to,{name}\na,b,2\nb,c,1\nc,c,0")) == {"a-b 2", "b-c"}


@pytest.mark.parametrize("build", [read, as_frame, as_attributes])
@pytest.mark.parametrize("name", ["weight", "Weight", "edge_weight"])
def test_zeros_in_declared_weights_are_no_edges(build, name):
    assert shown(build(f"from,to,{name}\na,b,2\nb,c,0")) == {"a-b 2"}


@pytest.mark.parametrize("build", [read, as_frame, as_attributes])
@pytest.mark.parametrize("is_listed", [lambda a, b: True, str.__ne__, str.__lt__, str.__le__])
def test_zeros_in_a_melted_matrix_or_its_triangle_are_no_edges(build, is_listed):
    ties = {"ab": 2, "cd": 1, "ef": 1}
    pairs = [(a, b) for a in "abcdef" for b in "abcdef" if is_listed(a, b)]
    rows = [f"{a},{b},{ties.get(min(a, b) + max(a, b), 0)}" for a, b in pairs]
    assert shown(build("\n".join(["from,to,value", *rows]))) == {"a-b 2", "c-d", "e-f"}


def test_hashtags_and_comments_in_a_file_of_networkx():
    assert shown(read("#x a {}\na #y {}")) == {"#x-a", "#y-a"}
    with pytest.warns(UserWarning, match="comments: 1"):
        assert shown(read("a b {}\n#b c {}")) == {"a-b"}


def test_na_in_quotes_is_a_node():
    assert shown(read('"from","to"\n"EU","NA"\n"AS","NA"')) == {"EU-NA", "AS-NA"}


def test_na_in_quotes_hides_no_other_hub():
    with pytest.warns(UserWarning, match="'Unknown' is read as a node"):
        read('"from","to"\n"EU","NA"\n"AS","Unknown"\n"EU","Unknown"')


def test_a_hub_called_na_in_a_workbook(tmp_path):
    path = tmp_path / "ties.xlsx"
    pd.DataFrame({"from": list("abc"), "to": ["b", "NA", "NA"]}).to_excel(path, index=False)
    with pytest.warns(UserWarning, match="'NA' is read as a node"):
        Graph.read_edges(path)
    assert shown(Graph.read_edges(path, missing_id="NA")) == {"a-b"}


CONTACTS = "20,3,5\n20,5,8\n40,3,8\n60,5,9\n80,8,9"
MET = {"3-5", "5-8", "3-8", "5-9", "8-9"}
# A text, what its message says, and the edges after following each piece of advice.
DOUBTS = {
    "times first": (f"t,i,j\n{CONTACTS}", "Nothing shows", [MET, None]),
    "times and days first": (
        "contact_time,day,id1,id2\n" + CONTACTS.replace("0,", "0,1,"),
        "Nothing shows",
        [None, None],
    ),
    "amounts between": (
        "payer,eur,payee,fee\na,120,b,x\nb,75,c,x\nc,30,a,x",
        "Nothing shows",
        [None, None],
    ),
    "amounts between two kinds of node": (
        "donor,gift,charity\na,250,x\nb,75,x\nc,30,y",
        "Nothing shows",
        [{"a-x", "b-x", "c-y"}, {"250-a", "75-b", "30-c"}],
    ),
    "an end that is called a score": (
        "id,score\na,3\nb,4",
        "look like times or amounts",
        [{"3-a", "4-b"}],
    ),
    "times out of order": (
        "t,i,j\n60,3,5\n20,5,8\n40,8,3",
        "Nothing shows",
        [{"3-5", "5-8", "3-8"}, None],
    ),
    "a flag that is called a value": (
        "from,to,value\na,b,1\nb,c,0",
        "would delete 1 of the 2",
        [{"a-b"}, {"a-b", "b-c"}],
    ),
    "zeros in a column that is named like a weight": (
        "from,to,count\na,b,2\nb,c,0",
        "would delete 1 of the 2",
        [{"a-b 2"}, {"a-b", "b-c"}],
    ),
    "a row of dashes": ("from,to\n-,-\na,b", "'-' is read as a node", [{"a-b"}, {"a-b"}]),
    "a hub in one of Neo4j's groups": (
        ":START_ID(Fan),:END_ID(Band)\na,x\nb,None\nc,None",
        "'None' is read as a node",
        [{"Fan:a>Band:x"}, {"Fan:a>Band:x", "Fan:b>Band:None", "Fan:c>Band:None"}],
    ),
    "a list in one of Neo4j's groups": (
        ":START_ID(Fan),:END_ID(Band)\na,x|y",
        "may separate several",
        [{"Fan:a>Band:x", "Fan:a>Band:y"}, {"Fan:a>Band:x|y"}],
    ),
    "a hub for an unknown node": (
        "from,to\na,b\nc,Unknown\nd,Unknown",
        "'Unknown' is read as a node",
        [{"a-b"}, {"a-b", "Unknown-c", "Unknown-d"}],
    ),
    "an error of a spreadsheet": (
        "from,to\na,b\nc,#REF!",
        "'#REF!' is read as a node",
        [{"a-b"}, {"a-b", "#REF!-c"}],
    ),
    "a place between": (
        "fan,city,idol,km\na,Rome,b,2\nb,Oslo,c,3\nc,Rome,a,1",
        "Nothing shows",
        [None, None],
    ),
    "a bar between new names": ("from,to\na,b | c", "may separate", [{"a-b", "a-c"}, {"a-b | c"}]),
    "a flag": (
        "one,other,wed\na,b,1\nb,c,0\nc,a,1",
        "would delete 1 of the 3",
        [{"a-b", "a-c"}, {"a-b", "a-c", "b-c"}],
    ),
    "years as weights": ("from,to,since\na,b,2001\nb,c,1999", "years", [None, {"a-b", "b-c"}]),
    "a list in a cell": (
        "from,to\na,b|c\nb,c\nc,d|e\nd,a",
        r"'b\|c' is read as one node",
        [{"a-b", "a-c", "b-c", "c-d", "c-e", "a-d"}, {"a-b|c", "b-c", "c-d|e", "a-d"}],
    ),
    "a list from Python": (
        "from,to\na,\"['b', 'c']\"\nb,['c']",
        "may separate several",
        [{"a-b", "a-c", "b-c"}, None],
    ),
    "a hub for no node": (
        "from,to\na,b\nc,None\nd,None",
        "'None' is read as a node",
        [{"a-b"}, {"a-b", "None-c", "None-d"}],
    ),
    "two spellings": (
        "from,to\nx,1e+05\ny,100000\nx,y",
        "two spellings",
        [{"100000-x", "100000-y", "x-y"}, {"1e+05-x", "100000-y", "x-y"}],
    ),
    "both orders": ("from,to\na,b\nb,a\nb,c", "directed", [{"a>b", "b>a", "b>c"}, {"a-b", "b-c"}]),
}


@pytest.mark.parametrize(("text", "message", "results"), DOUBTS.values(), ids=DOUBTS)
@pytest.mark.parametrize("kind", ["file", "frame"])
def test_following_the_advice_settles_a_doubt(kind, text, message, results):
    def build(**options):
        frame = pd.read_csv(io.StringIO(text), keep_default_na=False)
        return read(text, **options) if kind == "file" else Graph.from_edges(frame, **options)

    with pytest.raises((ValueError, UserWarning), match=message) as told:
        build()
    advice = [part for part in told.value.args if isinstance(part, Option)]
    seen = []
    for option, expected in zip(advice, results, strict=True):
        settled = ({"weight": False} if option.name == "columns" else {}) | {
            option.name: option.value
        }
        edges = shown(build(**settled))
        assert edges == expected or (expected is None and edges not in seen)
        seen.append(edges)


@pytest.mark.parametrize("extra", ["", " 1A 2B"])
def test_contacts_without_a_header(extra):
    text = "\n".join(row.replace(",", " ") + extra for row in CONTACTS.split())
    with pytest.raises(ValueError, match=r"Nothing shows.*columns=\(1, 2\)"):
        read(text)
    assert shown(read(text, columns=(1, 2))) == MET
    with pytest.warns(UserWarning, match="column 0 is taken for the edges' weights"):
        read("\n".join(text.split("\n")[::-1]), columns=(1, 2))


@pytest.mark.parametrize("build", [read, as_frame])
@pytest.mark.parametrize("values", [(1999, 2004), (0.5, 2)])
def test_an_end_that_looks_like_years_or_amounts(build, values):
    text = "fan,x,band\nann,{},abba\nbo,{},blur".format(*values)
    with pytest.raises(ValueError, match=r"columns=\('fan', 'band'\)"):
        build(text)


@pytest.mark.parametrize("third", ["0 1 1", "0 2 5"])
def test_no_guess_deletes_an_edge(third):
    text = "a b {}\nb c {}\nc d {}".format(*third.split())
    with pytest.warns(UserWarning, match="would delete"):
        assert shown(read(text)) == {"a-b", "b-c", "c-d"}
    assert read(text, weight=2).n_edges == 2


def test_ids_that_were_cut_inside_brackets():
    with pytest.warns(UserWarning, match="half a pair of brackets"):
        read("from,to\nf(a,b)\nf(c,d)")


def test_lists_of_neighbours_are_pointed_to_their_format():
    with pytest.raises(ValueError, match="format='adjlist'"):
        read("1 2 3 4\n2 1 3\n3 1 2\n4 1 5\n5 4")


def test_a_table_of_nodes_for_one_end_alone():
    text = "source,target,friend\na,x,b\nb,y,c\nc,x,d\nd,y,a"
    people = pd.DataFrame({"age": [1, 2, 3, 4]}, index=list("abcd"))
    with pytest.warns(UserWarning, match="No id is at both ends.*columns="):
        read(text, features=people)
    assert read(text, features=people, columns=("source", "friend")).n_nodes == 4
    assert read(text, features=people, columns=("source", "target")).n_nodes == 6


def test_describe_tells_all_and_survives_pickling(tmp_path):
    path = tmp_path / "ties.csv"
    path.write_text("fan,idol,km,tie,note\na,b,2,x,\na,b,1,x,\nb,c,4,y,\nc,c,1,y,\nTotal,,8,,")
    people = pd.DataFrame({"age": [1, 2, 3]}, index=list("abz"))
    with pytest.warns(UserWarning):
        graph = Graph.read_edges(path, directed=True, kind="tie", features=people)
    *summary, dropped, guessed = pickle.loads(pickle.dumps(graph)).describe().split("\n")
    assert summary == [
        "ties.csv, read as edges: 4 nodes, 2 directed edges, weighted.",
        "Nodes: 'a', 'b', 'c', 'z'. Without an edge: 1.",
        "Kinds: x (1), y (1).",
        "Columns: ends 'fan' and 'idol' (guessed); weight 'km' (guessed); kind 'tie'; "
        "not used ['note'].",
        "Left out: 1 self-loop.",
        "Edges that repeat a pair of nodes, and add to its weight: 1.",
        "Node table: 2 of 3 rows found their node, and 1 joined without an edge. "
        "Nodes without a row: 1.",
        "Features: age (amount).",
    ]
    assert dropped.startswith("Warning: Line 6")
    assert "'km' is taken for the edges' weights" in guessed


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("1.0,1.0\n2.0,1.0", "end in .0"),
        ("1E+00,1\n2E+00,1", "rounded"),
        ("１,1\n2,1", "spell them alike"),
        ("-,-\n1,1", "'-' is read as a node"),
    ],
)
def test_the_checks_on_ids_see_past_neo4js_groups(rows, message):
    with pytest.raises(UserWarning, match=message):
        read(f":START_ID(Fan),:END_ID(Band)\n{rows}")


def test_the_options_on_ids_see_past_a_sides_prefix():
    options = {"id_separator": "|", "missing_id": "?", "integer_ids": True}
    graph = read("fan,band\n1,1.0|2\n2,?\n1.0,2", two_mode=True, header=True, **options)
    assert graph.nodes[:, 0].tolist() == ["source:1", "target:1", "target:2", "source:2"]
    assert shown(graph) == {"source:1-target:1", "source:1-target:2 2"}


def test_a_gap_does_not_respell_the_ids_in_neo4js_groups():
    with pytest.warns(UserWarning, match="One end is missing"):
        assert shown(as_frame(":START_ID(Fan),:END_ID(Band)\n1,1\n2,")) == {"Fan:1>Band:1"}


def test_zeros_in_an_attribute_that_is_named_like_a_weight():
    edges = [("a", "b", {"count": 2}), ("b", "c", {"count": 0})]
    with pytest.warns(UserWarning, match="would delete 1 of the 2.*weight='count'"):
        assert Graph.from_edges(edges).n_edges == 2
    assert Graph.from_edges(edges, weight="count").n_edges == 1
    assert Graph.from_edges(edges, weight=False).n_edges == 2


@pytest.mark.parametrize("build", [read, as_frame])
@pytest.mark.parametrize("first", ["wed 0 1 1 0 0 1", "No. 1 2 3 4 5 6"])
def test_a_first_column_that_describes_the_rows(build, first):
    rest = ["fan,band", "al,abba", "bo,blur", "cy,abba", "al,blur", "di,cure", "ed,cure"]
    text = "\n".join(map(",".join, zip(first.split(), rest, strict=True)))
    with pytest.raises(ValueError, match=r"Nothing shows.*columns=\('fan', 'band'\)"):
        build(text, **({"header": True} if build is read else {}))


def test_a_sorted_list_that_begins_with_two_hubs():
    assert read("0 2 1.5\n0 3 7\n0 4 8\n1 2 7\n1 3 8\n1 5 7").n_edges == 6


@pytest.mark.parametrize("build", [read, as_frame])
def test_two_kinds_of_id_that_share_numbers(build):
    text = "userId,movieId\n1,1\n1,2\n2,3"
    with pytest.warns(UserWarning, match="read as one node.*two_mode=True"):
        build(text)
    assert (build(text, two_mode=True).n_nodes, build(text, two_mode=False).n_nodes) == (5, 3)


@pytest.mark.parametrize("mark", ["/", "&", "\n"])
def test_other_marks_between_known_nodes(mark):
    text = f'from,to\na,"b{mark}c"\nb,c'
    with pytest.warns(UserWarning, match="may separate several"):
        read(text)
    assert shown(read(text, id_separator=mark)) == {"a-b", "a-c", "b-c"}


def test_numbers_in_a_list_are_the_nodes_of_other_cells():
    frame = pd.DataFrame({"from": [1, 2, 3], "to": ["2|3", "3|4", "1|4"]})
    assert Graph.from_edges(frame, id_separator="|", directed=True).n_nodes == 4


def test_cells_that_hold_lists():
    frame = pd.DataFrame({"from": [1, 2], "to": [[2, 3], [3]], "weight": [2, 1]})
    graphs = Graph.from_edges(frame), Graph.read_edges(io.BytesIO(frame.to_parquet()))
    assert [shown(graph) for graph in graphs] == [{"1-2 2", "1-3 2", "2-3"}] * 2


@pytest.mark.parametrize("format", [None, "matrix"])
def test_a_matrix_in_parquet(format):
    frame = pd.DataFrame([[0, 2, 0], [0, 0, 1], [1, 0, 0]], list("abc"), list("abc"))
    graph = Graph.read_edges(io.BytesIO(frame.to_parquet()), format=format)
    assert shown(graph) == {"a>b 2", "b>c", "c>a"}


@pytest.mark.parametrize("header", ["id,sender,receiver", "n,head,tail", "when,subject,object"])
def test_other_usual_names_of_the_ends(header):
    assert shown(read(f"{header}\n1,a,b\n2,b,c", weight=False, directed=True)) == {"a>b", "b>c"}


def test_a_title_is_shown_as_left_out():
    graph = read("Ties in the village, 2020\n\nuser1,user2\na,b\nb,c")
    assert shown(graph) == {"a-b", "b-c"}
    assert "Left out as a title: line 1 (['Ties in the village', '2020'])" in graph.describe()


@pytest.mark.parametrize("method", ["to_feather", "to_pickle"])
def test_a_binary_table_gets_no_advice_on_encodings(method, tmp_path):
    getattr(pd.DataFrame({"from": [1], "to": [2]}), method)(tmp_path / "ties")
    with pytest.raises(ValueError, match="another binary format"):
        Graph.read_edges(tmp_path / "ties")


def test_words_in_triples_may_be_kinds():
    with pytest.raises(ValueError, match="kind=2"):
        Graph.from_edges([("a", "b", "funds")])
    assert shown(Graph.from_edges([("a", "b", "funds")], kind=2)) == {"a-b funds"}


def test_the_attributes_of_edges_in_pajek():
    network, file = nx.DiGraph([("a", "b", {"tie": "x"}), ("b", "c", {"tie": "y"})]), io.BytesIO()
    nx.write_pajek(network, file)
    text = file.getvalue().decode() + "3 1 0,5 c Blue\n"
    assert read(text, kind="tie").kinds == ["x", "y", "(no kind)"]
    assert shown(read(text)) == {"a>b", "b>c", "c>a 0.5"}


def test_cytoscapes_serial_ids_are_shown_with_the_names():
    network, file = nx.Graph([(71, 72)]), io.BytesIO()
    nx.set_node_attributes(network, {71: "TP53", 72: "MDM2"}, "name")
    nx.write_graphml(network, file)
    text = read(file.getvalue().decode()).describe()
    assert "'71' (TP53), '72' (MDM2)" in text
    assert "not used as features: ['name']" in text


@pytest.mark.parametrize(
    ("text", "ids", "columns"),
    [
        ("SUID,name,shared name\n6,A,A\n7,B,B", ["A", "B"], ["SUID", "shared name"]),
        ("_id,name,_start,_end,_type\n0,Ann,,,\n1,Bo,,,\n,,0,1,KNOWS", ["0", "1"], ["name"]),
    ],
    ids=["Cytoscape", "APOC"],
)
def test_a_programs_table_of_nodes_has_the_ids_of_its_edges(text, ids, columns):
    table = read_nodes(io.StringIO(text))
    assert table.index.tolist() == ids
    assert list(table) == columns


def test_the_labels_of_gephis_table_of_nodes_are_written_as_labels(tmp_path):
    people = read_nodes(io.StringIO("Id,Label,age\n1,Ann,30\n2,Bo,40"))
    read("1 2").write(tmp_path / "ties.gexf", nodes=people)
    assert nx.read_gexf(tmp_path / "ties.gexf").nodes["1"] == {"label": "Ann", "age": 30}


def test_several_columns_of_neighbours():
    text = "name,friend1,friend2\na,b,c\nb,c,"
    with pytest.warns(UserWarning, match="'friend2' is not used.*format='adjlist'"):
        read(text, header=True)
    with pytest.warns(UserWarning, match="'friend2' is not used.*melt"):
        as_frame(text)
    assert shown(read(text, header=True, format="adjlist")) == {"a-b", "a-c", "b-c"}
    assert shown(read(text, columns=("name", "friend1"))) == {"a-b", "b-c"}


def test_a_long_id_that_was_saved_as_a_float():
    with pytest.warns(UserWarning, match="has rounded"):
        read("from,to\n1.234567890123457e+18,2\n2,3")


def test_integers_with_gaps_in_parquet_stay_integers():
    data = pd.DataFrame({"id": ["a", "b"], "year": pd.array([2**60 + 1, None])}).to_parquet()
    assert read_nodes(io.BytesIO(data))["year"].tolist() == [2**60 + 1, pd.NA]


def test_cells_that_cannot_be_ids():
    with pytest.raises(ValueError, match="'to' holds no ids"):
        Graph.from_edges(pd.DataFrame({"from": ["a"], "to": [{"name": "b"}]}))


@pytest.mark.parametrize(
    "text", ["1 2 3 # a remark\n2 3", "1 -> 2 3\n2 -> 3\n", "1 [2, 3]\n2 [3]", "1: [2, 3]\n2: [3]"]
)
def test_marks_in_an_adjacency_list_are_no_nodes(text):
    assert shown(read(text, format="adjlist")) == {"1-2", "1-3", "2-3"}


def test_lists_and_positions_in_the_gml_of_networkx(tmp_path):
    network = nx.Graph([("a", "b")])
    network.add_node("a", tags=["x", "y"], pos=(1.5, -2))
    network.add_node("b", tags=["z"], pos=(3, 4e-20))
    nx.write_gml(network, tmp_path / "in.gml")
    assert read_nodes(tmp_path / "in.gml").to_dict("list") == {"tags": ["[x, y]", "[z]"]}
    Graph.read_edges(tmp_path / "in.gml").write(tmp_path / "out.graphml")
    assert nx.read_graphml(tmp_path / "out.graphml").nodes(data="y")["a"] == -2


def test_the_graphml_of_graph_tool():
    text = """<graphml><key id="p" for="node" attr.name="_pos" attr.type="vector_float"/>
    <key id="w" for="edge" attr.name="weight" attr.type="float"/><graph edgedefault="undirected">
    <node id="a"><data key="p">0x1.8p+0, 0x1p+1</data></node><node id="b"/>
    <edge source="a" target="b"><data key="w">0x1.8p+1</data></edge></graph></graphml>"""
    assert shown(read(text)) == {"a-b 3"}
    assert list(read_nodes(io.StringIO(text))) == []


def test_the_commented_header_of_netzschleuder():
    assert list(read_nodes(io.StringIO("# index, age, side\n0,3,a\n1,3,b"))) == ["age", "side"]


def test_the_links_of_infomap():
    assert shown(read('*Vertices 2\n1 "a"\n2 "b"\n*Links\n1 2 3')) == {"a-b 3"}


@pytest.mark.parametrize("end", ["\n\n\n", "\n,\nc,x"])
def test_empty_rows_put_no_side_before_the_ids(end):
    assert shown(read("from,to\na,x\nb,y" + end, two_mode=True)) >= {"a-x", "b-y"}
