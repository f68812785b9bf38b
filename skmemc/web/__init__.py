"""The page of ``skmemc serve``: a Flask application, and the files in ``static``."""
