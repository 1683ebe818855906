"""Linear and integer programs, and HiGHS to solve them. The only module that knows the library."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from tmtp_desktop import worker
from tmtp_desktop.model.arrays import Bools, Floats, Ints
from tmtp_desktop.model.errors import ShouldStop

Terms = list[tuple[int, float]]
"""Columns with their coefficients."""

# Most small programs take less than this, and starting the worker would take longer.
_SECONDS_IN_PROCESS = 0.15
_MOST_COLUMNS_IN_PROCESS = 3000
_MOST_COLUMNS_BROUGHT_IN = 1500
_NO_GAIN = -1e-7


class Outcome(NamedTuple):
    """No solution is below `bound`, which is infinite if none exists. `values` are the best."""

    bound: float
    values: Floats | None
    is_settled: bool


@dataclass
class Program:
    """A linear or mixed-integer program over columns from 0 up to a finite most."""

    _costs: Terms = field(default_factory=list)
    _any_will_do: bool = False
    _most: list[float] = field(default_factory=list)
    _is_whole: list[bool] = field(default_factory=list)
    _unlikely: list[int] = field(default_factory=list)
    _limits: list[tuple[float, float]] = field(default_factory=list)
    _lengths: list[int] = field(default_factory=list)
    _terms: Terms = field(default_factory=list)

    def column(self, most: float, *, whole: bool = False) -> int:
        self._most.append(most)
        self._is_whole.append(whole)
        return len(self._most) - 1

    def row(self, terms: Terms, least: float = -math.inf, most: float = math.inf) -> None:
        self._limits.append((least, most))
        self._lengths.append(len(terms))
        self._terms += terms

    def minimise(self, terms: Terms, *, any_will_do: bool = False) -> None:
        """If `any_will_do`, the costs only steer an integer program to its first solution."""
        self._costs, self._any_will_do = terms, any_will_do

    def hold_back(self, columns: Iterable[int]) -> None:
        """Leave these out of a linear program until its prices show that they would gain."""
        self._unlikely += columns

    def solve(
        self,
        seconds: float,
        should_stop: ShouldStop | None,
        before_waiting: Callable[[], object] = lambda: None,
    ) -> Outcome:
        """It is deterministic, unless it runs out of `seconds`."""
        arrays = self._arrays()
        if len(self._most) <= _MOST_COLUMNS_IN_PROCESS:
            outcome = _run(arrays, min(seconds, _SECONDS_IN_PROCESS))
            if outcome.is_settled or (seconds := seconds - _SECONDS_IN_PROCESS) <= 0:
                return outcome
        before_waiting()
        return worker.call(_run, arrays, seconds, should_stop=should_stop)

    def _arrays(self) -> "_Arrays":
        costs, is_likely = np.zeros(len(self._most)), np.ones(len(self._most), bool)
        for column, cost in self._costs:
            costs[column] = cost
        is_likely[self._unlikely] = False
        columns, coefficients = np.array(self._terms, float).reshape(-1, 2).T
        order = np.argsort(columns, kind="stable")
        return _Arrays(
            costs,
            np.array(self._most, float),
            np.array(self._is_whole, bool),
            is_likely,
            np.array(self._limits, float).T.copy(),
            np.repeat(np.arange(len(self._lengths)), self._lengths)[order],
            columns[order].astype(np.int64),
            coefficients[order],
            self._any_will_do,
        )


class _Arrays(NamedTuple):
    """`limits` are the rows' least and most. The terms are in the order of their columns."""

    costs: Floats
    most: Floats
    is_whole: Bools
    is_likely: Bools
    limits: Floats
    rows: Ints
    columns: Ints
    coefficients: Floats
    any_will_do: bool


def _run(program: _Arrays, seconds: float) -> Outcome:
    import highspy  # late, because only a search over trips needs it

    highs = highspy.Highs()  # type: ignore[no-untyped-call]
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", 1)
    highs.setOptionValue("mip_rel_gap", 1e9 if program.any_will_do else 0.0)
    highs.setOptionValue("time_limit", max(seconds, 0.0))
    least, most = program.limits
    empty = np.zeros(len(least), np.int32)
    highs.addRows(len(least), least, most, 0, empty, empty[:0], np.zeros(0))
    return (_integer if program.is_whole.any() else _linear)(highs, program)


def _integer(highs: Any, program: _Arrays) -> Outcome:
    everything = np.arange(len(program.costs), dtype=np.int32)
    _add_columns(highs, program, everything)
    highs.changeColsIntegrality(len(everything), everything, program.is_whole.astype(np.uint8))
    highs.run()
    status, info, solution = highs.getModelStatus().name, highs.getInfo(), highs.getSolution()
    values = np.array(solution.col_value) if solution.value_valid else None
    if status == "kInfeasible":
        return Outcome(math.inf, None, True)
    # Not the best solution's value, which is called optimal once it is near the bound.
    has_bound = status in ("kOptimal", "kTimeLimit") and not program.any_will_do
    return Outcome(info.mip_dual_bound if has_bound else -math.inf, values, status == "kOptimal")


def _linear(highs: Any, program: _Arrays) -> Outcome:
    """Solve with the likely columns, bring in those that would gain most, and repeat."""
    highs.setOptionValue("presolve", "off")
    new, is_out = np.flatnonzero(program.is_likely), ~program.is_likely
    brought_in, bound, values = [], -math.inf, None
    while True:
        _add_columns(highs, program, new)
        brought_in.append(new)
        is_out[new] = False
        highs.run()
        status = highs.getModelStatus().name
        if status == "kInfeasible":
            if not len(new := np.flatnonzero(is_out)):
                return Outcome(math.inf, None, True)
            continue
        if status != "kOptimal":
            return Outcome(bound, values, False)
        solution, values = highs.getSolution(), np.zeros(len(program.costs))
        values[np.concatenate(brought_in)] = solution.col_value
        priced, reduced_costs = _at_prices(program, np.array(solution.row_dual))
        bound = max(bound, priced)
        new = np.flatnonzero(is_out & (reduced_costs < _NO_GAIN))
        if not len(new):
            return Outcome(bound, values, True)
        new = np.sort(new[np.argsort(reduced_costs[new], kind="stable")[:_MOST_COLUMNS_BROUGHT_IN]])
        highs.setOptionValue("simplex_strategy", 4)  # the primal, which goes on from its solution


def _add_columns(highs: Any, program: _Arrays, new: np.ndarray) -> None:
    """`new` is sorted."""
    terms = np.isin(program.columns, new)
    starts = np.searchsorted(program.columns[terms], new).astype(np.int32)
    rows, coefficients = program.rows[terms].astype(np.int32), program.coefficients[terms]
    limits = np.zeros(len(new)), program.most[new]
    highs.addCols(len(new), program.costs[new], *limits, len(rows), starts, rows, coefficients)


def _at_prices(program: _Arrays, prices: Floats) -> tuple[float, Floats]:
    """The lower bound that any prices for the rows give, and each column's reduced cost."""
    limits = np.where(prices > 0, program.limits[0], program.limits[1])
    prices, limits = (np.where(np.isfinite(limits), each, 0) for each in (prices, limits))
    charges = prices[program.rows] * program.coefficients
    reduced_costs = program.costs - np.bincount(program.columns, charges, len(program.costs))
    return float(prices @ limits + np.minimum(reduced_costs, 0) @ program.most), reduced_costs
