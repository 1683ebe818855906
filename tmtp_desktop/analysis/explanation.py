"""An answer in the planner's words: what it is, and why it cannot be better."""

from collections.abc import Iterable, Iterator, Sequence

from tmtp_desktop.analysis.bottleneck import Bottleneck
from tmtp_desktop.analysis.deliveries import going_without, who_goes_without
from tmtp_desktop.analysis.roads import caveats
from tmtp_desktop.model.arrays import Bools
from tmtp_desktop.model.fields import DUE, READY, TURNAROUND, LineField
from tmtp_desktop.model.lines import Lines, Relation
from tmtp_desktop.model.problem import SHARE, Problem
from tmtp_desktop.model.side import Side
from tmtp_desktop.model.text import (
    clock_change,
    clock_time,
    counted,
    duration,
    listed,
    moment,
    number,
    quantity,
    trimmed,
)
from tmtp_desktop.model.values import MeasureKind
from tmtp_desktop.solver.claims import Criterion
from tmtp_desktop.solver.routes import WHENEVER
from tmtp_desktop.solver.solution import Solution, Status
from tmtp_desktop.solver.step import Route

MOVE = ("send", "receive")
"""What a line does with its amount, by side."""
ONE_STOP = " with one stop a trip"
"""What a fleet's claims assume. A planner who thinks in rounds would not expect it."""
_MOST_WAITS_TOLD = 3
MOVED = ("Sent", "Received")
"""The heading of the lines' totals, by side."""


def total_noun(problem: Problem) -> str:
    """What the third measure is called."""
    return "total of time × amount" if problem.costs is None else "total cost"


def headline(solution: Solution) -> str:
    """The answer in one line, beginning with who goes without."""
    return f"{who_goes_without(solution)} {verdict(solution)}".lstrip()


def verdict(solution: Solution) -> str:
    """When the plan is done and what is proven of it, or that there is none."""
    problem, is_short = solution.problem, bool(going_without(solution))
    if solution.time is None and solution.status is not Status.INFEASIBLE:
        return "The search ended with no timetable, and has not shown that there is none."
    if solution.time is None:
        return _assuming(f"No plan meets every limit{_by(solution)}.", solution.is_searched)
    if not solution.shipments:
        is_stuck = is_short and problem.shortage == SHARE
        return "Nothing can be delivered." if is_stuck else "Nothing has to move."
    within = duration(solution.time, problem.time_unit)
    if clock := clock_time(solution.time, problem):
        within += f", by {clock}"
    what = "What is sent" if is_short else "Everything"
    return f"{what} arrives within {within}. {_claim(solution, is_short)}"


def _claim(solution: Solution, is_short: bool) -> str:
    """What is proven of the plan."""
    plan = "plan as fair" if is_short and solution.problem.shortage == SHARE else "plan"
    if solution.shares and solution.shares.by_vehicles:  # another could be the one left short
        plan = "plan with these shares"
    time, total = solution.claims[Criterion.TIME], solution.claims[Criterion.TOTAL]
    has_fleet = solution.problem.has_fleet
    if solution.deadline is not None:
        if not total.is_proven:
            return f"It is the best that was found{_by(solution)}."
        lower = "has a lower total" if solution.problem.costs is None else "costs less"
        if solution.is_searched and not has_fleet:
            plan += " with as few trips"
        return _assuming(f"No {plan} done{_by(solution)} {lower}.", has_fleet)
    if time.gap:
        gap = duration(time.gap, solution.problem.time_unit)
        return _assuming(f"At most {gap} can be gained.", has_fleet)
    return _assuming(f"No {plan} is faster.", has_fleet)


def _assuming(claim: str, one_stop: bool) -> str:
    """The assumption comes first, so that a line that is cut short never claims too much."""
    return f"With one stop a trip, {claim[0].lower()}{claim[1:]}" if one_stop else claim


def details(solution: Solution) -> str:
    """What must be known about the times, then the load and the total if there is a plan."""
    return " ".join([*cautions(solution), _measures(solution)]).strip()


def cautions(solution: Solution, routes: Sequence[Route] = ()) -> list[str]:
    """What must stand beside the answer's times, or those of some `routes`, wherever they are."""
    routes = routes or [shipment.route for shipment in solution.shipments]
    returns = (trip.returns for trip in solution.timetable or ())
    change = clock_change(max(returns, default=solution.time or 0), solution.problem)
    return [*caveats(solution.problem, routes), *[change] * bool(change)]


