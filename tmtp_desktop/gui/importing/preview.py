"""What a file gives under the user's choices. Free of Qt, as it runs beside the window."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import partial

from tmtp_desktop.formats.amounts import fill_from_lists
from tmtp_desktop.formats.offers import Offer
from tmtp_desktop.formats.progress import UNWATCHED, Progress
from tmtp_desktop.formats.sheets.sheet import Book
from tmtp_desktop.formats.tables.detect.detection import detect_layout
from tmtp_desktop.formats.tables.layout import Arrangement, Layout
from tmtp_desktop.formats.tables.read.problem import read_layout
from tmtp_desktop.model.errors import InputError
from tmtp_desktop.model.lines import Side
from tmtp_desktop.model.problem import Problem


@dataclass(frozen=True)
class Choices:
    """With no `layout`, one is detected, on `sheet` and in `arrangement` where those are given."""

    layout: Layout | None = None
    sheet: int | None = None
    arrangement: Arrangement | None = None
    accepted: frozenset[str] = frozenset()
    """The actions of the offers that are ticked."""
    amounts: Mapping[Side, Book] = field(default_factory=dict)


@dataclass(frozen=True)
class Preview:
    """There is either a `problem` or an `error`."""

    layout: Layout
    offers: tuple[Offer, ...] = ()
    problem: Problem | None = None
    error: str = ""


def preview(book: Book, choices: Choices, progress: Progress = UNWATCHED) -> Preview:
    """Go as far as the cells allow."""
    layout = Layout(choices.arrangement or Arrangement.TABLE)
    try:
        layout = choices.layout or detect_layout(
            book,
            choices.sheet,
            choices.arrangement,
            expect_amounts=len(choices.amounts) < len(Side),
        )
        amend = partial(fill_from_lists, choices.amounts)
        reading = read_layout(book, layout, progress, amend=amend)
        accepted = [offer for offer in reading.offers if offer.action in choices.accepted]
        return Preview(layout, reading.offers, reading.accepting(accepted))
    except InputError as error:
        return Preview(layout, error=str(error))
