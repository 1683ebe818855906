"""Rows of numbers as text, quickly enough for millions of cells."""

import numpy as np

from tmtp_desktop.model.arrays import Floats


def rows_as_text(values: Floats, separator: str, blank: str) -> list[str]:
    """One string for each row, with `blank` for NaN and no `.0` on whole numbers."""
    filled = np.where(np.isnan(values), -1, values)
    whole = filled.astype(np.int64)
    # Python writes a whole list in one call, and integers several times faster than floats.
    text = str((whole if np.array_equal(whole, filled) else filled).tolist())[2:-2]
    text = (text.replace("], [", ", \n") + ", ").replace(".0, ", ", ")
    text = text.replace("e-", "e~").replace("-1", blank).replace("e~", "e-")
    return [row[:-2].replace(", ", separator) for row in text.split("\n")]
