"""Names for the kinds of array in use, and a way to walk a large one in pieces."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]

# Temporaries of this size stay in the processor's cache and add nothing to peak memory.
_CELLS_PER_CHUNK = 131_072


def chunks(rows: int, columns: int = 1) -> Iterator[slice]:
    """Slices that cover `rows` rows of a table, a cache-sized piece at a time."""
    height = max(1, _CELLS_PER_CHUNK // max(1, columns))
    return (slice(top, min(top + height, rows)) for top in range(0, rows, height))


def sums_by(places: Ints, values: Ints, size: int) -> Ints:
    """The sum of the `values` at each place. `bincount` would add in floats, and lose digits."""
    sums = np.zeros(size, dtype=np.int64)
    np.add.at(sums, places, values)
    return sums


def read_only(values: Floats) -> Floats:
    values.flags.writeable = False
    return values
