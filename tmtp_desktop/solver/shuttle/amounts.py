"""Keep the amounts within every line's limits while trips come and go."""

from collections.abc import Mapping
from dataclasses import dataclass

from tmtp_desktop.solver.shuttle.instance import FleetInstance
from tmtp_desktop.solver.step import Route


@dataclass(slots=True, eq=False)
class _Cell:
    source: int
    destination: int
    cost: int
    trips: int = 0
    limit: int = 0
    units: int = 0


_Arm = list[tuple[_Cell, int]]
"""The cells of an open loop with their signs."""


class Amounts:
    """The units on each route, which its trips limit. Changes are kept or taken back together."""

    def __init__(
        self, instance: FleetInstance, trips: Mapping[Route, int], units: Mapping[Route, int]
    ) -> None:
        """Start from `units`, which fit their trips and overshoot no line."""
        self._instance = instance
        self._cells: tuple[list[dict[int, _Cell]], ...] = tuple(
            [{} for _ in least] for least in instance.least
        )
        self._totals = tuple([0] * len(least) for least in instance.least)
        self._shifts: list[tuple[_Cell, int]] = []
        self._counts: list[tuple[_Cell, int]] = []
        self.total = 0
        for route, room in instance.on_site.items():
            self._cell(*route).limit = room
        for route, count in trips.items():
            self.add_trips(*route, count)
        for route, amount in units.items():
            self._shift(self._cell(*route), amount)
        self.keep()

    def units(self) -> dict[Route, int]:
        cells = (cell for row in self._cells[0] for cell in row.values())
        return {(cell.source, cell.destination): cell.units for cell in cells if cell.units}

    def received(self, destination: int) -> int:
        return self._totals[1][destination]

    def add_trips(self, source: int, destination: int, count: int) -> None:
        """With fewer trips, what no longer fits is taken off, until `repair` finds it a place."""
        cell = self._cell(source, destination)
        self._counts.append((cell, count))
        self._count(cell, count)
        if cell.units > cell.limit:
            self._shift(cell, cell.limit - cell.units)

    def repair(self) -> bool:
        """Bring the lines that lost something back to their least, if the trips allow it."""
        cut = [cell for cell, _ in self._shifts]
        return all(self._fill(1, cell.destination) and self._fill(0, cell.source) for cell in cut)

    def fill(self) -> bool:
        """Bring every line to its least, if the trips allow it."""
        sides = enumerate(self._totals)
        return all(self._fill(side, line) for side, totals in sides for line in range(len(totals)))

    def keep(self) -> None:
        for cell, _ in self._counts:
            if not cell.trips:  # the searches need not pass it again
                self._cells[0][cell.source].pop(cell.destination, None)
                self._cells[1][cell.destination].pop(cell.source, None)
        self._shifts.clear()
        self._counts.clear()

    def take_back(self) -> None:
        for cell, units in self._shifts.copy():
            self._shift(cell, -units)
        for cell, count in self._counts:
            self._count(cell, -count)
        self.keep()

    def _cell(self, source: int, destination: int) -> _Cell:
        if (cell := self._cells[0][source].get(destination)) is None:
            cell = _Cell(source, destination, self._instance.cost[source][destination])
            self._cells[0][source][destination] = self._cells[1][destination][source] = cell
        return cell

    def _count(self, cell: _Cell, count: int) -> None:
        cell.trips += count
        cell.limit = self._instance.carried(cell.source, cell.destination, cell.trips)

    def _shift(self, cell: _Cell, units: int) -> None:
        self._shifts.append((cell, units))
        cell.units += units
        self._totals[0][cell.source] += units
        self._totals[1][cell.destination] += units
        self.total += units * cell.cost

    def _fill(self, side: int, line: int) -> bool:
        while (owed := self._instance.least[side][line] - self._totals[side][line]) > 0:
            arm, room = self._arm(side, line)
            if not arm:
                return False
            rooms = (cell.limit - cell.units if sign > 0 else cell.units for cell, sign in arm)
            theta = int(min(owed, room, *rooms))
            for cell, sign in arm:
                self._shift(cell, sign * theta)
        return True

    def _arm(self, side: int, start: int) -> tuple[_Arm, float]:
        """The shortest open loop that adds to a line, and the room at its far end."""
        own, across = self._cells[side], self._cells[1 - side]
        totals, least = self._totals[side], self._instance.least[side]
        totals_across, most_across = self._totals[1 - side], self._instance.most[1 - side]
        arms: dict[int, _Arm] = {start: []}
        queue, crossed = [start], set()
        for line in queue:
            for other, plus in own[line].items():
                if plus.units == plus.limit or other in crossed:
                    continue
                crossed.add(other)
                arm = [*arms[line], (plus, 1)]
                if (room := most_across[other] - totals_across[other]) > 0:
                    return arm, room
                for onward, minus in across[other].items():
                    if minus.units and onward not in arms:
                        if (surplus := totals[onward] - least[onward]) > 0:
                            return [*arm, (minus, -1)], surplus
                        if len(own[onward]) > 1:
                            arms[onward] = [*arm, (minus, -1)]
                            queue.append(onward)
        return [], 0