def _measures(solution: Solution) -> str:
    if solution.time is None or solution.load is None or solution.total is None:
        return ""
    if not solution.shipments:
        return _why_nothing_moves(solution.problem)
    problem = solution.problem
    total = f"The {total_noun(problem)} is {number(trimmed(solution.total))}."
    if trips := solution.claims.get(Criterion.TRIPS):
        is_fewest = trips.is_proven and solution.deadline is None
        fewest = f", the fewest possible in that time{ONE_STOP}" * is_fewest
        return f"It takes {counted(solution.trip_count, 'trip')}{fewest}. {total}"
    last = quantity(solution.load, problem.goods_unit or "units")
    verb = "arrives" if solution.load == 1 else "arrive"
    return f"The last {last} {verb} at {moment(solution.time, problem)}. {total}"


def _why_nothing_moves(problem: Problem) -> str:
    if not problem.destinations.amounts.any():
        return "No source has to send anything, and no destination has to receive anything."
    if problem.shortage == SHARE:
        return "No stock can reach any destination that needs it in time."
    return 'Every supply and demand is an "at most" or 0, so sending nothing keeps every limit.'


def question(solution: Solution) -> str:
    """What `reason` answers, as its heading."""
    if solution.time is None:
        return "Why is there no plan?"
    if not solution.shipments:
        return "Why does nothing move?"
    return "Why this plan?" if solution.deadline is not None else "Why not faster?"


def reason(solution: Solution) -> str:
    """Why no plan is faster, or who is short, by how much and why."""
    if solution.time is not None and not solution.shipments:
        return _why_nothing_moves(solution.problem)
    if solution.proof is None and solution.problem.has_fleet:
        return _fleet_reason(solution)
    if solution.time is not None and solution.deadline is not None:
        if solution.is_searched:
            return "The fewest trips that meet the deadline came first, then the lowest total."
        return (
            f"This plan has the lowest {total_noun(solution.problem)}{_by(solution)}, and is the "
            "fastest that has it. Solve without a deadline for the fastest plan of all."
        )
    if solution.time == 0:
        return "Every shipment takes a route with no travel time."
    if solution.proof is None:  # trips add times up exactly, and the open loops to 15 digits
        return "It takes the least time of any plan. Solve without the fewest trips to see why."
    bottleneck = Bottleneck(solution)
    if solution.time is None and bottleneck.is_in_the_totals:
        sentences = [_totals(bottleneck)]
    else:
        sentences = [_shortage(solution, bottleneck), *_causes(solution, bottleneck)]
        sentences += _waits(bottleneck)
    if solution.deadline is not None and not bottleneck.group.can_finish_by(WHENEVER):
        sentences.append("A later deadline would not mend this.")
    if not solution.shares and (decimals := bottleneck.rounded_decimals()):
        sentences.append(
            f"The gap of {number(bottleneck.amount(bottleneck.gap))} looks like rounding: "
            f"the amounts are written to {counted(decimals, 'decimal')}."
        )
    return " ".join(sentences)


def _fleet_reason(solution: Solution) -> str:
    """Where the vehicles decide, no one group of lines is the proof."""
    if solution.status is Status.INFEASIBLE:
        return f"The routes would do, but the vehicles cannot make all the trips in time{ONE_STOP}."
    if solution.time is None:
        return "A longer search, more vehicles or later due times may give a timetable."
    if solution.deadline is not None:
        return "The deadline came first, then the lowest total. Drop it for the fastest timetable."
    claim = solution.claims[Criterion.TIME]
    bound = duration(claim.bound or 0, solution.problem.time_unit)
    proven = f"The vehicles hold it back:{ONE_STOP}, they cannot finish in less than {bound}."
    if not claim.gap:
        return proven
    return f"{proven} This is the best timetable that was found, and a longer search may do better."


def proof_routes(solution: Solution) -> Bools | None:
    """The routes that the proof counts, shaped like the table. None if there is no proof."""
    return None if solution.proof is None else Bottleneck(solution).routes()


def slowest_routes(solution: Solution) -> set[Route]:
    """The routes on which something arrives last."""
    time = solution.time
    return {each.route for each in solution.shipments if each.time == time}


def named(lines: Lines, positions: Iterable[int]) -> str:
    """The first few of these lines by name, and how many others there are."""
    return listed([lines.names[position] for position in positions])


def limit_in_words(problem: Problem, side: Side, line: int) -> str:
    """As in `at most 80 bags` or `between 45 and 90 bags`."""
    lines = problem.lines(side)
    return f"{relation_in_words(lines, line)} {quantity(lines.amounts[line], problem.goods_unit)}"


def relation_in_words(lines: Lines, line: int) -> str:
    """All of a line's limit that stands before its amount: `at most`, or `between 45 and`."""
    relation = lines.relations[line]
    is_range = relation is Relation.BETWEEN
    return f"between {number(lines.lower[line])} and" if is_range else relation.words


