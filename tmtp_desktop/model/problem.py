"""The problem: an immutable value that is valid whenever it exists."""

import dataclasses
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from enum import StrEnum
from functools import cached_property
from typing import Any, Self

import numpy as np

from tmtp_desktop.model.arrays import Floats, Ints, read_only
from tmtp_desktop.model.decimals import decimals_needed
from tmtp_desktop.model.errors import InputError
from tmtp_desktop.model.fields import (
    DUE,
    LAT,
    LEAST,
    LON,
    READY,
    TURNAROUND,
    VEHICLE_LOAD,
    VEHICLES,
)
from tmtp_desktop.model.limits import MAX_DIGITS, MAX_QUANTITY, check_size
from tmtp_desktop.model.lines import Lines, check_text
from tmtp_desktop.model.origin import Origin
from tmtp_desktop.model.roads import Roads
from tmtp_desktop.model.saved_answer import SavedAnswer
from tmtp_desktop.model.side import Side
from tmtp_desktop.model.text import counted, isolated, number, quoted
from tmtp_desktop.model.values import (
    CAPACITY,
    COST,
    PLANNED_AMOUNT,
    TIME,
    Measure,
    MeasureKind,
    as_array,
    checked,
)

UNIT_NAMES = {"s": "Seconds", "min": "Minutes", "h": "Hours", "d": "Days"}
TIME_UNITS = ("", *UNIT_NAMES)
SHARE = "share"
DETAILS = ("title", "time_unit", "goods_unit", "starts_at", "shortage")
"""The parts of a problem that are single values."""


class Table(StrEnum):
    """The tables with one cell for each route. The value is the field's name in `Problem`."""

    TIMES = "times"
    COSTS = "costs"
    CAPACITIES = "capacities"
    PLAN = "plan"

    @property
    def measure(self) -> Measure:
        return {"times": TIME, "costs": COST, "capacities": CAPACITY, "plan": PLANNED_AMOUNT}[self]

    @property
    def blank(self) -> float:
        """What an empty cell holds."""
        return 0.0 if self is Table.PLAN else np.nan


