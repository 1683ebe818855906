"""How large a problem may be."""

from tmtp_desktop.model.errors import InputError

MAX_CELLS = 25_000_000
MAX_LINES = 100_000
MAX_TIME_OR_COST = 10**9
MAX_QUANTITY = 10**12
MAX_DECIMALS = 6
MAX_DIGITS = 15
MAX_FILE_BYTES = 2**30
MAX_TRADEOFF_POINTS = 10_000


def check_size(sources: int, destinations: int) -> None:
    """Refuse a table of this shape, before any memory is spent on it."""
    for count, noun in ((sources, "source"), (destinations, "destination")):
        if count < 1:
            raise InputError(f"A problem needs at least one {noun}.")
        if count > MAX_LINES:
            raise InputError(f"There are {count:,} {noun}s, and the limit is {MAX_LINES:,}.")
    if sources * destinations > MAX_CELLS:
        raise InputError(
            f"{sources:,} sources by {destinations:,} destinations make "
            f"{sources * destinations:,} cells, and the limit is {MAX_CELLS:,}."
        )
