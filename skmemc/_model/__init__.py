"""The block model: its simplex, its matrix M, its rates, and fast products with the graph."""
