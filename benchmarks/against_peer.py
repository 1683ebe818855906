"""The whole of `solve`, from arrays to a checked answer with its trace, against the peers."""

import math
import statistics
from collections.abc import Iterable, Iterator
from functools import partial

from benchmarks.families import Arrays, every_family, long_tables
from benchmarks.measuring import milliseconds, print_table, race
from benchmarks.peer import MaxFlow, PlainPeer, TunedPeer, by_ortools, by_scipy
from tmtp_desktop import solve


def compare(arrays: Arrays, peers: Iterable[type[PlainPeer]]) -> list[float]:
    """Our time, and each peer's with the faster of its two max flows. The answers must agree."""
    answers: set[tuple[float, float, float]] = set()

    def by_peer(peer: type[PlainPeer], flow: MaxFlow) -> None:
        answers.add(peer(arrays, flow).solve())

    rivals = (partial(by_peer, peer, flow) for peer in peers for flow in (by_ortools, by_scipy))
    answer = solve(arrays.problem()).to_dict()  # first, so that our late imports are not timed
    figures = answer["time"], answer["load"], answer["total"]
    del answer  # or every garbage collection in the race would search it
    own, *theirs = race(lambda: solve(arrays.problem()), *rivals)
    if not all(all(map(math.isclose, figures, each)) for each in answers):
        raise RuntimeError(f"We find {figures}, and the peers {answers}.")
    return [own, *map(min, theirs[::2], theirs[1::2])]


def rows(
    tables: Iterable[tuple[str, Arrays]], *peers: type[PlainPeer]
) -> Iterator[tuple[str, ...]]:
    ratios = []
    for name, arrays in tables:
        own, *theirs = compare(arrays, peers)
        ratios.append([each / own for each in theirs])
        size = "×".join(map(str, arrays.times.shape))
        yield name, size, milliseconds(own), *(f"{each:.2f}" for each in ratios[-1])
    means = map(statistics.geometric_mean, zip(*ratios, strict=True))
    yield "geometric mean", "", "", *(f"{mean:.2f}" for mean in means)


def main() -> None:
    header = "family", "size", "ours", "tuned peer ÷ ours"
    print_table(header, rows(every_family(), TunedPeer))
    print_table((*header, "plain peer ÷ ours"), rows(long_tables(), TunedPeer, PlainPeer))
