"""benchmarks/build_data.py, on small files in the sources' formats. Nothing leaves the machine."""

import gzip
import io
import tarfile
import threading
import zipfile
from http.server import BaseHTTPRequestHandler, HTTPServer
from importlib import import_module
from pathlib import Path

import numpy as np
import pytest
import scipy.sparse as sp
from scipy.io import savemat

BENCHMARKS = Path(__file__).parents[1] / "benchmarks"
PATH = [(0, 1), (1, 2)]


@pytest.fixture(scope="module")
def script():
    with pytest.MonkeyPatch.context() as patch:
        patch.syspath_prepend(BENCHMARKS)
        yield import_module("build_data")


@pytest.fixture
def build(script, tmp_path, monkeypatch):
    """Return a function that builds a graph from these contents of its sources, and loads it."""
    sources = script.SOURCES

    def build(name, *contents):
        read, *addresses = sources[name]
        paths = [tmp_path / address.rsplit("/", 1)[1] for address in addresses]
        for path, content in zip(paths, contents, strict=True):
            write(path, content)
        monkeypatch.setattr(script, "SOURCES", {name: (read, *(p.as_uri() for p in paths))})
        script.main([str(tmp_path / "data")])
        return script.load(tmp_path / "data", name)

    return build


def write(path, content):
    if path.suffix == ".mat":
        savemat(path, content)
    elif path.suffix == ".npy":
        np.save(path, content)
    elif sp.issparse(content):
        sp.save_npz(path, content)
    elif path.suffix == ".npz":
        np.savez(path, **content)
    elif path.suffix == ".zip":
        with zipfile.ZipFile(path, "w") as archive:
            for name, text in content.items():
                archive.writestr(f"folder/{name}", text)
                archive.writestr(f"__MACOSX/._{name}", "not the file")
    elif isinstance(content, dict):
        with tarfile.open(path, "w:bz2" if path.suffix == ".bz2" else "w:gz") as archive:
            for name, text in content.items():
                entry, data = tarfile.TarInfo(f"folder/{name}"), encoded(name, text)
                entry.size = len(data)
                archive.addfile(entry, io.BytesIO(data))
    else:
        path.write_bytes(encoded(path.name, content))


def encoded(name, text):
    return gzip.compress(text.encode()) if name.endswith(".gz") else text.encode()


def edges(network):
    columns = [*network.edges.T, network.weights, network.kinds]
    return sorted(zip(*(column.tolist() for column in columns if column is not None), strict=True))


def classes(network):
    return [network.class_names[label] if label >= 0 else None for label in network.y]


def gml(column):
    nodes = (f'node\n[\nid {n}\nlabel "w{n}"\n{column} {n // 2}\n]\n' for n in range(3))
    links = "edge\n[\nsource 1\ntarget 0\n]\nedge\n[\nsource 2\ntarget 1\n]\n"
    return f'Creator "a test"\ngraph\n[\n{"".join(nodes)}{links}]\n'


def csr(name, matrix):
    parts = "data", "indices", "indptr", "shape"
    return {f"{name}_{part}": getattr(sp.csr_array(matrix), part) for part in parts}


ONE_WAY = np.array([[1, 1, 0], [0, 0, 0], [0, 1, 0]])
WORDS = [[1, 0, 0], [0, 0, 0], [1, 1, 0]]
SAME_GRAPH = {
    "graphs/eurosis": [gml("gt")],
    "wild/adjnoun": [{"adjnoun.gml": gml("value"), "adjnoun.txt": "About it."}],
    "wild/airports-usa": ["70 50\n90 50\n", "node label\n70 0\n50 0\n90 1\n"],
    "wild/blogcatalog": [
        "#Nodes\t3\n#Edges\t4\n0\t1\n1\t0\n1\t2\n2\t1\n",
        "#Nodes\t3\n#Attributes\t3\n0\t0\n2\t0\n2\t1\n",
        "1\n1\n2\n",
    ],
    "wild/cora": [csr("adj", ONE_WAY) | csr("attr", WORDS) | {"labels": [0, 0, 1]}],
    "wild/cora-70": [
        {
            "out.subelj_cora_cora": "% asym unweighted\n% 2 3 3\n1 2 \n3 2 \n",
            "ent.subelj_cora_cora.class.name": "/A/B/\n/A/B/\n/C/\n",
            "ent.subelj_cora_cora.id.name": "7\n8\n9\n",
        }
    ],
    "wild/email-eu": ["0 1\n1 0\n1 1\n2 1\n", "0 4\n1 4\n2 21\n"],
    "wild/github": [
        {
            "musae_git_edges.csv": "id_1,id_2\n0,1\n2,1\n",
            "musae_git_target.csv": "id,name,ml_target\n2,c,1\n0,a,0\n1,b,0\n",
        }
    ],
    "wild/uai": [
        {"uai.edge": "0 1\n1 2\n", "uai.label": "0\n0\n1\n", "uai.feature": "1 0 0\n0 0 0\n1 1 0\n"}
    ],
    "wild/wisconsin": [{"edges": PATH, "node_labels": [0, 0, 1], "node_features": WORDS}],
    "fields/dblp-60": ["0\t1\n1\t2", "0\t1\n2\n"],
}


