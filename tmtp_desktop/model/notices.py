"""A notice that knows when it has stopped being true."""

from collections.abc import Callable
from typing import Any, Self


class Notice(str):
    """True for as long as `about(problem)` stays equal to what it was when the notice was given.

    A plain string in its place tells of something that happened, and stays true.
    """

    about: Callable[[Any], object] | None

    def __new__(cls, text: str, about: Callable[[Any], object] | None = None) -> Self:
        notice = super().__new__(cls, text)
        notice.about = about
        return notice


class AssumedRelations(Notice):
    """The file gave no relations, so they were chosen to fit the totals."""


def subject_of(notice: str, problem: object) -> object:
    about = notice.about if isinstance(notice, Notice) else None
    return about(problem) if about else None
