"""A disk that fills up, for this process alone."""

import contextlib

import pytest


@contextlib.contextmanager
def files_limited_to(size):
    """A write fails if it would take any file past `size` bytes."""
    resource = pytest.importorskip("resource")
    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, before[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)
