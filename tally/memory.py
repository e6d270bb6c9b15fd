"""Sets Python's collector and the C allocator for a process with many threads and many objects that stay."""

import ctypes
import gc
import os
import platform

_M_ARENA_MAX = -8  # from glibc's malloc.h


def tune() -> None:
    """Call it before any thread starts."""
    # By default Python looks for cycles every 700 new objects, and a start or a turn makes far more that stay.
    # Looking so seldom, it must look at the survivors sooner, or thousands of turns' leftovers pile up.
    gc.set_threshold(20_000, 1)
    # glibc gives each thread a heap of its own, whose free room no other can use. Python's threads take turns anyway.
    if platform.libc_ver()[0] == "glibc" and "MALLOC_ARENA_MAX" not in os.environ:
        ctypes.CDLL(None).mallopt(_M_ARENA_MAX, 1)
