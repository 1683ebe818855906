"""The `tmtp` command."""

import sys
from collections.abc import Sequence

from tmtp_desktop.cli import commands, terminal
from tmtp_desktop.cli.arguments import parse
from tmtp_desktop.cli.commands import ExitStatus
from tmtp_desktop.model.errors import InputError
from tmtp_desktop.solver.checker import WrongAnswer

_COMMANDS = {
    None: commands.open_window,
    "solve": commands.solve_file,
    "tradeoff": commands.list_tradeoff,
    "compare": commands.compare_files,
    "convert": commands.convert,
    "self-test": commands.self_test,
}


def main(arguments: Sequence[str] | None = None) -> int:
    """Run one command, and return its exit status."""
    terminal.prepare()
    options = parse(sys.argv[1:] if arguments is None else arguments)
    try:
        return _COMMANDS[options.command](options)
    except InputError as error:
        terminal.warn(f"Error: {error}")
        return ExitStatus.BAD_INPUT
    except KeyboardInterrupt:
        terminal.warn("Stopped.")
        return ExitStatus.INTERRUPTED
    except WrongAnswer as error:
        terminal.warn(f"Error: The answer failed its check, so it is not shown. {error}")
        terminal.warn("This is a fault of the program. Another --start may avoid it.")
        return ExitStatus.FAILED
    except ImportError as error:
        terminal.warn(f"Error: A library that the program needs is missing: {error}")
        return ExitStatus.FAILED
    except (MemoryError, OSError) as error:
        terminal.warn(f"Error: {str(error) or 'There is not enough memory.'}")
        return ExitStatus.FAILED
