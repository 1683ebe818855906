"""The commands and their flags."""

import argparse
import re
from collections.abc import Sequence
from pathlib import Path

from tmtp_desktop.formats.choices import FLAGS
from tmtp_desktop.model.roads import VehicleKind
from tmtp_desktop.solver.request import DEFAULT_SECONDS
from tmtp_desktop.solver.solution import CHOSEN_STARTS
from tmtp_desktop.version import __version__

_DESCRIPTION = "Plan deliveries so that the last one arrives as early as possible."
_STATUSES = "exit status: 0 done, 1 failed or no timetable found, 2 bad input, 3 no plan exists"
_FILE = "a problem file (.tmtp), a table (.csv, .txt, .xlsx, .ods, ...) or a list of places"
_SUMMARIES = {
    "solve": "find the fastest plan, and prove that none is faster",
    "tradeoff": "list every efficient pair of time and total",
    "compare": "tell what differs between two problems and their answers",
    "convert": "convert a problem between .tmtp, .csv and .xlsx",
    "self-test": "open the window, solve, replay, save, reopen and exit",
}


def parse(arguments: Sequence[str]) -> argparse.Namespace:
    """`command` is None for the window. Bad arguments end the program with status 2."""
    if arguments and arguments[0] in _SUMMARIES:
        return _command_parser(arguments[0]).parse_args(_with_signs_attached(arguments[1:]))
    return _window_parser().parse_args(arguments)


def _with_signs_attached(arguments: Sequence[str]) -> list[str]:
    """argparse would take the point in `--close -11.7,43.2` for a flag."""
    joined: list[str] = []
    for argument in arguments:
        if joined[-1:] == ["--close"] and re.match(r"-[\d.]", argument):
            joined[-1] += f"={argument}"
        else:
            joined.append(argument)
    return joined


def _window_parser() -> argparse.ArgumentParser:
    commands = "".join(f"  {name:<11} {summary}\n" for name, summary in _SUMMARIES.items())
    parser = argparse.ArgumentParser(
        prog="tmtp",
        usage="tmtp [FILE] [options]\n       tmtp COMMAND ... (see tmtp COMMAND --help)",
        description=f"{_DESCRIPTION}\nWith no command, the window opens.\n\ncommands:\n{commands}",
        epilog=_STATUSES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.set_defaults(command=None)
    parser.add_argument("--version", action="version", version=f"tmtp {__version__}")
    _add_input(parser, optional=True)
    return parser


def _command_parser(command: str) -> argparse.ArgumentParser:
    # An abbreviation that works today would break when a flag is added.
    parser = argparse.ArgumentParser(
        prog=f"tmtp {command}",
        description=_SUMMARIES[command],
        epilog=_STATUSES,
        allow_abbrev=False,
    )
    parser.set_defaults(command=command)
    _add_input(parser, optional=command == "self-test")
    add = parser.add_argument
    if command in ("solve", "tradeoff", "compare"):
        add("--json", action="store_true", help="print JSON")
        add("--share", action="store_true", help="give each destination a fair share of a shortage")
    if command in ("solve", "compare"):
        add("--fewest-trips", action="store_true", help="keep the time, and make few trips")
        limit = (
            f"how long to search for trips (default: {DEFAULT_SECONDS:g}); 0 gives the saved answer"
        )
        add("--seconds", metavar="N", help=limit)
    if command != "self-test":
        _add_travel(parser)
    if command == "solve":
        add("--trace", action="store_true", help="include the open loops, in a PDF report too")
        starts = [start.value for start in CHOSEN_STARTS]
        add("--start", choices=starts, default="auto", help="how the first plan is made")
        add("--deadline", metavar="T", help="find the least total among plans done by T")
        add("--output", metavar="REPORT", type=Path, help="write .pdf, .xlsx, .csv or .geojson")
        add("--save", metavar="OUT", type=Path, help="write the problem and its answer as .tmtp")
    elif command == "compare":
        add("other", metavar="OTHER", type=Path, help="the problem after the change")
    elif command == "convert":
        add("out", metavar="OUT", type=Path, help="the .tmtp, .csv or .xlsx file to write")
    elif command == "self-test":
        add("--screenshot", metavar="PNG", type=Path, help="save a picture of the window")
    return parser


def _add_input(parser: argparse.ArgumentParser, *, optional: bool) -> None:
    parser.add_argument(
        "file", metavar="FILE", type=Path, nargs="?" if optional else None, help=_FILE
    )
    add = parser.add_argument_group("reading a table or a list").add_argument
    for flag in FLAGS:
        if flag.metavar:
            action = "append" if flag.repeats else "store"
            add(flag.name, action=action, metavar=flag.metavar, help=flag.help)
        else:
            add(flag.name, action="store_true", default=None, help=flag.help)


def _add_travel(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("times for a list of places").add_argument
    add("--roads", metavar="FILE", type=Path, help="OpenStreetMap data, or a layer of roads")
    add("--vehicle", choices=[each.value for each in VehicleKind], help="the default is truck")
    add("--avoid-ferries", action="store_true", help="use no ferry")
    add("--close", metavar="LAT,LON", action="append", default=[], help="close the nearest road")
    add("--speed", metavar="KMH", help="estimate from straight lines, with no roads")
