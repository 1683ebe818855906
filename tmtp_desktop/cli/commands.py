"""What each command does. Each imports what only it needs, so that all start quickly."""

import json
import math
from argparse import Namespace
from collections import deque
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from enum import IntEnum
from itertools import chain
from pathlib import Path
from typing import Any

from tmtp_desktop.analysis.crossings import who_takes_a_ferry
from tmtp_desktop.analysis.roads import caveats
from tmtp_desktop.cli import terminal
from tmtp_desktop.formats.choices import FLAGS, TravelOptions
from tmtp_desktop.formats.files import check_holds_answer, load, save
from tmtp_desktop.formats.values.fields import parse_field
from tmtp_desktop.formats.values.numbers import natural_unit, parse_signed
from tmtp_desktop.model.errors import InputError
from tmtp_desktop.model.fields import DUE
from tmtp_desktop.model.notices import AssumedRelations
from tmtp_desktop.model.problem import SHARE, Problem
from tmtp_desktop.model.text import quoted
from tmtp_desktop.solver.request import DEFAULT_SECONDS, Request
from tmtp_desktop.solver.solution import Solution, Status
from tmtp_desktop.solver.solve import solve


class ExitStatus(IntEnum):
    DONE = 0
    FAILED = 1
    BAD_INPUT = 2
    INFEASIBLE = 3
    INTERRUPTED = 130


_EXIT_STATUSES = {Status.INFEASIBLE: ExitStatus.INFEASIBLE, Status.UNKNOWN: ExitStatus.FAILED}


def open_window(options: Namespace) -> int:
    from tmtp_desktop.gui.app import run

    return run(options.file, **_load_options(options))


def self_test(options: Namespace) -> int:
    from tmtp_desktop.gui.self_test import run_self_test

    return run_self_test(options.file, options.screenshot, **_load_options(options))


def solve_file(options: Namespace) -> int:
    if options.output is not None:  # before the solve, which may be long
        from tmtp_desktop.formats.reports.write import check_suffix

        check_suffix(options.output)
        _refuse_to_overwrite_input(options, options.output)
    if options.save is not None:
        check_holds_answer(options.save)
        _refuse_to_overwrite_input(options, options.save)
    problem = _read(options, options.file)
    found: deque[Solution] = deque(maxlen=1)
    deadline = _deadline(options.deadline, problem)
    watch = (lambda _step: None) if options.trace else None  # which gets the open loops
    try:
        solution = solve(
            problem, options.start, deadline, watch, on_best=found.append, **_search(options)
        )
    except KeyboardInterrupt:
        if found:
            _show(found[-1], options, with_advice=False)
        raise
    _show(solution, options, with_advice=True)
    return _EXIT_STATUSES.get(solution.status, ExitStatus.DONE)


def _show(solution: Solution, options: Namespace, *, with_advice: bool) -> None:
    from tmtp_desktop.analysis.deliveries import who_goes_without
    from tmtp_desktop.analysis.explanation import cautions
    from tmtp_desktop.cli import readable

    _notify(solution.notices)
    if options.save is not None:
        save(solution.problem, options.save, solution=solution)
    if options.output is not None:
        _write_report(solution, options.output, steps=options.trace)
    if options.json:
        _notify(cautions(solution))
        _notify(filter(None, (who_goes_without(solution), readable.pointer_to_sharing(solution))))
        _say_json(solution.to_dict(trace=options.trace))
    else:
        seconds = math.inf if options.seconds is None else _search(options)["seconds"]
        advice = readable.advice(solution, seconds) if with_advice else ()
        terminal.say(chain(readable.answer(solution, trace=options.trace), advice))


def list_tradeoff(options: Namespace) -> int:
    from tmtp_desktop.analysis import explanation
    from tmtp_desktop.analysis.deliveries import is_short
    from tmtp_desktop.analysis.tradeoff import tradeoff
    from tmtp_desktop.cli import readable
    from tmtp_desktop.solver.transport.instance import Instance

    problem = _read(options, options.file)
    _notify(Instance.of(problem).notices())
    if is_short(problem):
        _notify(["The stock is less than the demand. tmtp solve tells who goes without."])
    points = tradeoff(problem)
    if options.json:
        _say_json({"points": [{"time": each.time, "total": each.total} for each in points]})
    elif points:
        terminal.say(readable.points(problem, points))
    if points:
        return ExitStatus.DONE
    solution = solve(problem)
    terminal.warn(f"{explanation.headline(solution)} {explanation.reason(solution)}")
    return ExitStatus.INFEASIBLE


