"""A list is columns with roles. The user's choices come first, and proposals fill in the rest.

Each kind of list finds its rows and runs the proposals that it needs. A proposal that is in doubt
leaves a question, whose answers are choices like any other.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from tmtp_desktop.formats.choices import Answer, Question
from tmtp_desktop.formats.lists.roles import UNUSED, ColumnRole, column_role
from tmtp_desktop.formats.lists.words import words_of
from tmtp_desktop.formats.sheets.kinds import Kind
from tmtp_desktop.formats.sheets.sheet import column_name
from tmtp_desktop.formats.tables import vocabulary
from tmtp_desktop.formats.tables.detect.block import Block
from tmtp_desktop.formats.tables.vocabulary import Topic
from tmtp_desktop.model.errors import InputError
from tmtp_desktop.model.fields import LineField
from tmtp_desktop.model.names import caseless
from tmtp_desktop.model.side import Side
from tmtp_desktop.model.text import isolated, listed, quoted

_ROWS_TO_JUDGE = 50


@dataclass(eq=False)
class ListColumn:
    rows: Block
    """Those of the whole list, without its headings."""
    position: int
    heading: str
    tag: str = ""
    """A second heading, such as `#geo+lat`."""
    role: ColumnRole = UNUSED
    is_chosen: bool = False

    @cached_property
    def cells(self) -> Block:
        return self.rows.column(self.position)

    @property
    def letter(self) -> str:
        return column_name(int(self.rows.columns[self.position]))

    @property
    def title(self) -> str:
        return self.heading or f"Column {self.letter}"

    @cached_property
    def words(self) -> set[str]:
        return {*words_of(self.heading), *words_of(self.tag)}

    @cached_property
    def topics(self) -> set[Topic]:
        return set(vocabulary.topics(self.heading))

    @cached_property
    def field(self) -> LineField | None:
        """The one that the heading names, of either side."""
        named = (vocabulary.field_headed(self.heading, side) for side in Side)
        return next(filter(None, named), None)

    @cached_property
    def is_numeric(self) -> bool:
        return bool(self.cells.numeric.sum() > self.cells.having(Kind.TEXT).sum())

    @cached_property
    def sample(self) -> list[str]:
        """The first cells that are filled."""
        texts = self.cells[np.flatnonzero(self.cells.filled)[:_ROWS_TO_JUDGE], :].texts()
        return [*filter(None, map(str.strip, texts))]

    @cached_property
    def texts(self) -> list[str]:
        """Of every row."""
        return [text.strip() for text in self.cells.texts()]

    def mostly(self, test: Callable[[str], object]) -> bool:
        return 2 * sum(map(bool, map(test, self.sample))) > len(self.sample)


Roles = Mapping[ListColumn, ColumnRole]


class Columns:
    """The columns of one list. Its `title`, that of its file or its sheet, tells it from others."""

    def __init__(self, rows: Block, headings: Sequence[str], title: str = "") -> None:
        self.rows, self.title = rows, title
        self.all = [ListColumn(rows, at, heading) for at, heading in enumerate(headings)]
        self.questions: list[Question] = []

    @property
    def free(self) -> list[ListColumn]:
        """Those that a proposal may still give a role."""
        return [each for each in self.having(UNUSED) if not each.is_chosen]

    def having(self, *roles: ColumnRole) -> list[ListColumn]:
        return [each for each in self.all if each.role in roles]

    def first(self, role: ColumnRole) -> ListColumn | None:
        return next(iter(self.having(role)), None)

    def texts(self, role: ColumnRole) -> list[str]:
        """Of every row. They are blank if no column has that role."""
        return column.texts if (column := self.first(role)) else [""] * self.rows.height

    def find(self, key: str) -> ListColumn | None:
        """By its heading, or else its letter, either perhaps after the list's title and a colon."""
        wanted = caseless(key)
        for label in (wanted, wanted.removeprefix(f"{caseless(self.title)}:")):
            headed = [each for each in self.all if caseless(each.heading) == label]
            # Only capitals are letters, or `id` would be the 238th column.
            if found := headed or [e for e in self.all if e.letter == key[-len(label) :]]:
                return found[0]
        return None

    def choose(self, choices: Mapping[str, str]) -> None:
        """Those that name no column are for another list. Raises `InputError`."""
        for key, text in choices.items():
            role = column_role(text)
            if column := self.find(key):
                column.role, column.is_chosen = role, True
        for role in {each.role for each in self.all} - {UNUSED}:
            if len(rivals := self.having(role)) > 1:
                raise InputError(
                    f"{titles(rivals)} cannot both be read as {quoted(role.key)}. Choose one."
                )

    def give(self, role: ColumnRole, candidates: Iterable[ListColumn]) -> None:
        """To the first of them, unless some column has that role already."""
        if not self.having(role) and (column := next(iter(candidates), None)):
            column.role = role

    def answer(self, label: str, roles: Roles, reason: str = "", *, alone: bool = False) -> Answer:
        """Unless it is for this list `alone`, it holds for each with the same headings.

        So a workbook's stock and needs are read for the same goods.
        """
        chosen = {self._key(column, alone): role.key for column, role in roles.items()}
        return Answer(label, {"column": chosen}, reason)

    def ask(self, text: str, *answers: Answer, kind: type[Question] = Question) -> None:
        self.questions.append(kind(self.about(text), answers))

    def about(self, text: str) -> str:
        return f"{isolated(self.title)}: {text}" if self.title else text

    def _key(self, column: ListColumn, alone: bool) -> str:
        is_clear = column.heading and "=" not in column.heading
        if is_clear and self.find(column.heading) is column:
            label = column.heading
        else:
            label, alone = column.letter, True
        return f"{self.title}:{label}" if alone and self.title and "=" not in self.title else label


def titles(columns: Sequence[ListColumn]) -> str:
    return listed([quoted(each.title) for each in columns], most=len(columns))
