"""Show that an installed copy works: its window, and every compiled library that it needs."""

from tmtp_desktop.gui.self_test.session import run_self_test

__all__ = ["run_self_test"]
