"""The kinds of file that hold a graph.

A format is a module with ``recognise(file, options)``, which says whether a `File` is of
its kind, and ``read(file, options)``, which returns an `EdgeTable`. `edge_file` lists them.
"""
