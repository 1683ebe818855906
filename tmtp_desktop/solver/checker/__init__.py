"""Check an answer against its problem, sharing no logic with the code that found it."""

from tmtp_desktop.solver.checker.answer import check
from tmtp_desktop.solver.checker.routes import WrongAnswer

__all__ = ["WrongAnswer", "check"]
