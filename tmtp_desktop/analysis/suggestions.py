"""What would help: a short ranked list of changes, each verified by solving."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

from tmtp_desktop.analysis.advice import Advice as Advice
from tmtp_desktop.analysis.advice import Suggestion as Suggestion
from tmtp_desktop.analysis.bottleneck import deadline_missed
from tmtp_desktop.analysis.candidates import Candidates
from tmtp_desktop.analysis.change_sets import change_sets
from tmtp_desktop.analysis.changes import AMOUNT_LEVERS, Lever, changed, describe, edit_for
from tmtp_desktop.analysis.deliveries import going_without
from tmtp_desktop.analysis.fleet_advice import advise_fleet
from tmtp_desktop.analysis.roads import reopenings
from tmtp_desktop.analysis.shortage import outcome, without_sharing
from tmtp_desktop.analysis.stock import more_stock
from tmtp_desktop.analysis.trials import Remedy, Trials
from tmtp_desktop.model.decimals import plain
from tmtp_desktop.model.errors import InputError, ShouldStop
from tmtp_desktop.model.fields import VEHICLES
from tmtp_desktop.model.text import duration, isolated
from tmtp_desktop.solver.solution import Goal, Solution
from tmtp_desktop.solver.solve import solve
from tmtp_desktop.solver.timetable import Deadline

MOST_SUGGESTIONS = 5
_MOST_FOR_A_LEVER = 2
# The least change that helps at all may gain one trip in a billion, so a real gain is tried first.
_WORTHWHILE = Fraction(9, 10)


def advise(solution: Solution, should_stop: ShouldStop | None = None) -> Advice:
    """Changes that serve those who go without, or give a faster plan, or any; the best first.

    Raises `Stopped` once `should_stop()` is true.
    """
    about_roads, reopened = reopenings(solution, should_stop)
    roads = [
        Suggestion(text, edit, answer.time or 0, _with_gain(solution, answer))
        for text, edit, answer in reopened[:_MOST_FOR_A_LEVER]
    ]
    summary, suggestions = _for_the_table(solution, should_stop)
    if roads:  # what is said of the table's changes does not hold for the roads'
        about_roads, summary = about_roads or f"{roads[0].text} first.", ""
    return Advice(f"{about_roads} {summary}".strip(), (*roads, *suggestions)[:MOST_SUGGESTIONS])


def _with_gain(solution: Solution, answer: Solution) -> str:
    sooner = (solution.exact_time or 0) - (answer.exact_time or 0)
    gain = f", {duration(sooner, solution.problem.time_unit)} sooner" if sooner > 0 else ""
    return outcome(answer) + gain


def _for_the_table(solution: Solution, should_stop: ShouldStop | None) -> Advice:
    if VEHICLES in solution.problem.sources.fields:
        return advise_fleet(solution, should_stop)
    problem, remedies = solution.problem, more_stock(solution, should_stop)
    if solution.time is None:
        summary, remedies = _for_time(solution, remedies, should_stop)
    else:
        summary, faster = _for_time(solution, [], should_stop)
        if remedies:
            name = isolated(problem.sources.names[remedies[0].changes[0].place[0]])
            summary = (
                f"More stock helps most at {name}.{' The rest makes it faster.' * bool(faster)}"
            )
        remedies += faster
    suggestions = (
        Suggestion(describe(problem, changes), edit_for(problem, changes), plain(time), words)
        for changes, time, words in remedies[:MOST_SUGGESTIONS]
    )
    return Advice(summary, tuple(suggestions))


def _for_time(
    solution: Solution, remedies: list[Remedy], should_stop: ShouldStop | None
) -> tuple[str, list[Remedy]]:
    """A summary, and the changes that give a faster plan or any plan, `remedies` among them."""
    if solution.time == 0:
        return "No plan can be faster than this.", []
    if solution.goal is Goal.TOTAL and solution.time is not None:
        return "Solve without a deadline to see what would make it faster.", []
    # Groups rule changes out only in an ordinary problem, so fair shares are held as they are.
    ordinary = without_sharing(solution, should_stop)
    trials, deadline = Trials(ordinary, should_stop), deadline_missed(ordinary)
    is_short = bool(going_without(solution))
    levers = [each for each in Lever if not (is_short and each in AMOUNT_LEVERS)]
    if ordinary.exact_time is not None:
        worthwhile = Deadline(ordinary.exact_time * _WORTHWHILE)
        _add_singles(trials, worthwhile, levers, remedies, share=0.4)
    tried_all = _add_singles(trials, deadline, levers, remedies, share=1)
    has_single = any(len(each.changes) == 1 for each in remedies)
    if not any(len(each.changes) == 1 and not _denies_a_need(each) for each in remedies):
        remedies += change_sets(trials, deadline)
    remedies = list({tuple(map(repr, each.changes)): each for each in remedies}.values())
    if is_short:
        remedies = [each for each in remedies if not each.changes[0].moves_less]
    if ordinary is not solution:
        remedies = list(_confirmed(solution, remedies, should_stop))
    remedies = sorted(
        [each for each in remedies if not _denies_a_need(each)] or remedies, key=_rank
    )
    exhaustive = tried_all and ordinary is solution and not is_short
    return _summary(trials, remedies, has_single, tried_all, exhaustive), remedies


def _confirmed(
    solution: Solution, remedies: Sequence[Remedy], should_stop: ShouldStop | None
) -> Iterator[Remedy]:
    """Those that also help once the shares are worked out again."""
    for changes, *_ in sorted(remedies, key=_rank)[:MOST_SUGGESTIONS]:
        try:
            problem = changed(solution.problem, changes)
        except InputError:  # as when a range's upper end would fall below its lower
            continue
        answer = solve(problem, deadline=solution.deadline, should_stop=should_stop)
        if answer.exact_time is not None and deadline_missed(solution).admits(answer.exact_time):
            yield Remedy.of(changes, answer)


def _add_singles(
    trials: Trials, deadline: Deadline, levers: list[Lever], remedies: list[Remedy], share: float
) -> bool:
    """Try each kind of change in turn, and add those that meet the deadline.

    False if `share` of the allowance was spent while there were still changes to try.
    """
    candidates = Candidates(trials, deadline)
    for remedy in remedies:
        if len(remedy.changes) == 1:
            candidates.drop(remedy.changes[0])
    levers, learnt = levers.copy(), 0
    while levers:
        for proof in trials.proofs[learnt:]:
            candidates.learn(proof)
        learnt, lever = len(trials.proofs), levers.pop(0)
        if sum(remedy.changes[0].lever is lever for remedy in remedies) >= _MOST_FOR_A_LEVER:
            continue
        if (change := candidates.smallest(lever)) is None:
            continue
        if trials.count >= share * trials.allowance:
            return False
        levers.append(lever)
        try:
            if (answer := trials.reaching(deadline, [change])) is None:
                continue
            remedies.append(trials.eased([change], answer))
        except InputError:
            pass  # past the problem's limits, and so is any larger change here
        candidates.drop(change)
    return True


def _denies_a_need(remedy: Remedy) -> bool:
    return any(change.denies_a_need for change in remedy.changes)


def _rank(remedy: Remedy) -> tuple[bool, bool, int, Fraction, float]:
    changes, time, _ = remedy
    # Moving less often gains the most, and is the last thing that a planner wants.
    less = [change.new for change in changes if change.moves_less]
    return 0 in less, bool(less), len(changes), time, sum(change.effort for change in changes)


def _summary(
    trials: Trials, remedies: Sequence[Remedy], has_single: bool, tried_all: bool, exhaustive: bool
) -> str:
    solution, sentences = trials.solution, []
    helps = "makes it faster" if solution.time is not None else "gives a plan"
    if solution.goal is Goal.TOTAL:
        helps, unit = "meets the deadline", trials.problem.time_unit
        if trials.fastest.time is not None:
            sentences.append(f"The fastest plan takes {duration(trials.fastest.time, unit)}.")
    if any(len(remedy.changes) == 1 for remedy in remedies):
        sentences.append(f"{'This change' if len(remedies) == 1 else 'Each of these'} {helps}.")
        return " ".join(sentences)
    if not tried_all:
        sentences.append(f"No single change that was tried {helps}; there are too many to try all.")
    elif not exhaustive:
        sentences.append(f"No single change that was tried {helps}.")
    elif has_single:
        sentences.append(f"Short of raising or dropping a need, no single change {helps}.")
    else:
        sentences.append(f"No single change {helps}.")
    if remedies:
        sentences.append(f"{'This set' if len(remedies) == 1 else 'Each of these sets'} does.")
    return " ".join(sentences)
