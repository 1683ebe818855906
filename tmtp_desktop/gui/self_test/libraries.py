"""A small job for each compiled library. They load late, so a bundle could lack one unnoticed."""

import importlib
import os
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from tmtp_desktop import worker
from tmtp_desktop.formats.files import load, save
from tmtp_desktop.gui.reports.contents import Report
from tmtp_desktop.gui.reports.pdf import write_pdf
from tmtp_desktop.gui.window.illustrations import ILLUSTRATIONS
from tmtp_desktop.model.problem import Problem
from tmtp_desktop.model.roads import VehicleKind
from tmtp_desktop.model.roads_edits import SetTravel
from tmtp_desktop.resources import EXAMPLES, PAPER_EXAMPLE
from tmtp_desktop.roads.service import up_to_date
from tmtp_desktop.solver.solve import solve

# What only some kinds of file need: text in an old encoding, .xls, layers, KML and archives.
_READERS = "charset_normalizer.md", "xlrd", "shapefile", "sqlite3", "bz2", "pyexpat"


def _flow(_folder: Path) -> bool:
    return _paper_figures() == (9, 80, 2320)


def _workbook(folder: Path) -> bool:
    save(problem := load(PAPER_EXAMPLE), path := folder / "table.xlsx")
    return bool((load(path).times == problem.times).all())


def _readers(_folder: Path) -> bool:
    return all(map(importlib.import_module, _READERS))


def _worker(_folder: Path) -> bool:
    is_apart = worker.call(os.getpid) != os.getpid()
    return is_apart and worker.call(_paper_figures) == _paper_figures()


def _roads(_folder: Path) -> bool:
    by_truck = load(EXAMPLES / "river_towns.tmtp")
    assert by_truck.roads is not None
    by_car, _ = SetTravel(replace(by_truck.roads.travel, vehicle=VehicleKind.CAR)).apply(by_truck)
    return bool((up_to_date(by_car).times < by_truck.times).all())


def _fleet(_folder: Path) -> bool:
    """Only the integer program proves this time."""
    problem = Problem.from_arrays(
        [[35, 10]], [90], [40, 50], vehicle_loads=[40], vehicles=[1], ready=[5], turnaround=[20]
    )
    solution = solve(problem, seconds=60)
    return (solution.status, solution.time) == ("optimal", 120)


def _pdf(folder: Path) -> bool:
    write_pdf(Report.of(solve(load(PAPER_EXAMPLE))), path := folder / "report.pdf", ILLUSTRATIONS)
    importlib.import_module("tmtp_desktop.gui.reports.printing")
    return b"/FontFile" in path.read_bytes()


def _paper_figures() -> tuple[float | None, ...]:
    solution = solve(load(PAPER_EXAMPLE), "quick")
    return solution.time, solution.load, solution.total


JOBS: dict[str, Callable[[Path], bool]] = {
    "a flow": _flow,
    "a workbook": _workbook,
    "the other readers": _readers,
    "the worker process": _worker,
    "roads": _roads,
    "a fleet": _fleet,
    "a PDF": _pdf,
}
"""Each gets a folder to write in, and says whether its result was right."""
