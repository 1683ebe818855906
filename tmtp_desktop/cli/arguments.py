"""The commands and their flags."""

import argparse
from collections.abc import Sequence
from pathlib import Path

from tmtp_desktop.solver.solution import CHOSEN_STARTS
from tmtp_desktop.version import __version__

_DESCRIPTION = "Plan deliveries so that the last one arrives as early as possible."
_STATUSES = "exit status: 0 done, 2 bad input, 3 no plan exists"
_FILE = "a problem file (.tmtp), or a table (.csv, .tsv, .txt, .xlsx, .xls, .ods)"
_SUMMARIES = {
    "solve": "find the fastest plan, and prove that none is faster",
    "tradeoff": "list every efficient pair of time and total",
    "convert": "convert a problem between .tmtp, .csv and .xlsx",
    "self-test": "open the window, solve, replay, save, reopen and exit",
}


def parse(arguments: Sequence[str]) -> argparse.Namespace:
    """`command` is None for the window. Bad arguments end the program with status 2."""
    if arguments and arguments[0] in _SUMMARIES:
        return _command_parser(arguments[0]).parse_args(arguments[1:])
    return _window_parser().parse_args(arguments)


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
    if command in ("solve", "tradeoff"):
        add("--json", action="store_true", help="print JSON")
    if command == "solve":
        add("--trace", action="store_true", help="include every step, in a PDF report too")
        starts = [start.value for start in CHOSEN_STARTS]
        add("--start", choices=starts, default="auto", help="how the first plan is made")
        add("--deadline", metavar="T", help="find the least total among plans done by T")
        add("--output", metavar="REPORT", type=Path, help="write a .xlsx, .csv or .pdf report")
    elif command == "convert":
        add("out", metavar="OUT", type=Path, help="the .tmtp, .csv or .xlsx file to write")
    elif command == "self-test":
        add("--screenshot", metavar="PNG", type=Path, help="save a picture of the window")
    return parser


def _add_input(parser: argparse.ArgumentParser, *, optional: bool) -> None:
    parser.add_argument(
        "file", metavar="FILE", type=Path, nargs="?" if optional else None, help=_FILE
    )
    add = parser.add_argument_group("reading a table").add_argument
    add("--sheet", metavar="NAME", help="the sheet of a workbook")
    add("--supply", metavar="FILE", type=Path, help="a list of sources: name, relation, amount")
    add("--demand", metavar="FILE", type=Path, help="the same for destinations")
    add("--no-route-from", metavar="N", help="read times of N or more as no route")
