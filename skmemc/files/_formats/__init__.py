"""The kinds of file that hold a graph.

A format is a module with ``recognise(text, options)``, which says whether a file is of its kind,
and ``read(text, options)``, which returns `Edges`.
"""

from skmemc.files._formats import edge_list, matrix, matrix_market, sif

# By the name that format= takes. The first that recognises a file reads it.
FORMATS = {
    "mtx": matrix_market,
    "sif": sif,
    "matrix": matrix,
    "edges": edge_list,
}
