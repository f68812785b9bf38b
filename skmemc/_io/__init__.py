"""Every source of edges, file or object, as one table of edges."""

# What a network can be written as. Here, the command can import it without pandas.
NETWORK_SUFFIXES = ".gexf", ".graphml", ".gexf.gz", ".graphml.gz"