@pytest.mark.parametrize("name", SAME_GRAPH)
def test_one_graph_in_each_plain_format(build, name):
    network = build(name, *SAME_GRAPH[name])
    assert (edges(network), network.y.tolist(), network.directed) == (PATH, [0, 0, 1], False)
    if name in ("wild/blogcatalog", "wild/cora", "wild/uai", "wild/wisconsin"):
        assert network.features.toarray().tolist() == WORDS


def test_a_college_keeps_the_papers_years(build):
    people = np.ones((4, 7))
    people[:, 5] = 2006, 2005, 2006, 2009
    friends = sp.csc_array(([1.0] * 3, ([0, 0, 2], [1, 2, 3])), (4, 4))
    network = build("graphs/colgate", {"A": friends + friends.T, "local_info": people})
    assert (edges(network), network.y.tolist()) == (PATH, [0, 0, 1])


def test_pages_have_features_and_names(build):
    archive = {
        "musae_facebook_edges.csv": "id_1,id_2\n0,1\n",
        "musae_facebook_target.csv": "id,page_name,page_type\n0,NA,tvshow\n1,Café,company\n",
        "musae_facebook_features.json": '{"1": [0, 1], "0": [1]}',
    }
    network = build("wild/facebook-pages", archive)
    assert (network.texts, network.y.tolist()) == (["NA", "Café"], [1, 0])
    assert network.features.toarray().tolist() == [[0, 1], [1, 1]]


def test_channels_keep_direction_and_weights(build):
    network = build("fields/telegram", sp.csr_matrix([[9, 2], [5, 0]]), [1.0, 0.0])
    assert (edges(network), network.directed) == ([(0, 1, 2), (1, 0, 5)], True)


def test_authors_follow_the_papers_and_have_no_class(build):
    network = build("wild/acm-authors", "0\t1\n1\t0\n1\t1\n", [2, 0])
    assert (edges(network), network.y.tolist()) == ([(0, 3), (1, 2), (1, 3)], [2, 0, -1, -1])


def test_papers_are_linked_once_for_each_kind_of_thing_that_they_share(build):
    network = build(
        "fields/aminer", "0\t0\n0\t1\n1\t0\n1\t1\n", "0\t5\n1\t5\n2\t6\n1\t6\n", [0] * 3
    )
    assert edges(network) == [(0, 1, "author"), (0, 1, "reference"), (1, 2, "reference")]


def test_proteins_have_several_classes(build):
    groups = [[1, 1], [0, 0], [0, 1]]
    file = {
        "network": sp.csc_array(ONE_WAY, dtype=float),
        "group": sp.csc_array(groups, dtype=float),
    }
    network = build("fields/ppi-human", file)
    assert (edges(network), network.memberships.tolist()) == (PATH, groups)


def test_contacts_are_counted_in_both_directions(build):
    log = "20\t15\t17\t1A\t2B\n40\t17\t15\t2B\t1A\n40\t19\t17\tTeachers\t2B\n"
    network = build("fields/primary-school", log)
    assert (edges(network), classes(network)) == ([(0, 1, 2), (1, 2, 1)], ["1A", "2B", "Teachers"])


