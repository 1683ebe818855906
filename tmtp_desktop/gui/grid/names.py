"""Find sources and destinations by their names, whatever the case and the accents."""

import unicodedata
from collections import Counter
from collections.abc import Sequence
from functools import lru_cache

from tmtp_desktop.model.errors import InputError
from tmtp_desktop.model.lines import Lines, Side
from tmtp_desktop.model.problem import Problem
from tmtp_desktop.model.text import quoted


class NameIndex:
    """Whole names. Case and accents count only where they tell two lines apart."""

    def __init__(self, lines: Lines) -> None:
        self._side = lines.side
        self._exact = {name: line for line, name in enumerate(lines.names)}
        folded = _folded_names(lines.names)
        uses = Counter(folded)
        self._folded = {name: line for line, name in enumerate(folded) if uses[name] == 1}

    def get(self, name: str) -> int | None:
        return self._exact[name] if name in self._exact else self._folded.get(_folded(name))

    def line(self, name: str) -> int:
        if (line := self.get(name)) is None:
            raise unknown_name(self._side, name)
        return line


def unknown_name(side: Side, name: str) -> InputError:
    return InputError(
        f"No {side.noun} is named {quoted(name)}. Mend the name, or add it on the Times tab."
    )


def matching_lines(problem: Problem, text: str) -> list[tuple[Side, int]]:
    """Lines whose names hold `text`. Whole names come first."""
    wanted = _folded(text)
    matches = [
        (name != wanted, side, line)
        for side in Side
        for line, name in enumerate(_folded_names(problem.lines(side).names))
        if wanted in name
    ]
    return [(side, line) for _, side, line in sorted(matches)]


def _folded(text: str) -> str:
    text = " ".join(text.casefold().split())
    if text.isascii():
        return text
    letters = unicodedata.normalize("NFKD", text)
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


@lru_cache(maxsize=len(Side))
def _folded_names(names: Sequence[str]) -> list[str]:
    return [_folded(name) for name in names]
