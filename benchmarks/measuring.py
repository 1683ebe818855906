"""Time rivals fairly, and print the figures as Markdown."""

import gc
import math
import time
from collections.abc import Callable, Iterable, Sequence

from tmtp_desktop import worker

_MOST_ROUNDS = 9
_SECONDS_WORTH_SPENDING = 4


def race(*rivals: Callable[[], object]) -> list[float]:
    """Each one's least processor time. They take turns, so that a busy spell slows them alike."""
    worker.command = []  # or the large flows would run in another process, uncounted
    best, began = [math.inf] * len(rivals), time.process_time()
    for _ in range(_MOST_ROUNDS):
        for index, rival in enumerate(rivals):
            gc.collect()
            start = time.process_time()
            rival()
            best[index] = min(best[index], time.process_time() - start)
        if time.process_time() - began > _SECONDS_WORTH_SPENDING:
            break
    return best


def milliseconds(seconds: float) -> str:
    return f"{seconds * 1000:,.0f} ms"


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    print("|", " | ".join(header), "|")
    print("|---" * len(header) + "|")
    for row in rows:
        print("|", " | ".join(map(str, row)), "|", flush=True)
    print()
