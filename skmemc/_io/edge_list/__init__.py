"""Tables with an edge in each row, be they files or DataFrames."""
