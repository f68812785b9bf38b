"""Quick estimates of the expected model change, which would take a fit for each node and class."""
