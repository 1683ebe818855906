"""Open and save a problem in any of the supported formats."""

from tmtp_desktop.formats.atomic import replacing
from tmtp_desktop.formats.disk import FilePath, naming, read_bytes
from tmtp_desktop.formats.encodings import decode
from tmtp_desktop.formats.problem_file import read_problem, write_problem
from tmtp_desktop.formats.progress import Progress
from tmtp_desktop.model.errors import OnProgress, ShouldStop
from tmtp_desktop.model.problem import Problem


def load(
    path: FilePath,
    *,
    sheet: str | None = None,
    supply: FilePath | None = None,
    demand: FilePath | None = None,
    no_route_from: float | None = None,
    on_progress: OnProgress | None = None,
    should_stop: ShouldStop | None = None,
) -> Problem:
    """Read a problem file. Raises `InputError`."""
    with naming(path):
        text, _ = decode(read_bytes(path))
        return read_problem(text, Progress(on_progress, should_stop))


def save(
    problem: Problem,
    path: FilePath,
    *,
    on_progress: OnProgress | None = None,
    should_stop: ShouldStop | None = None,
) -> None:
    """Write a problem file. A failure raises `InputError` and leaves the old file whole."""
    with replacing(path) as temporary:
        write_problem(problem, temporary, Progress(on_progress, should_stop))
