"""A guard for the methods that Qt calls many times over while it paints a view."""

import sys
from collections.abc import Callable
from functools import wraps
from typing import ParamSpec, TypeVar

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")


def contained(method: Callable[_Arguments, _Result]) -> Callable[_Arguments, _Result | None]:
    """Report an exception at once, and give None.

    If Python began the painting, PySide keeps the exception for that caller and lets Qt carry on.
    The next call into Python then crashes the process.
    """

    @wraps(method)
    def guarded(*arguments: _Arguments.args, **options: _Arguments.kwargs) -> _Result | None:
        try:
            return method(*arguments, **options)
        except Exception:
            sys.excepthook(*sys.exc_info())
            return None

    return guarded
