"""Each graph's reader, and the addresses of the files that it reads."""

from collections.abc import Callable
from functools import partial

import source_formats as read


def github(repository: str, folder: str) -> Callable[[str], str]:
    return lambda name: f"https://github.com/{repository}/raw/HEAD/{folder}{name}"


snap = "https://snap.stanford.edu/{}".format
shchur = github("shchur/gnn-benchmark", "data/npz/")
yandex = github("yandex-research/heterophilous-graphs", "data/")
facebook = github("sisaman/pyg-datasets", "datasets/facebook100/")
community = github("vlivashkin/community-graphs", "gml_graphs/")
struc2vec = github("leoribeiro/struc2vec", "graph/")
signed = github("SherylHYX/pytorch_geometric_signed_directed", "datasets/telegram/")
heco = github("liun-online/HeCo", "data/")
can = github("mengzaiqiao/CAN", "data/")
prone = github("THUDM/ProNE", "data/")
openflights = github("jpatokal/openflights", "data/")
larva = github("brain-networks/larval-drosophila-connectome", "")
tuned_gnn = github("LUOyk1999/tunedGNN", "medium_graph/data/")
brownlee = github("jbrownlee/Datasets", "")

edges_alone = partial(read.matrices, features=False)
six_years, four_years = (partial(read.college, years=range(y, 2010)) for y in (2004, 2006))

SOURCES = {
    "graphs/amherst": (six_years, facebook("Amherst41.mat")),
    "graphs/caltech": (partial(read.college, attribute="dorm"), facebook("Caltech36.mat")),
    "graphs/citeseer": (edges_alone, shchur("citeseer.npz")),
    "graphs/colgate": (four_years, facebook("Colgate88.mat")),
    "graphs/cora": (edges_alone, shchur("cora.npz")),
    "graphs/eurosis": (read.gml, community("eurosis.gml")),
    "graphs/harvard": (six_years, facebook("Harvard1.mat")),
    "graphs/polblogs": (read.gml, community("polblogs.gml")),
    "graphs/sbm-10-4": (partial(read.planted, 1000, 2, 10, 4),),
    "graphs/sbm-5-2": (partial(read.planted, 1000, 2, 5, 2),),
    "graphs/sbm-9-1": (partial(read.planted, 1200, 6, 9, 1),),
    "wild/acm-authors": (read.papers_and_authors, heco("acm/pa.txt"), heco("acm/labels.npy")),
    "wild/adjnoun": (read.newman, "https://websites.umich.edu/~mejn/netdata/adjnoun.zip"),
    "wild/airports-usa": (
        partial(read.two_lists, header=0),
        struc2vec("usa-airports.edgelist"),
        struc2vec("labels-usa-airports.txt"),
    ),
    "wild/amazon-photo": (read.matrices, shchur("amazon_electronics_photo.npz")),
    "wild/blogcatalog": (
        read.blogs,
        can("BlogCatalog.edge"),
        can("BlogCatalog.node"),
        can("BlogCatalog.label"),
    ),
    "wild/citeseer": (read.matrices, shchur("citeseer.npz")),
    "wild/coauthor-cs": (read.matrices, shchur("ms_academic_cs.npz")),
    "wild/cora": (read.matrices, shchur("cora.npz")),
    "wild/cora-70": (read.konect, "http://konect.cc/files/download.tsv.subelj_cora.tar.bz2"),
    "wild/deezer": (read.social, snap("data/deezer_europe.zip")),
    "wild/email-eu": (
        read.two_lists,
        snap("data/email-Eu-core.txt.gz"),
        snap("data/email-Eu-core-department-labels.txt.gz"),
    ),
    "wild/facebook-pages": (
        partial(read.social, column="page_type"),
        snap("data/facebook_large.zip"),
    ),
    "wild/github": (partial(read.social, column="ml_target"), snap("data/git_web_ml.zip")),
    "wild/lastfm-asia": (read.social, snap("data/lastfm_asia.zip")),
    "wild/pubmed": (edges_alone, github("abojchevski/graph2gauss", "data/")("pubmed.npz")),
    "wild/tolokers": (read.heterophilous, yandex("tolokers.npz")),
    "wild/uai": (read.web_pages, github("zhumeiqiBUPT/AM-GCN", "data/")("uai.zip")),
    "wild/wisconsin": (read.heterophilous, yandex("wisconsin.npz")),
    "fields/actor": (read.heterophilous, yandex("actor.npz")),
    "fields/aifb": (read.institute, "https://data.dgl.ai/dataset/aifb.tgz"),
    "fields/aminer": (
        read.papers,
        heco("aminer/pa.txt"),
        heco("aminer/pr.txt"),
        heco("aminer/labels.npy"),
    ),
    "fields/dblp-60": (read.communities, prone("dblp.ungraph"), prone("dblp.cmty")),
    "fields/imdb": (read.films, github("cynricfu/MAGNN", "data/raw/IMDB/")("movie_metadata.csv")),
    "fields/larva-brain": (read.neurons, larva("Supplementary-Data-S1.zip")),
    "fields/openflights": (read.flights, openflights("routes.dat"), openflights("airports.dat")),
    "fields/ppi-human": (read.proteins, snap("node2vec/Homo_sapiens.mat")),
    "fields/primary-school": (
        read.contacts,
        "https://sociopatterns.org/assets/data/primaryschool.csv.gz",
    ),
    "fields/squirrel-directed": (
        partial(read.heterophilous, directed=True),
        yandex("squirrel_filtered_directed.npz"),
    ),
    "fields/telegram": (read.telegram, signed("telegram_adj.npz"), signed("telegram_labels.npy")),
    "fields/wikispeedia": (
        read.articles,
        snap("data/wikispeedia/wikispeedia_paths-and-graph.tar.gz"),
        snap("data/wikispeedia/wikispeedia_articles_plaintext.tar.gz"),
    ),
    "standard/amazon-photo": (
        read.one_split,
        shchur("amazon_electronics_photo.npz"),
        tuned_gnn("amazon-photo_split.npz"),
    ),
    "standard/coauthor-cs": (
        read.one_split,
        shchur("ms_academic_cs.npz"),
        tuned_gnn("coauthor-cs_split.npz"),
    ),
    "standard/minesweeper": (read.ten_splits, yandex("minesweeper.npz")),
    "standard/squirrel": (read.ten_splits, yandex("squirrel_filtered.npz")),
    "standard/tolokers": (read.ten_splits, yandex("tolokers.npz")),
    "tables/digits": (read.digits,),
    "tables/ionosphere": (read.labels_last, brownlee("ionosphere.csv")),
    "tables/white-wine": (read.labels_last, brownlee("winequality-white.csv")),
}
for graph, how, add_hints in (
    ("amazon-photo", "noisy", read.noisy_hints),
    ("citeseer", "model", read.model_hints),
    ("lastfm-asia", "noisy", read.noisy_hints),
    ("uai", "model", read.model_hints),
):
    reader, address = SOURCES[f"wild/{graph}"]
    SOURCES[f"hints/{graph}-{how}"] = partial(add_hints, reader), address
