"""Write a report in the format that its file name asks for."""

import csv
from pathlib import Path

from tmtp_desktop.analysis.deliveries import going_without
from tmtp_desktop.analysis.explanation import cautions
from tmtp_desktop.analysis.roads import basis
from tmtp_desktop.formats.atomic import replacing
from tmtp_desktop.formats.disk import FilePath
from tmtp_desktop.formats.progress import Progress
from tmtp_desktop.formats.reports.listings import Listing, Row, shipment_listing, trip_listing
from tmtp_desktop.formats.values.guarding import guarded, tidied
from tmtp_desktop.model.errors import InputError, OnProgress, ShouldStop
from tmtp_desktop.model.text import bare_number, number, percent, quantity, without_isolates
from tmtp_desktop.solver.solution import Solution

REPORT_KINDS = {".pdf": "PDF document", ".xlsx": "Excel workbook", ".csv": "CSV file"}
MAP_KINDS = {".geojson": "GeoJSON map layer"}
"""Only for a problem whose places have coordinates."""


def check_suffix(path: FilePath) -> str:
    """The suffix in lower case. Raises `InputError` unless it is that of a report or a map."""
    suffix = Path(path).suffix.lower()
    if suffix not in REPORT_KINDS | MAP_KINDS:
        raise InputError(
            f"Cannot tell what kind of report {path} is. End its name in .pdf, .xlsx or .csv, "
            "or in .geojson for a map."
        )
    return suffix


def write_report(
    solution: Solution,
    path: FilePath,
    *,
    on_progress: OnProgress | None = None,
    should_stop: ShouldStop | None = None,
) -> None:
    """Write a workbook, CSV or GeoJSON. An `InputError` or a stop keeps the old file."""
    if (suffix := check_suffix(path)) in MAP_KINDS:
        from tmtp_desktop.formats.reports.geojson import write_plan

        write_plan(solution, Path(path), should_stop)
        return
    write = {".xlsx": _write_workbook, ".csv": _write_csv}[suffix]
    with replacing(path) as temporary:
        write(solution, temporary, Progress(on_progress, should_stop))


def _write_workbook(solution: Solution, path: Path, progress: Progress) -> None:
    from tmtp_desktop.formats.reports.workbook import write_workbook  # slow to import

    write_workbook(solution, path, progress)


def _write_csv(solution: Solution, path: Path, progress: Progress) -> None:
    _, headings, rows = flat_listing(solution)
    # Without the byte order mark, Excel would not read the names as UTF-8.
    with path.open("w", encoding="utf-8-sig", newline="") as stream:
        writer = csv.writer(stream)
        writer.writerow(headings)
        for part in progress.chunks(len(rows), len(headings)):
            writer.writerows(
                [_csv_text(cell) if isinstance(cell, str) else bare_number(cell) for cell in row]
                for row in rows[part]
            )


def _csv_text(name: str) -> str:
    """Other programs look names up, so odd spacing stays as it is. Only a formula is guarded."""
    tidy = tidied(name)
    return name if guarded(tidy) == tidy else guarded(name)


def flat_listing(solution: Solution) -> Listing:
    """The trips if the answer has its own, else the shipments.

    A last column is added only if it has something to tell. Each destination that gets nothing
    then has a row at the top, with no source and an amount of 0. The first row also tells where
    estimated times come from.
    """
    problem = solution.problem
    name, headings, rows = (
        shipment_listing(problem, solution.shipments)
        if solution.timetable is None
        else trip_listing(solution)
    )
    notes, empty_rows = dict[str | float, str](), list[Row]()
    for line, needs, receives, share, _ in going_without(solution):
        destination, wanted = problem.destinations.names[line], quantity(needs, problem.goods_unit)
        notes[destination] = f"Gets {number(receives)} of {wanted} in all ({percent(share)})."
        if not receives:
            notes[destination] = f"Gets nothing of {wanted}."
            empty_rows.append(("", destination, 0, *[""] * (len(headings) - 3)))
    rows = empty_rows + rows
    remarks = [notes.get(row[1], "") for row in rows]
    if rows:
        remarks[0] = " ".join(filter(None, (remarks[0], *cautions(solution), basis(problem))))
    if not any(remarks):
        return Listing(name, headings, rows)
    rows = [(*row, without_isolates(remark)) for row, remark in zip(rows, remarks, strict=True)]
    return Listing(name, (*headings, "Note"), rows)
