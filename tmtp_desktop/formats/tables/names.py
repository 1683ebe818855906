"""Names as other people write them: blank, repeated, or spelt a little differently."""

import re
import unicodedata
from collections.abc import Sequence

from tmtp_desktop.model.lines import Side
from tmtp_desktop.model.text import counted, listed, quoted

_WHOLE_NUMBER = re.compile(r"0*(\d+?)(?:\.0)?")


def unique_names(side: Side, names: Sequence[str]) -> tuple[list[str], list[str]]:
    """The names with none blank or repeated, and notices of those that changed."""
    taken, copies = set(names), dict[str, int]()
    unique, filled, renamed = list[str](), list[str](), list[str]()
    for index, name in enumerate(names):
        new = name
        if not name.strip() or name in copies:
            new = stem = name if name.strip() else side.default_name(index)
            while new in taken:
                copies[stem] = copies.get(stem, 1) + 1
                new = f"{stem} ({copies[stem]})"
            taken.add(new)
            (renamed if name.strip() else filled).append(quoted(new))
        copies.setdefault(name, 1)
        unique.append(new)
    notices = [
        f"{counted(len(changed), side.noun)} had a {fault} name, and became {listed(changed)}."
        for fault, changed in (("blank", filled), ("repeated", renamed))
        if changed
    ]
    return unique, notices


def loose(name: str) -> str:
    """A name without what two files may differ in: case, spacing, and the zeros around an id."""
    text = " ".join(unicodedata.normalize("NFKC", name).casefold().split())
    match = _WHOLE_NUMBER.fullmatch(text) if len(text) < 40 else None
    return match[1] if match else text


class NameIndex:
    """Finds a name's position: as written, or else loosely if that leaves no doubt."""

    def __init__(self, names: Sequence[str]) -> None:
        self._exact = {name: position for position, name in enumerate(names)}
        self._loose: dict[str, int | None] = {}
        for name, position in self._exact.items():
            key = loose(name)
            self._loose[key] = None if key in self._loose else position

    def __len__(self) -> int:
        return len(self._exact)

    def find(self, name: str) -> int | None:
        position = self._exact.get(name)
        return self._loose.get(loose(name)) if position is None else position
