"""Whether the window, Stop and Ctrl+C answer while the longest native calls run."""

import os
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from benchmarks.families import clustered
from benchmarks.measuring import milliseconds, print_table
from benchmarks.window import longest_stall, open_window, showing, solving, stop_latency
from tmtp_desktop import Problem, save
from tmtp_desktop.gui.display import start_qt
from tmtp_desktop.gui.storage import HOME_VARIABLE

SHAPE = 100, 50_000
INTERRUPTS = 4
LATEST_STOP_SECONDS = 4  # the flows come first

# The command line, saying when its solve begins.
_COMMAND = """
import sys
from tmtp_desktop.cli import main
from tmtp_desktop.solver.transport.instance import Instance
of = Instance.of
Instance.of = lambda problem: print(flush=True) or of(problem)
sys.exit(main(["solve", sys.argv[1]]))
"""


def interrupt_latency(path: Path, after_seconds: float) -> float:
    """From Ctrl+C until the command has exited."""
    command, pipe = [sys.executable, "-c", _COMMAND, str(path)], subprocess.PIPE
    with subprocess.Popen(command, stdout=pipe, stderr=pipe) as process:
        assert process.stdout is not None
        process.stdout.readline()
        time.sleep(after_seconds)
        asked = time.perf_counter()
        process.send_signal(signal.SIGINT)
        process.communicate()
        return time.perf_counter() - asked


def rows(problem: Problem, folder: Path) -> Iterator[tuple[str, ...]]:
    window = open_window()
    longest_stall(showing(window, problem))
    moments: list[float] = []
    window.solver.running_changed.connect(lambda: moments.append(time.perf_counter()))
    yield "Longest stall while solving", *map(milliseconds, longest_stall(solving(window)))
    seconds = min(moments[1] - moments[0], LATEST_STOP_SECONDS)
    yield "From Stop until the solver has ended", *map(milliseconds, stop_latency(window, seconds))
    window.close()
    if sys.platform != "win32":  # where Ctrl+C cannot be sent to one process
        save(problem, path := folder / "long.tmtp")
        moments = [seconds / 2 * each / INTERRUPTS for each in range(INTERRUPTS)]
        longest = max(interrupt_latency(path, moment) for moment in moments)
        yield "From Ctrl+C until the command has exited", milliseconds(longest), ""


def main() -> None:
    platform = start_qt(display_needed=False).platformName()
    with tempfile.TemporaryDirectory() as home:
        os.environ[HOME_VARIABLE] = home
        title = "Clustered {:,}×{:,} ({})".format(*SHAPE, platform)
        print_table([title, "clock", "processor"], rows(clustered(*SHAPE).problem(), Path(home)))