def field_in_words(problem: Problem, field: LineField, value: float) -> str:
    if field.measure.kind is MeasureKind.MOMENT:
        return moment(value, problem)
    if field.measure.kind is MeasureKind.DURATION:
        return duration(value, problem.time_unit)
    return quantity(value, problem.goods_unit * (field.measure.kind is MeasureKind.QUANTITY))


def _by(solution: Solution) -> str:
    if solution.deadline is None:
        return ""
    return f" by {moment(solution.deadline, solution.problem)}"


def _totals(bottleneck: Bottleneck) -> str:
    side, required = bottleneck.side, bottleneck.group.required
    must = quantity(bottleneck.amount(required), bottleneck.problem.goods_unit)
    return (
        f"The {side.plural} must {MOVE[side]} {must} in all, but "
        f"the {side.other.plural} can {MOVE[side.other]} only "
        f"{number(bottleneck.amount(required - bottleneck.gap))}: "
        f"{number(bottleneck.amount(bottleneck.gap))} too little."
    )


def _shortage(solution: Solution, bottleneck: Bottleneck) -> str:
    assert solution.proof is not None
    side, members, required, possible = solution.proof
    problem = solution.problem
    amount = quantity(required, problem.goods_unit)
    must = f"{named(problem.lines(side), members)} must {MOVE[side]} {amount}"
    if len(members) > 1:
        must += " between them"
    if solution.shares and solution.shares.levels and side is Side.DESTINATIONS:
        must += " as a fair share"
    can = f"can {MOVE[side]} {f'only {number(possible)}' if possible else 'nothing'}"
    if solution.time is not None:
        when = "before" if clock_time(solution.time, problem) else "in less than"
        return f"{must}, but {can} {when} {moment(solution.time, problem)}."
    short = f": {number(bottleneck.amount(bottleneck.gap))} too little" if possible else ""
    return f"{must}, but {can}{_by(solution)}{short}."


def _causes(solution: Solution, bottleneck: Bottleneck) -> list[str]:
    problem, side = solution.problem, bottleneck.side
    partners = problem.lines(side.other)
    full, throttled = bottleneck.full_partners, bottleneck.throttled_partners
    them = "it" if len(bottleneck.group.members) == 1 else "them"
    own, opposite = ("from", "to") if side is Side.SOURCES else ("to", "from")
    is_timed = bottleneck.deadline.time is not None or bottleneck.held_back_by(DUE).size > 0
    if not full.size and not throttled.size:
        if problem.capacities is not None and not problem.capacities.all():
            return [f"No route {own} {them} can carry anything{' in time' * is_timed}."]
        return [f"No route {own} {them} is {'fast enough' if is_timed else 'open'}."]
    sentences = []
    if full.size:
        routes = "routes that are fast enough" if is_timed else "open routes"
        lead = "lead" if side is Side.SOURCES else "come"
        sentences.append(
            f"{'Its' if them == 'it' else 'Their'} {routes} {lead}"
            f"{'' if throttled.size else ' only'} {opposite} {named(partners, full)}, which can "
            f"{MOVE[side.other]} at most {number(bottleneck.most_of(full))}."
        )
    if throttled.size:
        carried = number(bottleneck.amount(bottleneck.carried[throttled].sum()))
        sentences.append(
            f"{_limits(bottleneck, is_timed)} let only {carried} through {opposite} "
            f"{named(partners, throttled)}{' in time' * is_timed}."
        )
    return sentences


def _limits(bottleneck: Bottleneck, is_timed: bool) -> str:
    if bottleneck.instance.routes.vehicle_loads is None or not is_timed:
        return "Route capacities"
    has_capacities = bottleneck.problem.capacities is not None
    return "Vehicle loads and route capacities" if has_capacities else "Vehicle loads"


def _waits(bottleneck: Bottleneck) -> Iterator[str]:
    """The ready times, turnarounds and due times that cost the group something."""
    problem = bottleneck.problem
    for field, opening, clause in (
        (READY, "Nothing can leave", "{} before {}"),
        (TURNAROUND, "Between trips, a vehicle stands", "at {} for {}"),
        (DUE, "Nothing may reach", "{} after {}"),
    ):
        lines, by_time = problem.lines(field.sides[0]), dict[float, list[int]]()
        for line in bottleneck.held_back_by(field).tolist():
            by_time.setdefault(lines[field].item(line), []).append(line)
        clauses = [
            clause.format(named(lines, alike), field_in_words(problem, field, time))
            for time, alike in sorted(by_time.items())[:_MOST_WAITS_TOLD]
        ]
        if clauses:
            more = ", among others" * (len(by_time) > len(clauses))
            yield f"{opening} {', or '.join(clauses)}{more}."
