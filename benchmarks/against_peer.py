"""The whole of `solve`, from arrays to a checked answer with its trace, against the peer."""

import math
import statistics

from benchmarks.families import Arrays, every_family
from benchmarks.measuring import milliseconds, print_table, race
from benchmarks.peer import Peer, by_ortools, by_scipy
from tmtp_desktop import solve


def compare(arrays: Arrays) -> tuple[float, float]:
    """Our time, and the peer's with the faster of its two max flows. The answers must agree."""
    answers: list[tuple[float, float, float]] = []
    own, *peers = race(
        lambda: solve(arrays.problem()),
        lambda: answers.append(Peer(arrays, by_ortools).solve()),
        lambda: answers.append(Peer(arrays, by_scipy).solve()),
    )
    answer = solve(arrays.problem()).to_dict()
    figures = answer["time"], answer["load"], answer["total"]
    if not all(all(map(math.isclose, figures, theirs)) for theirs in answers):
        raise RuntimeError(f"We find {figures}, and the peer {set(answers)}.")
    return own, min(peers)


def main() -> None:
    ratios, rows = [], []
    for name, arrays in every_family():
        own, peer = compare(arrays)
        ratios.append(peer / own)
        size = "×".join(map(str, arrays.times.shape))
        rows.append((name, size, milliseconds(own), milliseconds(peer), f"{peer / own:.2f}"))
    rows.append(("geometric mean", "", "", "", f"{statistics.geometric_mean(ratios):.2f}"))
    print_table(("family", "size", "ours", "peer", "peer ÷ ours"), rows)
