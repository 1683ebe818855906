"""The one way that names are matched, whether typed, pasted or imported."""

import re
import unicodedata
from collections.abc import Sequence
from functools import cached_property

_WHOLE_NUMBER = re.compile(r"0*(\d+?)(?:\.0)?")
_STROKED = str.maketrans("łøđħı", "lodhi")
_APOSTROPHES = "ʹʻʼʾʿ"  # those that Unicode counts as letters
_GAP_OUTSIDE_NUMBERS = re.compile(r"(?<!\d) | (?!\d)")


def caseless(name: str) -> str:
    """A name without its case and spacing."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def loose(name: str) -> str:
    """A name without case, spacing, accents, and the zeros that spreadsheets take off an id."""
    text = _plain(name)
    match = _WHOLE_NUMBER.fullmatch(text) if len(text) < 40 else None
    return match[1] if match else text


def letters_of(name: str) -> str:
    """A name without case, accents, spacing and punctuation, on which two maps seldom agree.

    Numbers stay apart, so that `Ward 1-2` is not `Ward 12`.
    """
    spaced = "".join(
        letter if unicodedata.category(letter)[0] in "LMN" and letter not in _APOSTROPHES else " "
        for letter in _plain(name)
    )
    return _GAP_OUTSIDE_NUMBERS.sub("", " ".join(spaced.split()))


def _plain(name: str) -> str:
    if (text := caseless(name)).isascii():
        return text
    letters = unicodedata.normalize("NFKD", text).translate(_STROKED)
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


class NameIndex:
    """Finds names as written, then `caseless`, then `loose`, but never one that fits two."""

    def __init__(self, names: Sequence[str]) -> None:
        self.names = names
        self._exact = {name: position for position, name in enumerate(names)}

    def find(self, name: str) -> int | None:
        if name in self._exact:
            return self._exact[name]
        found = self._by_loose.get(loose(name), [])
        if len(found) > 1:
            found = [at for at in found if caseless(self.names[at]) == caseless(name)]
        return found[0] if len(found) == 1 else None

    def containing(self, text: str) -> list[int]:
        """The names that hold `text`, loosely and in their order: for a search box."""
        wanted = _plain(text)
        holding = (at for at, name in enumerate(self._plain_names) if wanted in name)
        return sorted({*holding, *self._by_loose.get(loose(text), [])})

    @cached_property
    def _plain_names(self) -> list[str]:
        return [_plain(name) for name in self.names]

    @cached_property
    def _by_loose(self) -> dict[str, list[int]]:
        positions: dict[str, list[int]] = {}
        for name, position in self._exact.items():
            positions.setdefault(loose(name), []).append(position)
        return positions
