import csv
import gzip

import networkx as nx
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from skmemc import Graph

PEOPLE = [("ann", "bob"), ("bob", "cy")]
WEIGHTED = [("ann", "bob", 1.5), ("bob", "cy", 2)]
NUMBERS = [("1", "2"), ("2", "3")]
SPACED = [("Lee, Ann", "Bob Ray"), ("Bob Ray", "Cy")]


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("edges") / "edges.txt"


def edges_in(path, content=None, **options):
    """Return the edges in the order of their sources, with their weights if they differ."""
    if content is not None:
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
    edges = Graph.read_edges(path, directed=True, **options).edge_table()
    columns = [edges.names[edges.sources], edges.names[edges.targets]]
    weights = [float(f"{weight:.6g}") for weight in edges.weights]
    return list(zip(*columns, *([weights] if set(weights) != {1} else []), strict=True))


ORDINARY = {
    "commas": ("ann,bob\nbob,cy", PEOPLE),
    "semicolons": ("ann;bob\r\nbob;cy\r\n", PEOPLE),
    "tabs and old line ends": ("ann\tbob\rbob\tcy\r", PEOPLE),
    "aligned": ("  ann   bob \n  bob   cy\n", PEOPLE),
    "padded": ("ann , bob\nbob ,  cy \n", PEOPLE),
    "padded quotes": ('"ann" , "bob" \n"bob" , "cy"\n', PEOPLE),
    "empty rows and columns": ("\n,,,\n,ann,bob,\n \n,,,\n,bob,cy,\n", PEOPLE),
    "comments": ('# a "b, c\n%x\nann,bob\n  # bob,dee\nbob,cy\n#end', PEOPLE),
    "edge commented out": ("1 2\n#1 3\n2 3 # the last\n", NUMBERS),
    "header": ("Source,Target\nann,bob\nbob,cy", PEOPLE),
    "marked header": ("#source,target\nann,bob\nbob,cy", PEOPLE),
    "paired header": ("user_1,user_2\nann,bob\nbob,cy", PEOPLE),
    "any header over numbers": ("fan idol\n1 2\n2 3", NUMBERS),
    "any header over weights": ("fan,idol,weight\nann,bob,1.5\nbob,cy,2", WEIGHTED),
    "columns in any order": ("id,weight,to,from\n0,1.5,bob,ann\n1,2,cy,bob", WEIGHTED),
    "title": ("My friends\n\nann,bob\nbob,cy", PEOPLE),
    "title over spaces": ("Who knows whom here\nann bob\nbob cy", PEOPLE),
    "title that says from and to": ("Mail from 2001 to 2003\n1 2\n2 3", NUMBERS),
    "titles over a header": ("Club,,\nFriends, 2024,\nfrom,to,w\nann,bob,1.5\nbob,cy,2", WEIGHTED),
    "title as wide as the header": ("Friends, 2024\nfrom,to\nann,bob\nbob,cy", PEOPLE),
    "Excel's sep": ("sep=;\nann;bob\nbob;cy", PEOPLE),
    "quoted with spaces": ('"Lee, Ann" "Bob Ray"\n"Bob Ray" Cy', SPACED),
    "quoted with commas": ('"Lee, Ann",Bob Ray\nBob Ray,Cy', SPACED),
    "commas in names": ("Lee, Ann;Bob Ray\nBob Ray;Cy", SPACED),
    "decimal comma": ("ann;bob;1,5\nbob;cy;2", WEIGHTED),
    "decimal comma and spaces": ("ann bob 1,5\nbob cy 2,0", WEIGHTED),
    "some decimal commas and spaces": ("ann bob 1,5\nbob cy 2", WEIGHTED),
    "decimal comma quoted": ('ann,bob,"1,5"\nbob,cy,2', WEIGHTED),
    "thousands": ("a;b;1.234,5\nb;c;2", [("a", "b", 1234.5), ("b", "c", 2)]),
    "three decimals": ("a,b,1.234", [("a", "b", 1.234)]),
    "timestamp": ("source,target,timestamp\nann,bob,1700000000\nbob,cy,1700000050", PEOPLE),
    "Gephi": (
        "Source,Target,Type,Id,Label,timeset,Weight\n"
        'ann,bob,Undirected,0,"two\n# lines",,1.5\nbob,cy,Undirected,1,,,2\n',
        WEIGHTED,
    ),
    "SNAP": ("# Directed graph\n# Nodes: 3 Edges: 2\n# FromNodeId\tToNodeId\n1\t2\n2\t3", NUMBERS),
    "named in a comment": ("# src dst time\n1 2 2010\n2 3 2011\n", NUMBERS),
    "KONECT": (
        "% sym positive\n% 2 3 3\n1 2\t4 1100000000 \n2 3\t5 1100000001 \n",
        [("1", "2", 4), ("2", "3", 5)],
    ),
    "names that look missing": ("NA,null\nnull,nan", [("NA", "null"), ("null", "nan")]),
    "names that look equal": ("007,7\nx,7.0", [("007", "7"), ("x", "7.0")]),
    "quoted hashtag": ('ann,bob\n"#tag",ann', [("ann", "bob"), ("#tag", "ann")]),
    "hashtags": ("ann,#a\n#a,#b\n#b,ann", [("ann", "#a"), ("#a", "#b"), ("#b", "ann")]),
    "hashtags as sources": ("from,to\n#a,ann\n#b,ann", [("#a", "ann"), ("#b", "ann")]),
    "marks inside names": ("C#,50%\n50%,F#", [("C#", "50%"), ("50%", "F#")]),
    "numbered names": ("n1,n2\nn3,n4", [("n1", "n2"), ("n3", "n4")]),
    "bars": ("ann|bob\nbob|cy", PEOPLE),
    "padded bars": ("ann | bob\nbob | cy", PEOPLE),
    "bars between names with blanks": ("from|to\nLee, Ann|Bob Ray\nBob Ray|Cy", SPACED),
    "commas in numbers": ("0,0 0,1\n0,1 1,1", [("0,0", "0,1"), ("0,1", "1,1")]),
    "two titles": ("Survey\nExported on Monday, 2024\nuser1,user2\nann,bob\nbob,cy", PEOPLE),
    "a header of two lines": ('from,to,"a\nnote"\nann,bob,x\nbob,cy,y', PEOPLE),
    "long numbers": (f"1 {2**64}\n1 2", [("1", str(2**64)), ("1", "2")]),
    "target first": ("to,from\n2,1\n3,2", NUMBERS[::-1]),
    "no-break spaces": ("Lee,\xa0Ann;Bob Ray\nBob\xa0Ray;Cy\xa0", SPACED),
    "accents typed apart": ("a,Zoe\u0308\nZoë,a", [("a", "Zoë"), ("Zoë", "a")]),
    "empty first column": (",from,to,weight\n,ann,bob,1.5\n,bob,cy,2", WEIGHTED),
    "any header over row numbers": (",fan,idol\n0,ann,bob\n1,bob,cy", PEOPLE),
    "a note left empty": ('from to note\nann bob pal\nbob cy ""', PEOPLE),
    "R's write.table": ('"from" "to"\n"1" "ann" "bob"\n"2" "bob" "cy"', PEOPLE),
    "notes of many lines": ('from;to;note\nann;bob;"a\nb, c\nd\n\ne\nf"\nbob;cy;', PEOPLE),
    "a name of two lines": ('from,to\n"ann\nlee",bob', [("ann\nlee", "bob")]),
    "no weight filled in": ("from,to,weight\nann,bob,\nbob,cy,", PEOPLE),
    "pasted from Markdown": ("```csv\nann,bob\nbob,cy\n```\n", PEOPLE),
    "one edge": ("1 2", [("1", "2")]),
}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(("content", "expected"), ORDINARY.values(), ids=ORDINARY)
def test_ordinary_files_need_no_argument(path, content, expected):
    assert edges_in(path, content) == expected


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings_and_gzip(path, encoding, pack):
    content = pack("source,target\r\nZoë,Œil €\r\n".encode(encoding))
    assert edges_in(path, content) == [("Zoë", "Œil €")]


