"""Ways to read some cells, each with its evidence, and the one rule for choosing among them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, TypeVar

from tmtp_desktop.formats.choices import Answer, Choices, Question
from tmtp_desktop.formats.sheets.sheet import Book, column_name
from tmtp_desktop.formats.tables import vocabulary as words
from tmtp_desktop.formats.tables.detect.block import Block
from tmtp_desktop.formats.tables.layout import Area, Arrangement, Layout
from tmtp_desktop.formats.tables.roles import TIMES, Role, role_named
from tmtp_desktop.formats.tables.vocabulary import Topic
from tmtp_desktop.model.text import listed, quoted

NONE = "none"
CLEAR_LEAD = 1


class Evidence(NamedTuple):
    """It speaks against a candidate if its weight is below 0. Without words it is not shown."""

    weight: float
    words: str = ""

    def when(self, holds: object) -> "Evidence":
        return self if holds else Evidence(0)


@dataclass(eq=False)
class Candidate:
    """Cells that could have a role. A column of a list of routes stands for all of its rows."""

    cells: Block
    heading: str
    evidence: list[Evidence]
    is_column: bool

    @property
    def score(self) -> float:
        return sum(each.weight for each in self.evidence)

    @property
    def label(self) -> str:
        area, sheet = self.cells.area, self.cells.sheet.name
        place = f"column {column_name(area.columns.start)}" if self.is_column else str(area)
        place += f" of sheet {quoted(sheet)}" if sheet else ""
        return f"{quoted(self.heading)} in {place}" if self.heading else place


@dataclass(eq=False)
class Times(Candidate):
    """Cells that could be the times, around which a whole layout can be built."""

    block: Block
    subject: Topic | None
    """What they seem to hold."""
    size: int
    has_amounts: bool
    doubt: str
    """Why they seem to be no times at all."""

    def layout(self, way: Arrangement, areas: Mapping[Role, Area], titles: list[str]) -> Layout:
        """The nearest of the `titles` that names a unit gives it."""
        titles = titles if self.subject in (Topic.TIME, None) else []
        unit = next(filter(None, map(words.time_unit, titles)), "")
        return Layout(way, areas, None, unit, any(map(words.says_short_clock, titles)))


Some = TypeVar("Some", bound=Candidate)


class Judge:
    """Decides by the user's choice where there is one, and else by the evidence, or asks."""

    def __init__(self, book: Book, choices: Choices) -> None:
        self.book, self.choices = book, choices
        self.arrangement = Arrangement(choices.layout) if choices.layout else None
        self.chosen: Mapping[Role, str] = {
            role_named(key): text for key, text in choices.cells.items()
        }
        self.sheet = None if choices.sheet is None else book.sheet_named(choices.sheet)
        if "!" in self.chosen.get(TIMES, "") and (times := self.area(TIMES, 0)):
            self.sheet = times.sheet

    def area(self, role: Role, sheet: int) -> Area | None:
        """The cells that the user chose for a role, on `sheet` unless they name another."""
        text = self.chosen.get(role, NONE)
        return None if text.lower() in ("", NONE) else Area.parse(text, self.book, sheet)

    def pick(
        self, role: Role, question: str, found: Sequence[Some], *others: Answer
    ) -> Some | None:
        """None if there is no candidate, or if the user chose other cells. Raises `Question`."""
        if role in self.chosen:
            found = [each for each in found if self.is_chosen(role, each.cells.area)]
        ranked = sorted(found, key=lambda each: -each.score)
        if (
            role not in self.chosen
            and len(ranked) > 1
            and ranked[0].score - ranked[1].score < CLEAR_LEAD
        ):
            close = [each for each in ranked if ranked[0].score - each.score <= 2 * CLEAR_LEAD]
            raise Question(question, [*(self.answer(role, each) for each in close), *others])
        return ranked[0] if ranked else None

    def is_chosen(self, role: Role, cells: Area) -> bool:
        area = self.area(role, cells.sheet)
        return area is not None and area.overlaps(cells)

    def answer(self, role: Role, candidate: Candidate) -> Answer:
        cells = candidate.cells.area.written(self.book, as_column=candidate.is_column)
        reasons = listed([each.words for each in candidate.evidence if each.words])
        return Answer(candidate.label, choosing({role: cells}), reasons)

    def corrected(self, layout: Layout) -> Layout:
        """The layout with the user's cells. A whole column stands for the rows that are read."""
        for role in sorted(self.chosen, key=lambda role: role is not TIMES):
            area = self.area(role, layout.sheet if layout.areas else self.sheet or 0)
            known = layout.areas.get(TIMES) or next(iter(layout.areas.values()), None)
            if area and not self.chosen[role][-1].isdigit():
                beside = known and known.sheet == area.sheet
                area = replace(area, rows=known.rows if known and beside else area.rows[1:])
            if area and role is TIMES and layout.arrangement is Arrangement.ROUTE_LIST:
                for each, old in layout.areas.items():
                    if known and (old.sheet, old.rows) == (known.sheet, known.rows):
                        layout = layout.with_area(each, replace(old, rows=area.rows))
            layout = layout.with_area(role, area)
        return layout


def choosing(cells: Mapping[Role, str]) -> dict[str, Any]:
    return {"cells": {role.key: text for role, text in cells.items()}}


def leaving_out(role: Role) -> Answer:
    return Answer(f"Leave out the {role.name}", choosing({role: NONE}))
