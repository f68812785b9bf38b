"""``python -m skmemc`` is the ``skmemc`` command."""

import sys

from skmemc.cli import main

if __name__ == "__main__":
    sys.exit(main())
