"""Each row of a node table finds its own node, or there is a message."""

import gzip
import io

import networkx as nx
import pandas as pd
import polars as pl
import pytest

from skmemc import Graph, read_nodes

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


def nodes(text, **options):
    return read_nodes(io.StringIO(text), **options)


@pytest.mark.parametrize(
    "header", ['"","name","size"', "X,person,size", "No.,name,size", '"name" "size"']
)
def test_row_numbers_beside_ids_that_are_numbers_too(header):
    rows = '\n"1",3,10\n"2",1,20\n"3",2,30\n'
    text = header + (rows if "," in header else rows.replace(",", " "))
    name = "person" if "person" in header else "name"
    with pytest.raises(ValueError, match=f"id_column='{name}' or id_column=0"):
        nodes(text)
    assert nodes(text, id_column=name)["size"].to_dict() == {"3": 10, "1": 20, "2": 30}
    assert nodes(text, id_column=0)["size"].to_dict() == {"1": 10, "2": 20, "3": 30}


def test_row_numbers_beside_amounts_are_the_ids():
    assert nodes(",age\n0,34\n1,51\n2,2\n").index.tolist() == ["0", "1", "2"]


@pytest.mark.parametrize("ids", ["a NA NA", "a NULL NULL", '"a" NA "b"', "a #N/A b"])
def test_missing_ids_are_called_so(ids):
    with pytest.raises(ValueError, match="line 3 has no id.*missing in"):
        nodes("id,x\n" + "".join(f"{node},{at}\n" for at, node in enumerate(ids.split())))


def test_a_quoted_na_is_an_id():
    assert nodes('"x","id"\n"a,""b",  "NA"\n"c","EU"\n').index.tolist() == ["NA", "EU"]


def test_neo4j():
    table = nodes("name,key:ID(Person),born:int,x:IGNORE,:LABEL\nAnn,1,1990,z,Person\n")
    assert table.to_dict("index") == {"Person:1": {"name": "Ann", "born": 1990, "LABEL": "Person"}}
    assert nodes(":ID,name\n7,Ann\n").index.tolist() == ["7"]


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_parquet(pack):
    table = pd.DataFrame({"size": [1.5, None], "id": [10**17 + 1, 7], "code": ["1.10", "1.1"]})
    pl.DataFrame(table.to_dict("list")).write_parquet(by_polars := io.BytesIO())
    indexed = table.set_index("id")
    saved = table, table.set_axis([5, 3]), indexed, indexed.rename_axis(None)
    for data in by_polars.getvalue(), *(each.to_parquet() for each in saved):
        found = read_nodes(io.BytesIO(pack(data)))
        assert found["code"].to_dict() == {str(10**17 + 1): "1.10", "7": "1.1"}
        assert found.columns.tolist() == ["size", "code"] and found["size"].dtype == float
    narrow = pd.DataFrame({"id": [1, 2], "y": pd.array([1.1, 2], "float32")}).to_parquet()
    assert read_nodes(io.BytesIO(narrow), text_columns=["y"])["y"].tolist() == ["1.1", "2"]
    with pytest.raises(ValueError, match="damaged"):
        read_nodes(io.BytesIO(data[:-20]))


@pytest.mark.parametrize("spelling", ["1e+05", "100000.0"])
def test_one_number_in_two_spellings(spelling):
    edges, table = [("7", spelling)], nodes("id,x\n7,1\n100000,2\n")
    with pytest.raises(ValueError, match="'100000' .* '1.*' are one number .*integer_ids=True"):
        Graph.from_edges(edges, features=table)
    assert Graph.from_edges(edges, features=table, integer_ids=True).n_nodes == 2


