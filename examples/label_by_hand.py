"""
Label a network by hand
=======================

``skmemc label edges.csv`` asks in the terminal about one node at a time. This script is that
command, and takes the same flags: see :doc:`../guide/command`.
"""

import sys

from skmemc.cli import main

sys.exit(main(["label", *sys.argv[1:]]))
