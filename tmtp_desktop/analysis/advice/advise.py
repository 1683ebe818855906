"""What would help: a short ranked list of changes, each verified by solving."""

from collections.abc import Iterator, Sequence

from tmtp_desktop.analysis.advice.due_times import for_those_left_out
from tmtp_desktop.analysis.advice.faster import faster
from tmtp_desktop.analysis.advice.fleet import advise_fleet
from tmtp_desktop.analysis.advice.stock import more_stock
from tmtp_desktop.analysis.advice.suggestion import Advice as Advice
from tmtp_desktop.analysis.advice.suggestion import Suggestion as Suggestion
from tmtp_desktop.analysis.advice.trials import Remedy
from tmtp_desktop.analysis.changes import Lever, describe, edit_for
from tmtp_desktop.analysis.roads import reopenings
from tmtp_desktop.analysis.shortage import outcome
from tmtp_desktop.model.decimals import plain
from tmtp_desktop.model.errors import ShouldStop
from tmtp_desktop.model.text import duration, isolated
from tmtp_desktop.solver.solution import Solution

MOST_SUGGESTIONS = 5
_MOST_REOPENINGS = 2


def advise(solution: Solution, should_stop: ShouldStop | None = None) -> Advice:
    """Changes that serve those who go without, or give a faster plan, or any; the best first.

    Raises `Stopped` once `should_stop()` is true.
    """
    about_roads, reopened = reopenings(solution, should_stop)
    roads = [
        Suggestion(text, edit, answer.time or 0, _with_gain(solution, answer))
        for text, edit, answer in reopened[:_MOST_REOPENINGS]
    ]
    summary, suggestions = _for_the_table(solution, should_stop, may_reopen=bool(roads))
    if roads:  # what is said of the table's changes does not hold for the roads'
        about_roads, summary = about_roads or f"{roads[0].text} first.", ""
    return Advice(f"{about_roads} {summary}".strip(), (*roads, *suggestions)[:MOST_SUGGESTIONS])


def _with_gain(solution: Solution, answer: Solution) -> str:
    sooner = (solution.exact_time or 0) - (answer.exact_time or 0)
    gain = f", {duration(sooner, solution.problem.time_unit)} sooner" if sooner > 0 else ""
    return outcome(answer, solution) + gain


def _for_the_table(
    solution: Solution, should_stop: ShouldStop | None, *, may_reopen: bool
) -> Advice:
    problem, stock = solution.problem, more_stock(solution, should_stop)
    sentences, for_all = [], list[Remedy]()
    if stock and solution.time is not None:
        name = isolated(problem.sources.names[stock[0].changes[0].place[0]])
        sentences.append(f"More stock helps most at {name}.")
        for_all, stock = stock, []
    if later := for_those_left_out(solution, should_stop):
        sentences.insert(0, "Later due times make it fairer.")
        for_all = later + for_all
    has_fleet = problem.has_fleet
    fleet = advise_fleet(solution, should_stop) if has_fleet else Advice("")
    # Without a proof it is the vehicles that hold the plan back, and no group shows what to try.
    summary, others = "", stock
    if solution.proof is not None or not has_fleet:
        summary, others = faster(solution, stock, should_stop)
    if may_reopen:  # a route with a made-up time is no rival to a real road
        others = [
            each for each in others if all(c.lever is not Lever.OPENING for c in each.changes)
        ]
    if for_all or fleet.suggestions:  # the summary of the others speaks as if they stood alone
        summary = "The rest makes it faster." * bool(others and solution.time)

    def suggested(remedies: Sequence[Remedy]) -> Iterator[Suggestion]:
        for changes, time, words in remedies[:MOST_SUGGESTIONS]:
            yield Suggestion(
                describe(problem, changes), edit_for(problem, changes), plain(time), words
            )

    summary = " ".join(filter(None, (*sentences, fleet.summary, summary)))
    return Advice(summary, (*suggested(for_all), *fleet.suggestions, *suggested(others)))
