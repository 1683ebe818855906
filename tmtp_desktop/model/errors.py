"""The two ways in which work ends early: bad input, and a request to stop."""

from collections.abc import Callable

ShouldStop = Callable[[], bool]
OnProgress = Callable[[float], None]
"""Receives the share of the work that is done, from 0 to 1."""


class InputError(ValueError):
    """Input that cannot be used. The message names the place, the cause and the cure."""


class Stopped(Exception):
    """The caller's `should_stop` returned true."""


def raise_if_stopped(should_stop: ShouldStop | None) -> None:
    if should_stop is not None and should_stop():
        raise Stopped
