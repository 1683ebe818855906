"""Walking JSON one small value at a time.

`json.loads` would hold the interpreter lock for a whole file, and build all of it in memory before
any limit could be checked.
"""

import json
import re
from collections.abc import Iterator
from typing import Any, NoReturn

from tmtp_desktop.model.errors import InputError
from tmtp_desktop.model.text import quoted

_SPACE = re.compile(r"[ \t\r\n]*")
_LARGEST_VALUE = 2**22  # characters: room for the longest row that the limits allow


class JsonCursor:
    """A position in JSON text. Errors name its line and column."""

    def __init__(self, text: str) -> None:
        self._text = text
        self._position = 0
        self._decoder = json.JSONDecoder(
            parse_constant=self._refuse_constant, object_pairs_hook=self._without_repeats
        )

    @property
    def share_read(self) -> float:
        return self._position / max(1, len(self._text))

    def peek(self) -> str:
        """The next character that is not white space, or nothing at the end."""
        if space := _SPACE.match(self._text, self._position):
            self._position = space.end()
        return self._text[self._position : self._position + 1]

    def keys(self) -> Iterator[str]:
        """Enter an object. The caller reads one value after each key."""
        seen = set()
        for _ in self._members("{", "}"):
            if self.peek() != '"':
                self._expected("a field name in double quotes")
            key = self.value()
            if key in seen:
                self._refuse_repeat(key)
            seen.add(key)
            self._take(":")
            yield key

    def items(self) -> Iterator[int]:
        """Enter a list. The caller reads one value after each index."""
        return self._members("[", "]")

    def value(self) -> Any:
        """The next value, which must be no larger than a row of a table."""
        is_list, start = self.peek() == "[", self._position
        likely_end = self._text.find("]", start, start + _LARGEST_VALUE) if is_list else start
        size = max(0, likely_end - start) + 400
        while True:
            try:
                value, length = self._decoder.raw_decode(self._text[start : start + size])
            except json.JSONDecodeError as error:
                if start + size >= len(self._text) or size >= _LARGEST_VALUE:
                    self._refuse_syntax(error, size)
                size = min(size * 16, _LARGEST_VALUE)
            except RecursionError:
                self.fail("lists are nested too deeply for a problem file.")
            except InputError:
                raise
            except ValueError:
                self.fail("a number has far too many digits.")
            else:
                if length < size:
                    self._position += length
                    return value
                size *= 16  # a long number reads well wherever it is cut

    def large_value(self, depth: int) -> Any:
        """The next value, of any size if the parts that lie `depth` levels inside it are small."""
        if depth and self.peek() == "{":
            return {key: self.large_value(depth - 1) for key in self.keys()}
        if depth and self.peek() == "[":
            return [self.large_value(depth - 1) for _ in self.items()]
        return self.value()

    def finish(self) -> None:
        if self.peek():
            self.fail("there is more text after the end of the problem. Remove it.")

    def fail(self, cause: str) -> NoReturn:
        line = self._text.count("\n", 0, self._position) + 1
        column = self._position - self._text.rfind("\n", 0, self._position)
        raise InputError(f"Line {line}, column {column}: {cause}") from None

    def _members(self, opening: str, closing: str) -> Iterator[int]:
        self._take(opening)
        index = 0
        while self.peek() != closing:
            if index:
                if self.peek() != ",":
                    self._expected(f"a comma or {closing}")
                self._position += 1
            yield index
            index += 1
        self._position += 1

    def _take(self, character: str) -> None:
        if self.peek() != character:
            self._expected(f'"{character}"')
        self._position += 1

    def _expected(self, what: str) -> NoReturn:
        if not self.peek():
            self.fail("the file ends too early. It may have been cut short.")
        self.fail(f"expected {what}, and found {quoted(self.peek())}.")

    def _refuse_syntax(self, error: json.JSONDecodeError, size: int) -> NoReturn:
        if self._position + size < len(self._text) and error.pos > size - 400:
            self.fail("this value is larger than the limits of a problem allow.")
        self._position += error.pos
        if error.msg.startswith("Expecting"):
            self._expected(error.msg.removeprefix("Expecting ").replace("value", "a value"))
        self.fail(f"this is not valid JSON ({error.msg.removesuffix(' at').lower()}).")

    def _refuse_constant(self, name: str) -> NoReturn:
        self._position = self._text.find(name, self._position)
        self.fail(f"{name} is not a finite number. Write null for an empty cell.")

    def _refuse_repeat(self, key: str) -> NoReturn:
        self.fail(f"the field {quoted(key)} is given twice. Remove one.")

    def _without_repeats(self, pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        fields = {}
        for key, value in pairs:
            if key in fields:
                self._refuse_repeat(key)
            fields[key] = value
        return fields