def test_flights_need_known_airports_and_a_class_needs_twenty(build):
    countries = {n: "Peru" if n <= 20 else "Chile" for n in range(1, 23)}
    airports = "".join(f'{n},"A, B","C","{name}",\\N,"D"\n' for n, name in countries.items())
    routes = [(n, 21) for n in range(1, 21)] + [(1, 21), (21, 1), (r"\N", 22), (22, 99)]
    lines = "".join(f"XX,\\N,AAA,{start},BBB,{end},,0,734\n" for start, end in routes)
    network = build("fields/openflights", lines, airports)
    assert classes(network) == ["Peru"] * 20 + [None]
    assert edges(network) == [(0, 20, 2), *((n, 20, 1) for n in range(1, 20)), (20, 0, 1)]


def test_both_neurons_of_a_pair_get_its_type(build):
    archive = {
        "all-all_connectivity_matrix.csv": ",9,5,7,3\n9,1,4,0,0\n5,0,0,0,0\n7,2,0,0,0\n3,0,0,0,0\n",
        "annotations.csv": "left_id,right_id,celltype\n7,9,KC\nno pair,3,PN\n8,no pair,LN\n",
    }
    network = build("fields/larva-brain", archive)
    assert (edges(network), classes(network)) == ([(0, 1, 4), (2, 0, 2)], ["KC", None, "KC", "PN"])


def test_triples_without_literals_and_blank_nodes(build):
    triples = """<x:/paper> <x:/terms#author> <x:/person> .
<x:/person> <x:/terms#name> "<x:/someone>" .
_:b1 <x:/terms#onProperty> <x:/other> .
<x:/person> <x:/terms#publication> <x:/paper> .
"""
    people = "id\tperson\tlabel_affiliation\n1\tx:/person\tx:/groups/id3instance\n"
    network = build("fields/aifb", {"aifb_stripped.nt.gz": triples, "completeDataset.tsv": people})
    assert edges(network) == [(0, 1, "author"), (1, 0, "publication")]
    assert classes(network) == [None, "id3"]


def test_films_share_people_and_a_missing_actor_links_nobody(build):
    table = """director_name,actor_1_name,actor_2_name,actor_3_name,genres,movie_title,title_year,plot_keywords
Ann,Bo,Cy,,Crime|Drama|Comedy,One\xa0,1990,sea|old ship
Ann,Bo,Cy,,Crime|Drama|Comedy,One\xa0,1990,sea|old ship
Ann,Bo,Cy,,Horror,Two\xa0,1991,night
,Bo,Cy,,Drama,Three\xa0,1992,day
Di,Ed,Flo,Bo,Action,One\xa0,2010,
Di,Gus,Hal,,Comedy,Four\xa0,2011,joke
"""  # noqa: E501
    network = build("fields/imdb", table)
    assert edges(network) == [(0, 1, "actor"), (1, 2, "director")]
    assert classes(network) == ["Drama", "Action", "Comedy"]
    assert network.texts == ["One. sea, old ship", "One.", "Four. joke"]


def test_an_articles_text_does_not_give_its_subject_away(build):
    names = ["%C3%85_b", *(f"N{n}" for n in range(20))]
    filed = [f"{name}\tsubject.Everyday_life.Drink" for name in names]
    filed += ["N0\tsubject.Everyday_life.Food", "N1\tsubject.Science"]
    graph = {
        "categories.tsv": "# FORMAT:   article   category\n\n" + "\n".join(filed),
        "links.tsv": "# FORMAT:   linkSource   linkTarget\n\nN0\t%C3%85_b\nN0\tUnfiled\n",
    }
    text = "   #copyright\n\nTitle\n\nRelated subjects: Food and\nDrink\n\n   It is\n  hot."
    network = build("fields/wikispeedia", graph, {f"{name}.txt": text for name in names})
    assert edges(network) == [(1, 0)]
    assert classes(network)[:3] == ["Everyday life", "Everyday life", None]
    assert network.texts[0] == "Å b. It is hot."


