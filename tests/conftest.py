"""Tests need no display, and property tests try the same cases on every run."""

import os
import sys

import pytest
from hypothesis import HealthCheck, settings

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
if sys.platform == "win32":  # where offscreen Qt would find no font
    os.environ.setdefault("QT_QPA_FONTDIR", os.path.expandvars(r"%WINDIR%\Fonts"))

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")


@pytest.fixture(scope="session", autouse=True)
def own_cache(tmp_path_factory):
    """No test reads or fills the user's cache of road networks."""
    os.environ["TMTP_CACHE"] = str(tmp_path_factory.mktemp("cache"))


@pytest.fixture(scope="session", autouse=True)
def own_print_socket(tmp_path_factory):
    """No test asks the user's print server. CUPS reads the variable only once."""
    os.environ["CUPS_SERVER"] = str(path := tmp_path_factory.mktemp("cups") / "socket")
    return path