def compare_files(options: Namespace) -> int:
    from tmtp_desktop.analysis.compare import answer_to_compare, compare
    from tmtp_desktop.cli import readable

    problems = [_read(options, path) for path in (options.file, options.other)]
    answers: list[Solution] = []
    for problem in problems:
        answers.append(
            answer_to_compare(problem, Request(**_search(options)), next(iter(answers), None))
        )
        routes = [shipment.route for shipment in answers[-1].shipments]
        _notify([*answers[-1].notices, *who_takes_a_ferry(problem, routes)])
    compared = compare(*answers)
    if options.json:
        _say_json(compared.to_dict())
    else:
        terminal.say(readable.comparison(compared))
    return ExitStatus.DONE


def convert(options: Namespace) -> int:
    from tmtp_desktop.formats.tables.export import what_is_lost

    _refuse_to_overwrite_input(options, options.out)
    save(problem := _read(options, options.file), options.out)
    _notify(what_is_lost(problem, options.out))
    return ExitStatus.DONE


def _read(options: Namespace, path: Path) -> Problem:
    travel = {name: getattr(options, name) for name in TravelOptions._fields}
    problem = load(path, **_load_options(options), **travel)
    if problem.roads:
        from tmtp_desktop.formats.lists.places.loading import with_roads_checked  # slow to import

        problem = with_roads_checked(problem)
    _notify(problem.notices)
    if options.command != "solve":  # else they come with the answer
        _notify(caveats(problem))
    if getattr(options, "share", False):
        from tmtp_desktop.analysis.shortage import with_shortage

        if any(isinstance(notice, AssumedRelations) for notice in problem.notices):
            return with_shortage(problem, share=True).apply(problem)[0]
        return replace(problem, shortage=SHARE)
    return problem


def _load_options(options: Namespace) -> dict[str, Any]:
    typed = ((flag, getattr(options, flag.keyword)) for flag in FLAGS)
    return {flag.keyword: flag.value(text) for flag, text in typed if text is not None}


def _deadline(text: str | None, problem: Problem) -> float | None:
    if text is None:
        return None
    with suppress(InputError):
        if not math.isnan(
            time := parse_field(text, DUE, problem.time_unit, starts_at=problem.starts_at)
        ):
            return time
    cause = " A time with a unit cannot be used here." * bool(natural_unit(text))
    raise InputError(
        f"--deadline is {quoted(text)}.{cause} "
        "Write a number of 0 or more, in the unit of the problem's times."
    )


def _search(options: Namespace) -> dict[str, Any]:
    seconds = DEFAULT_SECONDS if options.seconds is None else parse_signed(options.seconds)
    if seconds is None or seconds < 0:
        raise InputError(f"--seconds is {quoted(options.seconds)}. Write a number, such as 30.")
    return {"fewest_trips": options.fewest_trips, "seconds": seconds}


def _say_json(answer: dict[str, Any]) -> None:
    terminal.say([json.dumps(answer)])


def _notify(notices: Iterable[str]) -> None:
    for notice in notices:
        terminal.warn(f"Notice: {notice}")


def _refuse_to_overwrite_input(options: Namespace, target: Path) -> None:
    for path in filter(None, (options.file, options.supply, options.demand, options.roads)):
        with suppress(OSError):  # reading or writing will say what is wrong with the name
            if target.samefile(path):
                raise InputError(f"{target} is being read, and would be lost. Choose another file.")


def _write_report(solution: Solution, path: Path, *, steps: bool) -> None:
    if path.suffix.lower() == ".pdf":
        from tmtp_desktop.gui.reports.contents import FOR_DISPATCH, WITH_STEPS, Report
        from tmtp_desktop.gui.reports.pdf import write_pdf
        from tmtp_desktop.gui.window.illustrations import ILLUSTRATIONS

        write_pdf(Report.of(solution, WITH_STEPS if steps else FOR_DISPATCH), path, ILLUSTRATIONS)
    else:
        from tmtp_desktop.formats.reports.write import write_report

        write_report(solution, path)
        if solution.status is Status.INFEASIBLE and path.suffix.lower() != ".xlsx":
            _notify([f"{path} has no shipments. A PDF or a workbook holds the partial plan."])
