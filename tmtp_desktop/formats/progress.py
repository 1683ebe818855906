"""Progress and stopping for work that is done in stages."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from tmtp_desktop.model.arrays import chunks
from tmtp_desktop.model.errors import OnProgress, ShouldStop, raise_if_stopped


@dataclass(frozen=True)
class Progress:
    """The stretch of a progress bar that one stage fills."""

    on_progress: OnProgress | None = None
    should_stop: ShouldStop | None = None
    start: float = 0.0
    length: float = 1.0

    def report(self, share: float) -> None:
        """Say how much of this stage is done. Raises `Stopped` if the caller wants that."""
        raise_if_stopped(self.should_stop)
        if self.on_progress is not None:
            self.on_progress(min(1.0, self.start + self.length * share))

    def between(self, start: float, end: float) -> "Progress":
        return replace(
            self, start=self.start + self.length * start, length=self.length * (end - start)
        )

    def part(self, index: int, count: int) -> "Progress":
        return self.between(index / count, (index + 1) / count)

    def chunks(self, rows: int, columns: int = 1) -> Iterator[slice]:
        """Slices over `rows`, each small enough not to keep other threads waiting."""
        for part in chunks(rows, columns):
            self.report(part.start / rows)
            yield part


UNWATCHED = Progress()
