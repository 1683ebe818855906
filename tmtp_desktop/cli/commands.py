"""What each command does. Each imports what only it needs, so that all start quickly."""

import json
import math
from argparse import Namespace
from collections.abc import Callable, Iterable
from contextlib import suppress
from enum import IntEnum
from pathlib import Path
from typing import Any

from tmtp_desktop.cli import terminal
from tmtp_desktop.formats.files import load, save
from tmtp_desktop.formats.numbers import natural_unit, parse_number, parse_time
from tmtp_desktop.formats.reports.write import check_suffix, write_report
from tmtp_desktop.model.errors import InputError
from tmtp_desktop.model.problem import Problem
from tmtp_desktop.model.text import quoted
from tmtp_desktop.solver.solution import Solution, Status
from tmtp_desktop.solver.solve import solve


class ExitStatus(IntEnum):
    DONE = 0
    FAILED = 1
    BAD_INPUT = 2
    INFEASIBLE = 3
    INTERRUPTED = 130


def open_window(options: Namespace) -> int:
    from tmtp_desktop.gui.app import run

    return run(options.file, **_load_options(options))


def self_test(options: Namespace) -> int:
    from tmtp_desktop.gui.self_test import run_self_test

    return run_self_test(options.file, options.screenshot, **_load_options(options))


def solve_file(options: Namespace) -> int:
    if options.output is not None:  # before the solve, which may be long
        check_suffix(options.output)
        _refuse_to_overwrite_input(options, options.output)
    problem = _read(options)
    deadline = _flag(options, "deadline", lambda text: parse_time(text, problem.time_unit))
    solution = solve(problem, options.start, deadline)
    _notify(solution.notices)
    if options.output is not None:
        _write_report(solution, options.output, steps=options.trace)
    if options.json:
        _say_json(solution.to_dict(trace=options.trace))
    else:
        from tmtp_desktop.cli import readable

        terminal.say(readable.answer(solution, trace=options.trace))
    return ExitStatus.DONE if solution.status is Status.OPTIMAL else ExitStatus.INFEASIBLE


def list_tradeoff(options: Namespace) -> int:
    from tmtp_desktop.analysis import explanation
    from tmtp_desktop.analysis.tradeoff import tradeoff
    from tmtp_desktop.cli import readable
    from tmtp_desktop.solver.instance import Instance

    problem = _read(options)
    _notify(Instance.of(problem).notices())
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


def convert(options: Namespace) -> int:
    _refuse_to_overwrite_input(options, options.out)
    save(_read(options), options.out)
    return ExitStatus.DONE


def _read(options: Namespace) -> Problem:
    problem = load(options.file, **_load_options(options))
    _notify(problem.notices)
    return problem


def _load_options(options: Namespace) -> dict[str, Any]:
    return {
        "sheet": options.sheet,
        "supply": options.supply,
        "demand": options.demand,
        "no_route_from": _flag(options, "no_route_from", parse_number),
    }


def _flag(options: Namespace, name: str, parse: Callable[[str], float]) -> float | None:
    if (text := getattr(options, name)) is None:
        return None
    with suppress(InputError):
        if not math.isnan(value := parse(text)):
            return value
    cause = " A time with a unit cannot be used here." * bool(natural_unit(text))
    raise InputError(
        f"--{name.replace('_', '-')} is {quoted(text)}.{cause} "
        "Write a number of 0 or more, in the unit of the problem's times."
    )


def _say_json(answer: dict[str, Any]) -> None:
    terminal.say([json.dumps(answer)])


def _notify(notices: Iterable[str]) -> None:
    for notice in notices:
        terminal.warn(f"Notice: {notice}")


def _refuse_to_overwrite_input(options: Namespace, target: Path) -> None:
    for path in filter(None, (options.file, options.supply, options.demand)):
        with suppress(OSError):  # reading or writing will say what is wrong with the name
            if target.samefile(path):
                raise InputError(f"{target} is being read, and would be lost. Choose another file.")


def _write_report(solution: Solution, path: Path, *, steps: bool) -> None:
    if path.suffix.lower() == ".pdf":
        from tmtp_desktop.gui.reports.pdf import write_pdf
        from tmtp_desktop.gui.window.illustrations import ILLUSTRATIONS

        write_pdf(solution, path, ILLUSTRATIONS, steps=steps)
    else:
        write_report(solution, path)
        if solution.status is Status.INFEASIBLE and path.suffix.lower() == ".csv":
            _notify([f"{path} has no shipments. A PDF or a workbook holds the partial plan."])