@dataclass(frozen=True, eq=False)
class Problem:
    """Sources, destinations and the routes between them. Build it with `from_arrays`.

    Tables are read-only, with a row for each source. NaN is no route in `times` and no limit in
    `capacities`. `notices` tell what was assumed or rounded on the way in; equality ignores them,
    the `origin`, the saved `answer` and `is_exercise`.
    """

    sources: Lines
    destinations: Lines
    times: Floats
    costs: Floats | None = None
    capacities: Floats | None = None
    plan: Floats | None = None
    title: str = ""
    time_unit: str = ""
    notices: tuple[str, ...] = ()
    shortage: str = ""
    """`SHARE` gives the destinations fair shares of what can be delivered."""
    starts_at: datetime | None = None
    """The local time of time 0. It only changes how times are shown and typed."""
    goods_unit: str = ""
    roads: Roads | None = None
    origin: Origin | None = None
    answer: SavedAnswer | None = None
    is_exercise: bool = False
    """The window opens it unsolved. Nothing else heeds this."""

    def __post_init__(self) -> None:
        # Single values were checked by `from_arrays` or an edit. These rules span several.
        check_size(*self.shape)
        check_text(self.title, "The title")
        if not isinstance(self.time_unit, str) or self.time_unit not in TIME_UNITS:
            raise InputError(
                f"The time unit is {quoted(self.time_unit)}. Write s, min, h or d, or nothing."
            )
        check_text(self.goods_unit, "The unit of the goods")
        if not isinstance(self.shortage, str) or self.shortage not in ("", SHARE):
            raise InputError(f"The shortage is {quoted(self.shortage)}. Write share, or nothing.")
        object.__setattr__(self, "starts_at", _checked_start(self.starts_at))
        self._check_costs()
        self._check_digits()

    @classmethod
    def from_arrays(
        cls,
        times: Any,
        supply: Any,
        demand: Any,
        supply_relations: Iterable[str] | None = None,
        demand_relations: Iterable[str] | None = None,
        *,
        source_names: Iterable[str] | None = None,
        destination_names: Iterable[str] | None = None,
        costs: Any = None,
        capacities: Any = None,
        plan: Any = None,
        vehicle_loads: Any = None,
        title: str = "",
        time_unit: str = "",
        supply_least: Any = None,
        demand_least: Any = None,
        vehicles: Any = None,
        turnaround: Any = None,
        ready: Any = None,
        due: Any = None,
        source_lat: Any = None,
        source_lon: Any = None,
        destination_lat: Any = None,
        destination_lon: Any = None,
        shortage: str | None = None,
        starts_at: datetime | str | None = None,
        goods_unit: str = "",
    ) -> Self:
        """Check and copy lists or arrays. None or NaN is an empty cell. Raises `InputError`."""
        sources = Lines.of(
            Side.SOURCES,
            supply,
            names=source_names,
            relations=supply_relations,
            fields={
                LEAST: supply_least,
                VEHICLE_LOAD: vehicle_loads,
                VEHICLES: vehicles,
                TURNAROUND: turnaround,
                READY: ready,
                LAT: source_lat,
                LON: source_lon,
            },
        )
        destinations = Lines.of(
            Side.DESTINATIONS,
            demand,
            names=destination_names,
            relations=demand_relations,
            fields={LEAST: demand_least, DUE: due, LAT: destination_lat, LON: destination_lon},
        )
        return cls.of(
            sources,
            destinations,
            times=times,
            costs=costs,
            capacities=capacities,
            plan=plan,
            title=title,
            time_unit=time_unit,
            goods_unit=goods_unit,
            starts_at=starts_at,
            shortage="" if shortage is None else shortage,
        )

    @classmethod
    def of(cls, sources: Lines, destinations: Lines, **parts: Any) -> Self:
        """From lines that are checked, and tables and details, by name, that are not yet."""
        check_size(len(sources), len(destinations))
        notices = sources.notices + destinations.notices
        for table in Table:
            if (values := parts.get(table)) is not None or table is Table.TIMES:
                parts[table], rounded = checked_cells(table, values, sources, destinations)
                notices += rounded
        return cls(sources, destinations, **parts, notices=notices)

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Problem)
            and all(getattr(self, part) == getattr(other, part) for part in (*DETAILS, "roads"))
            and (self.sources, self.destinations) == (other.sources, other.destinations)
            and all(_same_table(self.table(table), other.table(table)) for table in Table)
        )

    def __repr__(self) -> str:
        sources, destinations = self.shape
        return f"<Problem: {counted(sources, 'source')}, {counted(destinations, 'destination')}>"

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.sources), len(self.destinations)

    def lines(self, side: Side) -> Lines:
        return self.sources if side is Side.SOURCES else self.destinations

    def table(self, table: Table) -> Floats | None:
        values: Floats | None = getattr(self, table)
        return values

    def tables(self) -> dict[Table, Floats]:
        """The times, and those of the other tables that the problem has."""
        return {table: values for table in Table if (values := self.table(table)) is not None}

    @property
    def unit_costs(self) -> Floats:
        """What a unit on each route adds to the total: its cost, or without costs its time."""
        return self.times if self.costs is None else self.costs

    @property
    def has_fleet(self) -> bool:
        return VEHICLES in self.sources.fields

    @property
    def is_blank(self) -> bool:
        """Whether no time and no amount has been filled in yet."""
        numbers = self.sources.amounts, self.destinations.amounts, self.times
        return all(np.isnan(values).all() for values in numbers)

    def route_name(self, source: int, destination: int) -> str:
        ends = self.sources.names[source], self.destinations.names[destination]
        return " → ".join(map(isolated, ends))

    def with_notices(self, *notices: str) -> Self:
        return dataclasses.replace(self, notices=(*notices, *self.notices))

    @cached_property
    def decimals(self) -> int:
        """The decimals that write every quantity in the problem."""
        return max(decimals_needed(values) for _, values in self._quantities())

    @property
    def scale(self) -> int:
        """How many units, of the problem's smallest decimal, make one of the planner's."""
        return int(10**self.decimals)

    def _quantities(self) -> list[tuple[str, Floats]]:
        measured = [(table.measure, values) for table, values in self.tables().items()]
        for side in Side:
            measured += [(each.measure, values) for each, values in self.lines(side).fields.items()]
        return [(side.amount_noun, self.lines(side).amounts) for side in Side] + [
            (measure.noun, values)
            for measure, values in measured
            if measure.kind is MeasureKind.QUANTITY
        ]

    def _check_costs(self) -> None:
        if self.costs is None:
            return
        missing = np.isnan(self.costs) & ~np.isnan(self.times)
        if missing.any():
            source, destination = np.unravel_index(missing.argmax(), missing.shape)
            raise InputError(
                f"The cost from {isolated(self.sources.names[source])} to "
                f"{isolated(self.destinations.names[destination])} is missing. "
                "Every open route needs a cost; write 0 if it is free."
            )

    def _check_digits(self) -> None:
        scale = self.scale
        largest = [
            (f"The largest {noun}", round(np.fmax.reduce(values, axis=None, initial=0) * scale))
            for noun, values in self._quantities()
        ]
        for lines in (self.sources, self.destinations):
            units = np.rint(np.nan_to_num(lines.amounts) * scale)
            largest.append((f"The total {lines.side.amount_noun}", int(units.sum())))
        for what, total in largest:
            if total > MAX_QUANTITY * scale:
                cause = f"the limit is {MAX_QUANTITY:,}. Count in a larger unit"
            elif total >= 10**MAX_DIGITS:
                cause = (
                    f"with the {self.decimals} decimals that this problem uses, that passes "
                    f"{MAX_DIGITS} digits. Use fewer decimals"
                )
            else:
                continue
            raise InputError(f"{what} is {number(total / scale)}, and {cause}.")


