"""Active community detection for scikit-learn and modAL."""

import pkgutil as _pkgutil

import lazy_loader as _lazy_loader

from skmemc._storage.pickles.old_modules import register_old_modules as _register_old_modules

__version__ = "0.1.0"

_register_old_modules()

# The exports are in __init__.pyi. Each loads on first use, so that `skmemc --help` need not wait.
__getattr__, __dir__, _exports = _lazy_loader.attach_stub(__name__, __file__)
# `from skmemc import *` leaves out the modules, which would replace a user's `graph` or `query`.
__all__ = sorted(set(_exports) - {module.name for module in _pkgutil.iter_modules(__path__)})
