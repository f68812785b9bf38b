"""How much memory this process can have."""

import sys
from contextlib import suppress
from pathlib import Path

import psutil

_CONTAINER_LIMIT = Path("/sys/fs/cgroup/memory.max")


def memory_left() -> int:
    """Return the bytes left under the machine's, the container's and the process's limits.

    Other processes' use does not count, so that a fit is not refused at one moment only.
    """
    used = psutil.Process().memory_info()
    left = [psutil.virtual_memory().total - used.rss]
    with suppress(OSError, ValueError):  # Without a limit, it holds "max".
        left.append(int(_CONTAINER_LIMIT.read_text()) - used.rss)
    if sys.platform != "win32":
        import resource

        limit, _ = resource.getrlimit(resource.RLIMIT_AS)
        if limit != resource.RLIM_INFINITY:
            left.append(limit - used.vms)
    return min(left)