@pytest.mark.filterwarnings("ignore:The id 'b;c'|The column 1 would be one end")
@pytest.mark.parametrize(
    ("content", "argument", "value", "expected"),
    [
        ("fan,idol\nann,bob\nbob,cy", "header", True, PEOPLE),
        ("dee,eve\nann,bob", "header", False, [("dee", "eve"), ("ann", "bob")]),
        ("from,to\nto,be", "header", False, [("from", "to"), ("to", "be")]),
        ("0,1\nann,bob\nbob,cy", "header", True, PEOPLE),
        ("from,to,km,fare\nann,bob,1.5,9\nbob,cy,2,8", "weight", "km", WEIGHTED),
        ("id,fan,idol\n0,ann,bob\n1,bob,cy", "columns", ("fan", "idol"), PEOPLE),
        ("0,ann,bob\n1,bob,cy", "columns", (1, 2), PEOPLE),
        ("ann likes bob\nbob likes cy", "columns", (0, 2), PEOPLE),
        ("#fan,idol\nann,bob\nbob,cy", "header", True, PEOPLE),
        ("ann,bob,9,1.5\nbob,cy,9,2", "weight", 3, WEIGHTED),
        ("ann,bob,friend\nbob,cy,foe", "weight", False, PEOPLE),
        ("ann;bob;1,500\nbob;cy;2", "decimal", ",", WEIGHTED),
        ("ann;bob;1.500\nbob;cy;2", "decimal", ".", WEIGHTED),
        ("a b;c\na d\nb;c d", "delimiter", " ", [("a", "b;c"), ("a", "d"), ("b;c", "d")]),
        ("a;1 b;2\nb;2 c;3", "delimiter", " ", [("a;1", "b;2"), ("b;2", "c;3")]),
        ("from to w\na,1 b,2 3", "delimiter", " ", [("a,1", "b,2", 3)]),
        ("a,b,5\n1,2,3", "header", False, [("a", "b", 5), ("1", "2", 3)]),
        ("1,2,x;y\n2,3,x;y", "delimiter", ";", [("1,2,x", "y"), ("2,3,x", "y")]),
        ("from,to\nИван,Анна".encode("cp1251"), "encoding", "cp1251", [("Иван", "Анна")]),
    ],
)
def test_a_doubt_names_the_argument_that_settles_it(path, content, argument, value, expected):
    with pytest.raises(ValueError, match=f"{argument}="):
        edges_in(path, content)
    assert edges_in(path, **{argument: value}) == expected


