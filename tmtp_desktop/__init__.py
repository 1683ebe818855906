"""Time-minimising transportation with mixed constraints, solved exactly by open loops.

What this module exports is public and kept. Everything else is private.
"""

from tmtp_desktop.formats.files import load, save
from tmtp_desktop.model.errors import InputError, Stopped
from tmtp_desktop.model.problem import Problem
from tmtp_desktop.solver.solve import solve

__all__ = ["InputError", "Problem", "Stopped", "load", "save", "solve"]
