"""What a file gives under the user's choices. Free of Qt, as it runs beside the window."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from tmtp_desktop.formats.amounts import with_amounts
from tmtp_desktop.formats.layouts.detection import detect_layout
from tmtp_desktop.formats.layouts.layout import Arrangement, Layout
from tmtp_desktop.formats.layouts.reading import Reading, read_layout
from tmtp_desktop.formats.progress import UNWATCHED, Progress
from tmtp_desktop.formats.sheets.sheet import Book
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
    reading: Reading | None = None
    problem: Problem | None = None
    error: str = ""


def preview(
    book: Book, choices: Choices, earlier: Preview | None = None, progress: Progress = UNWATCHED
) -> Preview:
    """Go as far as the cells allow. They are not read again if `earlier` has the same layout."""
    found = Preview(Layout(choices.arrangement or Arrangement.TABLE))
    try:
        found = Preview(choices.layout or detect_layout(book, choices.sheet, choices.arrangement))
        reading = earlier.reading if earlier and earlier.layout == found.layout else None
        reading = reading or read_layout(book, found.layout, progress)
        found = replace(found, reading=reading)
        return replace(found, problem=_completed(reading, choices))
    except InputError as error:
        return replace(found, error=str(error))


def _completed(reading: Reading, choices: Choices) -> Problem:
    offers = [offer for offer in reading.offers if offer.action in choices.accepted]
    problem = reading.accepting(offers)
    if choices.amounts:
        problem = with_amounts(problem, choices.amounts).with_notices(*problem.notices)
    return problem
