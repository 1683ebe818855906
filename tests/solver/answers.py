"""Ways to read an answer's trips, and to spoil it."""

from dataclasses import replace

from tmtp_desktop.solver.claims import Criterion


def rows(trips):
    """The source, vehicle, destination, amount, departure and arrival of each stop."""
    return [
        (*trip.vehicle[:2], stop.destination, stop.amount, trip.departs, stop.arrives)
        for trip in trips
        for stop in trip.stops
    ]


def claiming(solution, criterion, **changes):
    claim = solution.claims[Criterion(criterion)]._replace(**changes)
    return replace(solution, claims={**solution.claims, claim.criterion: claim})
