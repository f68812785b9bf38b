"""The ``skmemc`` command. Its flags are public, and its modules are not.

A command has its flags in `_parser`, and ``run(flags)`` in a module of its own name.
"""

from skmemc.cli._main import main

__all__ = ["main"]
