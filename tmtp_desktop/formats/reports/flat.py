"""The whole answer as one table, for a CSV file."""

from tmtp_desktop.analysis.deliveries import going_without
from tmtp_desktop.analysis.explanation import cautions
from tmtp_desktop.analysis.roads import basis
from tmtp_desktop.formats.reports.listings import Listing, Row, shipment_listing, trip_listing
from tmtp_desktop.model.text import number, percent, quantity, without_isolates
from tmtp_desktop.solver.solution import Solution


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
