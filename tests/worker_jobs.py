"""What the worker's tests ask of it. The worker imports this by name."""

import ctypes
import os
import sys


def hold_the_lock(on_progress):
    """Report the process's id, then sleep in native code without giving up the interpreter."""
    on_progress(os.getpid())
    if sys.platform == "win32":
        ctypes.PyDLL("kernel32").Sleep(60_000)
    else:
        ctypes.PyDLL(None).sleep(60)


def count_to(last, on_progress):
    for number in range(last):
        on_progress(number)
    return last