def checked_cells(
    table: Table,
    values: Any,
    sources: Lines,
    destinations: Lines,
    block: tuple[Ints, Ints] | None = None,
) -> tuple[Floats, tuple[str, ...]]:
    """Values fit for `table`, or for a block of its rows and columns, and notices of rounding."""
    rows, columns = block or (range(len(sources)), range(len(destinations)))
    array = as_array(values, table, 2)
    if array.shape != (len(rows), len(columns)):
        raise InputError(
            f"The table of {table} has {counted(array.shape[0], 'row')} and "
            f"{counted(array.shape[1], 'column')}, for {counted(len(rows), 'source')} and "
            f"{counted(len(columns), 'destination')}."
        )
    cells, notices = checked(
        array,
        table.measure,
        lambda row, column: (
            f"The {table.measure.noun} from {isolated(sources.names[rows[row]])} "
            f"to {isolated(destinations.names[columns[column]])}"
        ),
    )
    if table is Table.PLAN and np.isnan(cells).any():
        cells = read_only(np.nan_to_num(cells))
    return cells, notices


def _checked_start(start: object) -> datetime | None:
    if isinstance(start, str) and ":" in start:
        with suppress(ValueError):
            start = datetime.fromisoformat(start)
    if start is None or (isinstance(start, datetime) and start.tzinfo is None):
        return start and start.replace(microsecond=0)
    raise InputError(
        f"The start (starts_at) is {quoted(start)}. Write a local date and time with no time "
        "zone, such as 2027-03-01T06:00."
    )


def _same_table(left: Floats | None, right: Floats | None) -> bool:
    if left is None or right is None:
        return left is right
    return left is right or np.array_equal(left, right, equal_nan=True)
