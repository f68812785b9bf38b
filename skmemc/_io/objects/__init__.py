"""Edges that come as Python objects, each kind read into an `EdgeTable`."""