def test_splits_from_masks_and_from_lists_of_nodes(build):
    masks = {"train_masks": [[0, 1, 0]], "val_masks": [[0, 0, 1]], "test_masks": [[1, 0, 0]]}
    file = SAME_GRAPH["wild/wisconsin"][0] | {name: np.array(m, bool) for name, m in masks.items()}
    assert build("standard/squirrel", file).roles.tolist() == [[3, 1, 2]]
    lists = {"train": [1], "valid": [2], "test": [0]}
    network = build("standard/amazon-photo", *SAME_GRAPH["wild/cora"], lists)
    assert (edges(network), network.roles.tolist()) == (PATH, [[3, 1, 2]])


def test_a_table_has_its_classes_last_and_no_header(build):
    network = build("tables/ionosphere", "1,0.5,g\n0,2,b\n")
    assert (network.table.to_numpy().tolist(), network.y.tolist()) == ([[1, 0.5], [0, 2]], [1, 0])


@pytest.mark.parametrize(
    ("name", "right"), [("hints/amazon-photo-noisy", 0.65 + 0.35 / 4), ("hints/citeseer-model", 1)]
)
def test_made_up_hints_are_as_good_as_their_recipe(build, name, right):
    y = np.arange(2000) // 500
    file = csr("adj", sp.eye(2000, k=1)) | csr("attr", np.eye(4)[y]) | {"labels": y + 3}
    network = build(name, file)
    assert np.mean(network.hints[:, 0] == network.y) == pytest.approx(right, abs=0.03)


def test_the_checksum_ignores_order_and_sees_a_changed_class_or_edge(script):
    def checksum(links, y):
        return script.describe(script.Network(np.array(links), np.array(y)))["checksum"]

    links = [(0, 1), (1, 2), (1, 3), (2, 3)]
    original = checksum(links, [0, 0, 0, 1])
    assert checksum([(3, 2), (2, 1), (2, 0), (1, 0)], [0, 1, 1, 1]) == original
    assert checksum(links, [1, 0, 0, 0]) != original
    assert checksum([(0, 1), (1, 2), (0, 3), (2, 3)], [0, 0, 0, 1]) != original


def test_every_graph_has_a_checksum_and_a_credit(script):
    listed = [line.split(",")[0] for line in script.MEASURED.read_text().splitlines()[1:]]
    assert listed == list(script.SOURCES)
    page = (BENCHMARKS.parent / "docs/benchmarks.md").read_text("utf-8")
    assert [name for name in listed if "sbm" not in name and Path(name).name not in page] == []


class Source(BaseHTTPRequestHandler):
    FILES = {"/edges": b"0\t1\n1\t2\n", "/classes": b"0\t1\n2\n", "/cut": b"0\t1\n"}

    def do_GET(self):
        if self.path not in self.FILES:
            return self.send_error(404)
        self.send_response(200)
        self.send_header("Content-Length", len(self.FILES[self.path]) + (self.path == "/cut"))
        self.end_headers()
        return self.wfile.write(self.FILES[self.path])


@pytest.fixture
def server(monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with HTTPServer(("127.0.0.1", 0), Source) as running:
        threading.Thread(target=running.serve_forever, args=[0.01]).start()
        yield f"http://127.0.0.1:{running.server_port}"
        running.shutdown()


@pytest.mark.parametrize("bad", ["gone", "cut"])
def test_a_failed_download_is_not_kept_and_the_rest_goes_on(
    script, server, bad, tmp_path, monkeypatch, capsys
):
    read = script.SOURCES["fields/dblp-60"][0]
    sources = {
        "wild/uai": (read, f"{server}/{bad}", f"{server}/classes"),
        "fields/dblp-60": (read, f"{server}/edges", f"{server}/classes"),
    }
    monkeypatch.setattr(script, "SOURCES", sources)
    with pytest.raises(SystemExit, match="Not built: wild/uai."):
        script.main([str(tmp_path)])
    assert (
        "fields/dblp-60 differs from the graph in the docs' runs: nodes 3"
        in capsys.readouterr().out
    )
    assert not list(tmp_path.glob("downloads/uai/*"))

    (tmp_path / "downloads/uai").mkdir(exist_ok=True)
    (tmp_path / "downloads/uai" / bad).write_text("0\t2\n")
    script.main([str(tmp_path)])
    assert edges(script.load(tmp_path, "wild/uai")) == [(0, 2)]
