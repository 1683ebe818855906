"""XML from anywhere, as a tree of limited size. KML and GPX are read from it."""

import codecs
import re
from collections import Counter
from collections.abc import Iterable
from pathlib import Path
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from tmtp_desktop.model.errors import InputError
from tmtp_desktop.model.text import quoted

MAX_BYTES = 50 * 2**20
MAX_ELEMENTS = 2_000_000  # each takes memory, however few its bytes
MAX_DEPTH = 100
_DECLARED = re.compile(rb"""\s*<\?xml[^>]*encoding\s*=\s*["'](?!utf)([\w.-]+)""", re.IGNORECASE)
_SAVE_LESS = "Export only the places that you need, or save it as a GeoPackage."


def read_tree(path: Path) -> Element:
    """Tags lose their prefixes, since programs differ in their namespaces or leave them out."""
    if path.stat().st_size > MAX_BYTES:
        raise InputError(
            f"It has more than {MAX_BYTES >> 20} MB, which is the limit for KML and GPX. "
            + _SAVE_LESS
        )
    builder, parser = _LimitedBuilder(), expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler = builder.start, builder.end
    parser.CharacterDataHandler = builder.tree.data
    parser.StartDoctypeDeclHandler = _refuse_declarations
    text = _decoded(path.read_bytes())
    start = text.index("<") if "<" in text else 0  # expat allows no blank line before the first tag
    try:
        parser.Parse(text[start:], True)
    except expat.ExpatError as error:
        line = error.lineno + text.count("\n", 0, start)
        raise InputError(f"It is damaged or cut short at line {line:,}. Export it again.") from None
    return builder.tree.close()


def text_of(element: Element | None) -> str:
    return "" if element is None else " ".join("".join(element.itertext()).split())


def properties_of(fields: Iterable[tuple[str, str]]) -> dict[str, str]:
    """From headings and values. A heading that comes again with another value is numbered."""
    properties, seen = {}, Counter[str]()
    for heading, value in dict.fromkeys(fields):
        if heading and value:
            seen[heading] += 1
            properties[heading if seen[heading] == 1 else f"{heading} {seen[heading]}"] = value
    return properties


class _LimitedBuilder:
    def __init__(self) -> None:
        self.tree = TreeBuilder()
        self._depth = self._count = 0

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        self._depth += 1
        self._count += 1
        if self._depth > MAX_DEPTH:
            raise InputError(
                f"Its elements are nested more than {MAX_DEPTH} deep, which is the limit. "
                "Export it again, with fewer folders inside one another."
            )
        if self._count > MAX_ELEMENTS:
            raise InputError(
                f"It has more than {MAX_ELEMENTS:,} elements, which is the limit. {_SAVE_LESS}"
            )
        self.tree.start(tag.rpartition(":")[2], attributes)

    def end(self, tag: str) -> None:
        self._depth -= 1
        self.tree.end(tag.rpartition(":")[2])


def _refuse_declarations(_name: str, address: str | None, _id: str | None, has_own: int) -> None:
    """An entity can swell a small file without bound, or stand for another file."""
    if address or has_own:
        raise InputError(
            "Its DOCTYPE declares entities or other rules, which are not read. "
            "Export it again from a map program."
        )


def _decoded(data: bytes) -> str:
    """Done here because expat knows no encoding of Chinese, Japanese or Korean."""
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encoding = "UTF-16"
    else:
        # A declaration that can be read as ASCII is not in UTF-16, whatever it says.
        encoding = found[1].decode() if (found := _DECLARED.match(data[:200])) else "UTF-8"
    try:
        return data.decode(encoding)
    except (LookupError, UnicodeError):
        raise InputError(
            f"Its text cannot be read as {quoted(encoding)}. Export it again in UTF-8."
        ) from None
