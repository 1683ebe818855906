"""The columns of a list of routes as candidates for the times."""

import re
from dataclasses import dataclass

import numpy as np

from tmtp_desktop.formats.choices import Answer
from tmtp_desktop.formats.tables import vocabulary as words
from tmtp_desktop.formats.tables.detect.candidates import Evidence, Judge, Times
from tmtp_desktop.formats.tables.detect.route_ends import Column, RouteList
from tmtp_desktop.formats.tables.roles import TIMES
from tmtp_desktop.formats.tables.vocabulary import Topic
from tmtp_desktop.formats.values.numbers import UNIT_WORDS
from tmtp_desktop.model.side import Side
from tmtp_desktop.model.text import quoted

_MEDIAN = re.compile("p0?50|median", re.IGNORECASE)
_UNIT_RATIOS = (1, 24, 60, 1000, 3600, 1.609)
_SUBJECTS = {
    Topic.TIME: Evidence(8, "headed as a time"),
    Topic.DISTANCE: Evidence(4, "a distance"),
    Topic.COST: Evidence(3, "a cost"),
    None: Evidence(3.5),  # too close to a distance or a cost to win or lose without a question
}


@dataclass(eq=False, kw_only=True)
class TimeColumn(Times):
    routes: RouteList
    column: Column


def time_columns(routes: RouteList, judge: Judge) -> list[TimeColumn]:
    found: list[TimeColumn] = []
    for column in routes.value_columns:
        subject = _subject(column)
        is_other = (column.topics and not subject) or Topic.MOMENT in column.topics
        is_copy = any(_converts(column, each.column) for each in found if each.subject is subject)
        is_out = is_other or is_copy or column.is_index or words.is_field(column.heading)
        if not is_out or judge.is_chosen(TIMES, column.cells.area):
            found.append(_candidate(routes, column, subject))
    minutes = [minutes_after(routes, each.column) for each in found]
    return [each for each in found if each.column not in minutes]


def _subject(column: Column) -> Topic | None:
    numbers = column.cells[np.flatnonzero(column.cells.numeric[:9, 0]), :]
    has_unit = words.time_unit(column.heading) or ":" in "".join(numbers.texts())
    topics = column.topics or ({Topic.TIME} if has_unit else set())
    return next((each for each in _SUBJECTS if each in topics), None)


def _candidate(routes: RouteList, column: Column, subject: Topic | None) -> TimeColumn:
    heading, is_fixed = column.heading, any(routes.follows(column, side) for side in Side)
    evidence = [
        _SUBJECTS[subject],
        Evidence(1).when(subject is Topic.TIME and words.is_journey(heading)),
        Evidence(2, "a total").when(Topic.TOTAL in column.topics or _MEDIAN.search(heading)),
        Evidence(-4.5, "not time on the way").when(words.is_handling(heading)),
        Evidence(-3, "the same for all routes of a place").when(is_fixed),
        Evidence(-3).when(subject is None and {*column.cells[:200, :].texts()} <= {"0", "1"}),
        Evidence(-1).when("text" in words.tokens(heading)),  # Google's, beside the seconds
    ]
    return TimeColumn(
        *(column.cells, heading, evidence, True, routes.block, subject, column.cells.height),
        has_amounts=any(Topic.DEMAND in each.topics for each in routes.columns),
        doubt=routes.doubt,
        routes=routes,
        column=column,
    )


def _converts(column: Column, other: Column) -> bool:
    """Whether two columns give the same measure, in one unit or two."""
    less, more = sorted((each.cells[:200, :].values() for each in (column, other)), key=np.nansum)
    has_unit = words.time_unit(column.heading) or Topic.DISTANCE in column.topics
    ratios = _UNIT_RATIOS if has_unit else (1,)
    return any(np.allclose(more / at, less, 0.01, 0.5 * (at > 1), equal_nan=True) for at in ratios)


def minutes_after(routes: RouteList, hours: Column) -> Column | None:
    """The minutes that go with a column of whole hours."""
    both = routes.columns[hours.position :][:2]
    if [words.time_unit(each.heading) for each in both] != ["h", "min"]:
        return None
    first, second = ({*words.tokens(each.heading)} - UNIT_WORDS.keys() for each in both)
    whole, rest = (np.nan_to_num(each.cells.values()) for each in both)
    return both[1] if second <= first and not (whole % 1).any() and rest.max() < 60 else None


def check_zeros(times: TimeColumn) -> None:
    """Routing tools write 0 s and 0 m for two places that they cannot join. Raises `Question`."""
    others = [each for each in times.routes.value_columns if each is not times.column]
    for distance in [each for each in others if Topic.DISTANCE in each.topics][:1]:
        are_zero = (times.cells.values() == 0) & (distance.cells.values() == 0)
        for row in np.flatnonzero(are_zero).tolist():
            source, destination = (end.cells.text(row, 0) for end in times.routes.ends.values())
            if source != destination:
                raise times.cells.sheet.error(
                    *times.cells.cell(row, 0),
                    f"from {quoted(source)} to {quoted(destination)} the time and the distance are "
                    "0, which routing tools write when they find no route. What does 0 mean here?",
                    Answer("No route", {"zero": "no-route"}),
                    Answer("The places are side by side", {"zero": "time"}),
                )
