"""The ``skmemc`` command. Its flags are public, and its modules are not.

A command is a module with ``HELP``, ``EXAMPLE``, ``add_flags(parser)`` and ``run(flags)``, listed
in `_main`. It imports the rest of skmemc inside ``run``, so that ``--help`` answers at once.
"""

from skmemc.cli._main import main

__all__ = ["main"]
