"""How long a table takes to import, against `numpy.loadtxt` on its bare numbers."""

import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks.measuring import milliseconds, print_table, race
from tmtp_desktop import load
from tmtp_desktop.formats.values.number_rows import rows_as_text
from tmtp_desktop.model.arrays import Floats

SIZE = 1000


def labelled(times: Floats, separator: str = ",", quote: str = "", no_route: str = "") -> str:
    """The times with names, supply and demand around them."""
    names = [f"{quote}Town {index}{quote}" for index in range(SIZE)]
    rows = zip(names, rows_as_text(times, separator, no_route), strict=True)
    lines = [
        separator.join(["", *names, "Supply"]),
        *(separator.join([name, cells, "50"]) for name, cells in rows),
        separator.join(["Demand", *["50"] * SIZE, ""]),
    ]
    text = "\n".join(lines) + "\n"
    return text.replace(".", ",") if separator == ";" else text


def samples() -> Iterator[tuple[str, Floats, str]]:
    random = np.random.default_rng(1)
    whole = random.integers(1, 1000, (SIZE, SIZE)).astype(float)
    decimals = random.integers(1, 100_000, (SIZE, SIZE)) / 100
    sparse = np.where(random.random((SIZE, SIZE)) < 0.3, np.nan, whole)
    long = random.random((SIZE, SIZE)) * 1000 + 1
    yield "whole numbers", whole, labelled(whole)
    yield "two decimals", decimals, labelled(decimals)
    yield "17 digits", long, labelled(long)
    yield "semicolons and decimal commas", decimals, labelled(decimals, ";")
    yield "quoted names", decimals, labelled(decimals, quote='"')
    yield "30% marked as no route", sparse, labelled(sparse, no_route="-")


def measure(folder: Path) -> Iterator[tuple[str, ...]]:
    table, bare = folder / "table.csv", folder / "bare.csv"
    for name, times, text in samples():
        table.write_text(text)
        bare.write_text("\n".join(rows_as_text(times, ",", "nan")))
        np.testing.assert_allclose(load(table).times, times, rtol=1e-14)
        ours, peer = race(partial(load, table), partial(np.loadtxt, bare, delimiter=","))
        yield name, milliseconds(ours), milliseconds(peer), f"{ours / peer:.1f}"


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        header = (f"{SIZE}×{SIZE} CSV", "load", "numpy.loadtxt", "ratio")
        print_table(header, measure(Path(folder)))


if __name__ == "__main__":
    main()
