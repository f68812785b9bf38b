"""The fitted models: the paper's, the default blend of two opinions, and a stored one."""