@pytest.mark.parametrize(
    ("content", "line"),
    [
        ("# note\n\na,b\nb\nb,c", 4),
        ("a,b\nb,c,2\nc,d", 2),
        ("a\na,b\nb,c", 1),
        ("7\n1,2\n2,3", 1),
        ("a,b\nb,c,1\nc,d,1", 1),
        ("1 2 3 4\n5 6\n6 7", 1),
        ("a,b\nb,\nb,c", 2),
        ("1\t2\t1\n2\t\t1\n2\t3\t1", 2),
        ("from,to\na,b,1\nb,c,2", 2),
        ("a,b,1\nb,c,heavy\nc,d,1", 2),
        ("from to w\na b 1\nb 2\nc d 1", 3),
        ("a,b,1\r\n\r\nb,c,-inf", 3),
        ("a,b,1\nb,c,inf", 2),
        ("a;b;0,5\nb;c;0.5", 2),
        ('a,b\nb,"c\nc,d', 2),
        ('a,b\n"b,c\nc",b', 2),
        ('from,to,label\na,b,"x\ny"\nb', 4),
        ("a,b\n#tag,a\nb,c", 2),
        ("a,b\nb,c # new\nc,d", 2),
        ("é,b\nb,".encode() + b"\xe9", 2),
        ("1,2\n" * 3000 + "2,3,4\n", 3001),
    ],
    ids=lambda value: repr(value)[:30],
)
def test_a_bad_row_is_named_by_its_line(path, content, line):
    with pytest.raises(ValueError, match=rf"edges.txt: .*line {line}\b"):
        edges_in(path, content)


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("# nothing\n", {}, "empty"),
        ("source,target\n", {}, "no edges"),
        ('Creator "x"\ngraph [\n directed 1\n', {}, "cut short"),
        ('<?xml version="1.0"?>\n<graphml>', {}, "cut short"),
        ("id,fan,idol\n0,a,b\n1,b,c", {"header": True}, "which two of the columns"),
        ("Target,Type,Weight\na,Directed,1", {}, "which two of the columns"),
        (b"PK\x03\x04", {}, "workbook"),
        (gzip.compress(b"1,2\n" * 99, mtime=0)[:-9], {}, "cut short"),
        ("7\n1,2", {"header": True}, "only one column"),
        ("1,2", {"header": 0}, "header must .* 0"),
        ("1,2", {"delimiter": r"\s+"}, "one character"),
        ("1,2", {"decimal": ";"}, "decimal must"),
        ("1,2", {"encoding": "klingon"}, "klingon"),
        ("1,2,3", {"weight": 1}, r"weight=1 .*\[2\]"),
        ("from,to,km\n1,2,3", {"weight": "miles"}, "miles.*km"),
    ],
)
def test_other_files_and_bad_arguments(path, content, options, message):
    with pytest.raises(ValueError, match=message):
        edges_in(path, content, **options)


@pytest.mark.parametrize(
    ("body", "message", "weight"),
    [
        ("ann,bob,1.5\nbob,cy,2\nTotal,,3.5", "Line 4", 2),
        ("ann,bob,1.5\nbob,cy,2\nTotal,Total,3.5", "Line 4", 2),
        ("ann,bob,1.5\nbob,cy,2\n,,3.5", "Line 4", 2),
        ("ann,bob,1.5\nbob,cy,2\n\nSource: a survey", "Line 5", 2),
        ("ann,bob,1.5\nfrom,to,weight\nbob,cy,2", "Line 3", 2),
        (",,km\nann,bob,1.5\nbob,cy,2", "Line 2", 2),
        ("(name),(name),(km)\nann,bob,1.5\nbob,cy,2", "Line 2", 2),
        ("ann,bob,1.5\nbob,cy,", "line 3", 1),
        ("ann,bob,1.5\nbob,cy,NA", "line 3", 1),
        ("ann,bob,1.5\nbob,cy", "ine 3", 1),
    ],
)
def test_rows_that_are_dropped_or_filled_in_get_a_warning(path, body, message, weight):
    with pytest.warns(UserWarning, match=message):
        assert edges_in(path, f"from,to,weight\n{body}") == [WEIGHTED[0], ("bob", "cy", weight)]