def test_almost_no_row_matching():
    ring = [(f"n{at}", f"n{(at + 1) % 9}") for at in range(9)]
    text = "nick,who\n" + "".join(f"{'m' if at else 'n'}{at}x,n{at}\n" for at in range(9))
    text = text.replace("n0x", "n0")
    with pytest.warns(UserWarning, match="only 1 of the 9 nodes.*id_column='who'"):
        Graph.from_edges(ring, features=nodes(text, header=True))
    assert Graph.from_edges(ring, features=nodes(text, id_column="who")).n_nodes == 9
    assert Graph.from_edges(ring, features=nodes("id,x\nn1,1\n")).n_nodes == 9


def test_a_tidied_id_finds_its_node_unless_two_fit():
    graph = Graph.from_edges([("Zoe\u0308", "bo "), ("cy ", " cy")])
    assert graph.index_of(nodes("id\nbo \nZoe\u0308\n").index).tolist() == [1, 0]
    with pytest.raises(ValueError, match="Unknown node 'cy'"):
        graph.index_of(["cy"])


@pytest.mark.parametrize("suffix", ["graphml", "gexf", "gml", "graphml.gz"])
def test_a_network_file_is_its_own_node_table(suffix, tmp_path):
    network = nx.Graph([("ash", "elm"), ("elm", "oak")])
    nx.set_node_attributes(network, {"ash": "1.10", "oak": "1.1"}, "side")
    nx.set_node_attributes(network, {"ash": 3, "elm": 4, "oak": 5}, "age")
    getattr(nx, f"write_{suffix.removesuffix('.gz')}")(network, path := tmp_path / f"a.{suffix}")
    table = read_nodes(path)
    assert table["side"].dropna().to_dict() == {"ash": "1.10", "oak": "1.1"}
    assert sorted(table) == ["age", "side"] and table["age"].tolist() == [3, 4, 5]
    assert Graph.read_edges(path, features=table).n_nodes == 3
    assert read_nodes(path, text_columns=["age"])["age"].tolist() == ["3", "4", "5"]
    assert read_nodes(path, id_column="age").index.tolist() == ["3", "4", "5"]


def test_a_drawn_label_is_read_only_when_named(tmp_path):
    network = nx.Graph([("ash", "elm")])
    nx.set_node_attributes(network, {"ash": "Ash", "elm": "Elm"}, "label")
    nx.write_gexf(network, path := tmp_path / "a.gexf")
    assert read_nodes(path).shape == (2, 0)
    assert read_nodes(path, text_columns=["Label"])["Label"].tolist() == ["Ash", "Elm"]
    assert read_nodes(path, id_column="label").index.tolist() == ["Ash", "Elm"]
    network.add_node("oak")  # networkx gives it the label "oak".
    nx.write_gexf(network, path)
    assert read_nodes(path, text_columns=["label"])["label"].dropna().tolist() == ["Ash", "Elm"]


def test_a_pajek_partition_is_read_with_its_network(tmp_path):
    partition = "*Vertices 3\n1\n9999998\n2\n"
    (tmp_path / "side.clu").write_text(partition)
    with pytest.raises(ValueError, match=r"\.paj project"):
        read_nodes(tmp_path / "side.clu")
    network = '*Network n\n*Vertices 3\n1 "a" .1 .2\n2 "b" .1 .3\n3 "c" .2 .3\n*Edges\n1 2\n'
    table = nodes(f"{network}*Partition side\n{partition}")
    assert table.dropna().to_dict() == {"side": {"a": 1, "c": 2}}


def test_a_table_of_only_one_side():
    def read(edges, people, **options):
        return Graph.read_edges(io.StringIO(edges), features=nodes(people), **options)

    edges, people = "ann x 2\nbo x 1\nbo y 3\ncy z 1\n", "id,age\nann,1\nbo,2\ncy,3\n"
    with pytest.warns(UserWarning, match=r"no row for any second end.*'x'.*columns="):
        read(edges, people)
    assert read(edges, people, columns=(0, 1)).n_nodes == 6
    assert read(edges, people + "x,4\n").n_nodes == 6
    assert read(edges + "ann bo 1\n", people).n_nodes == 6
