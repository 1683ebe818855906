"""The geometry of a grid in one direction, with its first and last sections frozen."""

from dataclasses import dataclass
from itertools import accumulate
from math import ceil
from typing import NamedTuple


class Pane(NamedTuple):
    """Sections that scroll together, and the pixels in which they are seen."""

    sections: range
    start: int
    stop: int


@dataclass
class Axis:
    """One frozen section of names, `count` equal ones that scroll, and a frozen tail.

    The tail follows the last scrolling section, or sits at the edge when they do not all fit.
    Its last `loose` sections wait beyond that edge, and scroll in after all the others.
    """

    head: int = 1
    step: int = 1
    count: int = 1
    tail: tuple[int, ...] = ()
    length: int = 0
    loose: int = 0
    offset: int = 0

    @property
    def room(self) -> int:
        """The pixels that the scrolling sections have, until the loose tail comes in."""
        frozen = self.head + sum(self.tail[: len(self.tail) - self.loose])
        return min(self.count * self.step, max(self.step, self.length - frozen))

    @property
    def window(self) -> int:
        """The pixels in which the scrolling sections are seen."""
        return min(self.room, self.count * self.step - self.offset)

    @property
    def largest_offset(self) -> int:
        return self._offset_reaching(self.last)

    @property
    def last(self) -> int:
        return self.count + len(self.tail)

    @property
    def page(self) -> int:
        return max(1, self.room // self.step)

    @property
    def in_view(self) -> range:
        """The scrolling sections that can be seen, wholly or in part."""
        return range(1 + self.offset // self.step, 2 + (self.offset + self.window - 1) // self.step)

    def panes(self) -> tuple[Pane, Pane, Pane]:
        edge = self.head + self.window
        # A loose section is seen whole or not at all: half of 120 would read as 12.
        whole = sum(edge + stop <= self.length for stop in accumulate(self.tail))
        seen = self.tail[: max(whole, len(self.tail) - self.loose)]
        return (
            Pane(range(1), 0, self.head),
            Pane(self.in_view, self.head, edge),
            Pane(range(self.count + 1, self.count + 1 + len(seen)), edge, edge + sum(seen)),
        )

    def span(self, section: int) -> tuple[int, int]:
        """Where a section starts, and its size. It may be hidden behind a frozen one."""
        if section == 0:
            return 0, self.head
        if section <= self.count:
            return self.head + (section - 1) * self.step - self.offset, self.step
        place = section - self.count - 1
        return self.head + self.window + sum(self.tail[:place]), self.tail[place]

    def section_at(self, pixel: int) -> int | None:
        if pixel < self.head:
            return 0 if pixel >= 0 else None
        if pixel < self.head + self.window:
            return 1 + (pixel - self.head + self.offset) // self.step
        for place, stop in enumerate(accumulate(self.tail)):
            if pixel < self.head + self.window + stop:
                return self.count + 1 + place
        return None

    def dragged_to(self, pixel: int, origin: int) -> int:
        """Where a drag from `origin` reaches. It enters a frozen part only after all the rest."""
        section = self.section_at(max(pixel, 0))
        section = self.last if section is None else section
        if section == 0 and origin > 0 and self.offset > 0:
            return max(1, self.in_view[0] - 1 - (self.head - pixel) // self.step)
        if section > self.count >= origin and self.offset < self._offset_reaching(self.count):
            beyond = (pixel - self.head - self.window) // self.step
            return min(self.count, self.in_view[-1] + 1 + beyond)
        return section

    def offset_showing(self, section: int, *, centred: bool = False) -> int:
        """The offset nearest to the present one at which all of `section` is seen."""
        if section > self.last - self.loose:
            return max(self.offset, self._offset_reaching(section))
        if not 0 < section <= self.count:
            return self.offset
        start = (section - 1) * self.step
        last_page = self._offset_reaching(self.count)
        if centred:
            return min(max(0, start - self.page // 2 * self.step), last_page)
        if self.offset <= start <= self.offset + self.window - self.step:
            return self.offset
        # Scroll by whole sections, so that the first one in view is never cut.
        whole = start if start < self.offset else start - (self.page - 1) * self.step
        return min(whole, self.largest_offset)

    def jump(self, section: int, direction: int) -> int:
        """The next edge of the scrolling part or of the grid, as Ctrl with an arrow key goes."""
        edges = (0, 1, self.count, self.last)[::direction]
        return next((edge for edge in edges if (edge - section) * direction > 0), section)

    def _offset_reaching(self, section: int) -> int:
        """The least offset that shows the last scrolling section, and the tail up to `section`."""
        end = self.head + self.room + sum(self.tail[: section - self.count])
        beyond = max(0, end - self.length) if section > self.last - self.loose else 0
        return min(
            (self.count + ceil(beyond / self.step)) * self.step - self.room, self.count * self.step
        )