@pytest.mark.parametrize("weight", ["", " 1"])
def test_a_first_line_that_counts_nodes_and_edges(path, weight):
    ring = [(str(at), str((at + 1) % 6)) for at in range(6)] + [("0", "3")]
    body = "".join(f"{one} {other}{weight}\n" for one, other in ring)
    with pytest.warns(UserWarning, match="Line 1 .* counts the nodes and the edges"):
        assert sorted(edges_in(path, "6 7\n" + body)) == sorted(ring)
    with pytest.warns(UserWarning, match="Line 1 .* is read as an edge"):
        assert len(edges_in(path, f"9 7{weight}\n" + body)) == 8


def test_an_id_that_is_unlike_the_rest_of_its_column(path):
    body = "".join(f"{at},{at + 1}\n" for at in range(20))
    with pytest.warns(UserWarning, match="'see above' .* is unlike the others"):
        edges_in(path, f"from,to\n{body}3,see above\n")


def test_small_weights_do_not_rival_a_sorted_list_of_numbers(path):
    rows = [(at // 100, 1000 + at, 1 + at % 9) for at in range(1200)]
    assert len(edges_in(path, "".join(f"{a} {b} {weight}\n" for a, b, weight in rows))) == 1200


def test_row_numbers_between_blanks(path):
    pd.DataFrame(NUMBERS, columns=["fan", "idol"]).to_csv(path, sep=" ")
    assert edges_in(path) == NUMBERS
    with pytest.warns(UserWarning, match="row numbers"):
        assert edges_in(path, "fan,idol\n1,ann,bob\n2,bob,cy") == PEOPLE


def test_names_that_look_alike_stay_apart_with_a_warning(path):
    with pytest.warns(UserWarning, match="'bob' and 'Bob'"):
        assert edges_in(path, "from,to\nann,bob\nBob,cy") == [("ann", "bob"), ("Bob", "cy")]


def test_names_come_in_order_of_first_appearance(path):
    path.write_text("# ids\n30 4\n\n100 30\n4 0 # the last\n")
    assert Graph.read_edges(path).nodes.ravel().tolist() == ["30", "4", "100", "0"]


def test_unnamed_unix_times_are_not_weights(path):
    with pytest.warns(UserWarning, match="weight=2"):
        assert edges_in(path, "1 2 1082040961\n2 3 1082155839\n") == NUMBERS
    assert edges_in(path, weight=2)[0] == ("1", "2", pytest.approx(1082040961, rel=1e-5))


def test_a_first_edge_whose_nodes_come_again_only_late(path):
    assert ("ann", "bob", 1) in edges_in(path, "ann,bob\n" + "cy,dee\n" * 3000 + "dee,ann\n")


@pytest.mark.parametrize("columns", [None, ["source", "target", "weight"], ["a", "b", "count"]])
def test_what_pandas_writes(path, columns):
    pd.DataFrame(WEIGHTED, columns=columns).to_csv(path)
    assert edges_in(path, weight=None if columns else 3) == WEIGHTED


@pytest.mark.parametrize("write", [nx.write_edgelist, nx.write_weighted_edgelist])
def test_what_networkx_writes(path, write):
    network = nx.les_miserables_graph()
    write(network, path)
    graph = Graph.read_edges(path)
    expected = nx.to_numpy_array(network, nodelist=graph.nodes.ravel().tolist())
    assert graph.adjacency.toarray() == pytest.approx(expected / expected[expected > 0].mean())


NAMES = st.text("ab07 ,;#%\"'é", min_size=1, max_size=5).filter(lambda name: name == name.strip())
PAIRS = st.lists(NAMES, min_size=2, max_size=2, unique=True).map(tuple)


@pytest.mark.filterwarnings("ignore:The id|.* are two nodes")
@settings(derandomize=True, deadline=None, max_examples=150)
@given(st.lists(PAIRS, min_size=1, max_size=6, unique=True), st.sampled_from(",;\t "))
def test_any_quoted_names_come_back(path, edges, delimiter):
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file, delimiter=delimiter, quoting=csv.QUOTE_ALL)
        writer.writerows([("source", "target"), *edges])
    assert sorted(edges_in(path)) == sorted(edges)
