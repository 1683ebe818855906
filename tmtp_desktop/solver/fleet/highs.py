"""Integer programs, and HiGHS to solve them. The only module that knows the library."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from tmtp_desktop import worker
from tmtp_desktop.model.arrays import Floats
from tmtp_desktop.model.errors import ShouldStop

Terms = list[tuple[int, float]]
"""Columns with their coefficients."""

# Most small programs take less than this, and starting the worker would take longer.
_SECONDS_IN_PROCESS = 0.15
_MOST_COLUMNS_IN_PROCESS = 1000
# On 20 × 500, the simplex took from 0.5 to 5 s, and the interior point method 1 to 2 s.
_MOST_COLUMNS_FOR_SIMPLEX = 10_000


class Outcome(NamedTuple):
    """No solution is below `bound`, which is infinite if none exists. `values` are the best."""

    bound: float
    values: Floats | None
    is_settled: bool


@dataclass
class Program:
    """A linear or mixed-integer program over columns that are not negative."""

    _costs: Terms = field(default_factory=list)
    _most: list[float] = field(default_factory=list)
    _is_whole: list[bool] = field(default_factory=list)
    _limits: list[tuple[float, float]] = field(default_factory=list)
    _starts: list[int] = field(default_factory=list)
    _terms: list[tuple[int, float]] = field(default_factory=list)

    def column(self, most: float, *, whole: bool = False) -> int:
        self._most.append(most)
        self._is_whole.append(whole)
        return len(self._most) - 1

    def row(self, terms: Terms, least: float = -math.inf, most: float = math.inf) -> None:
        self._limits.append((least, most))
        self._starts.append(len(self._terms))
        self._terms += terms

    def minimise(self, terms: Terms) -> None:
        self._costs = terms

    def solve(
        self,
        seconds: float,
        should_stop: ShouldStop | None,
        before_waiting: Callable[[], object] = lambda: None,
    ) -> Outcome:
        """It is deterministic, unless it runs out of `seconds`."""
        terms = np.array(self._terms, float).reshape(-1, 2)
        costs = np.zeros(len(self._most))
        for column, cost in self._costs:
            costs[column] = cost
        arrays = _Arrays(
            costs,
            np.array(self._most, float),
            np.array(self._is_whole, np.int32),
            np.array(self._limits, float),
            np.array(self._starts, np.int32),
            terms[:, 0].astype(np.int32),
            terms[:, 1].copy(),
        )
        if len(costs) <= _MOST_COLUMNS_IN_PROCESS:
            outcome = _run(arrays, min(seconds, _SECONDS_IN_PROCESS))
            if outcome.is_settled or (seconds := seconds - _SECONDS_IN_PROCESS) <= 0:
                return outcome
        before_waiting()
        return worker.call(_run, arrays, seconds, should_stop=should_stop)


class _Arrays(NamedTuple):
    costs: Floats
    most: Floats
    is_whole: np.ndarray
    limits: Floats
    starts: np.ndarray
    columns: np.ndarray
    coefficients: Floats


def _run(program: _Arrays, seconds: float) -> Outcome:
    import highspy  # late, because only a search over trips needs it

    highs = highspy.Highs()  # type: ignore[no-untyped-call]
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", 1)
    highs.setOptionValue("mip_rel_gap", 0.0)
    highs.setOptionValue("time_limit", max(seconds, 0.0))
    count, (least, most) = len(program.costs), program.limits.T.copy()
    everything = np.arange(count, dtype=np.int32)
    highs.addVars(count, np.zeros(count), program.most)
    highs.changeColsCost(count, everything, program.costs)
    if has_whole := program.is_whole.any():
        highs.changeColsIntegrality(count, everything, program.is_whole.astype(np.uint8))
    elif count > _MOST_COLUMNS_FOR_SIMPLEX:
        for option, value in ("solver", "ipm"), ("run_crossover", "off"), ("presolve", "off"):
            highs.setOptionValue(option, value)
    highs.addRows(
        len(least),
        least,
        most,
        len(program.columns),
        program.starts,
        program.columns,
        program.coefficients,
    )
    highs.run()
    status, info = highs.getModelStatus(), highs.getInfo()
    if status == highspy.HighsModelStatus.kInfeasible:
        return Outcome(math.inf, None, True)
    solution, is_settled = highs.getSolution(), status == highspy.HighsModelStatus.kOptimal
    has_values = info.primal_solution_status == highspy.kSolutionStatusFeasible
    values = np.array(solution.col_value) if has_values else None
    if not has_whole:
        return Outcome(_dual_bound(program, np.array(solution.row_dual)), values, is_settled)
    if is_settled:
        return Outcome(info.objective_function_value, values, True)
    was_cut_short = status == highspy.HighsModelStatus.kTimeLimit
    return Outcome(info.mip_dual_bound if was_cut_short else -math.inf, values, False)


def _dual_bound(program: _Arrays, prices: Floats) -> float:
    """Any prices for the rows give a bound, so even a linear program that was cut short has one."""
    if len(prices) != len(program.limits) or not np.isfinite(prices).all():
        return -math.inf
    limits = np.where(prices > 0, *program.limits.T)
    prices = np.where(np.isfinite(limits), prices, 0)
    of_terms = prices.repeat(np.diff(program.starts, append=len(program.columns)))
    charged = np.bincount(program.columns, of_terms * program.coefficients, len(program.costs))
    gains = np.minimum(program.costs - charged, 0)
    return float(prices @ np.nan_to_num(limits, posinf=0, neginf=0) + gains @ program.most)
