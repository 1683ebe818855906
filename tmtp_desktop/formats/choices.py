"""All that a user can say about how a table or a list is read, and the questions that ask for it.

Each choice is declared once. It is a keyword of `load`, a flag of the command line, what the
import dialog sets, and what a problem remembers of its origin.
"""

import codecs
import math
import os
import shlex
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from functools import partial
from numbers import Real
from typing import Any, NamedTuple

from tmtp_desktop.formats.disk import FilePath, check_path
from tmtp_desktop.formats.values.numbers import parse_number
from tmtp_desktop.model.errors import InputError
from tmtp_desktop.model.problem import UNIT_NAMES
from tmtp_desktop.model.roads import VehicleKind
from tmtp_desktop.model.text import quoted

_MOST_ANSWERS_SHOWN = 12
MOST_ALTERNATIVES = _MOST_ANSWERS_SHOWN - 1
"""This many leave room for a last answer, such as "None of them"."""


def _text(value: object) -> str:
    if not isinstance(value, str):
        raise InputError("Give it as text.")
    return value


def _texts(value: object) -> tuple[str, ...]:
    return tuple(map(_text, value if isinstance(value, list | tuple) else [value]))


def _pairs(value: object) -> dict[str, str]:
    if isinstance(value, Mapping):
        return {_text(key): _text(each) for key, each in value.items()}
    if not all("=" in text for text in _texts(value)):
        raise InputError("Write = between its two parts.")
    return {key.strip(): each.strip() for key, each in (t.split("=", 1) for t in _texts(value))}


def _path(value: Any) -> str:
    check_path(value)
    return str(os.fspath(value))


def _time(value: object) -> float:
    if not isinstance(value, Real) or not 0 <= float(value) <= math.inf:
        raise InputError("Give a time of 0 or more.")
    return float(value)


def _encoding(value: object) -> str:
    try:
        "x".encode(name := codecs.lookup(_text(value)).name)
    except (LookupError, ValueError):
        raise InputError("Give one such as utf-8, cp1252 or gbk.") from None
    return name


def _word(words: Sequence[str], value: object) -> str:
    if value not in words:
        raise InputError(f"Choose from {', '.join(words)}.")
    return str(value)


def _choice(metavar: str, help: str, check: Callable[[Any], Any] = _text) -> Any:
    about = {"metavar": metavar, "help": help, "check": check}
    if check in (_pairs, _texts):
        return field(default_factory=dict if check is _pairs else tuple, metadata=about)
    return field(default=False if check is bool else None, metadata=about)


def _one_of(words: str, help: str) -> Any:
    return _choice(words, help, partial(_word, words.split("|")))


@dataclass(frozen=True)
class Choices:
    """What is left out is worked out from the cells, or asked. Change it with `updated`."""

    sheet: str | None = _choice("NAME", "the sheet with the times, or with the places")
    supply: str | None = _choice("FILE", "a list of sources: their amounts, or the places", _path)
    demand: str | None = _choice("FILE", "the same for destinations", _path)
    column: Mapping[str, str] = _choice("HEADING=ROLE", "in a list, such as Crates=amount", _pairs)
    layout: str | None = _one_of("rows|columns|list", "where the sources are, or one route a row")
    cells: Mapping[str, str] = _choice("ROLE=RANGE", "such as times=B2:E4 or supply=none", _pairs)
    swap: bool = _choice("", "take sources for destinations, and the reverse", bool)
    source: tuple[str, ...] = _choice(
        "NAME", "a source, in a table or a list of all places", _texts
    )
    only: Mapping[str, str] = _choice("COLUMN=VALUE", "read only these rows of a list", _pairs)
    repeats: str | None = _one_of("fastest|mean|slowest", "what to keep of a route listed twice")
    add_up: bool = _choice("", "add up the amounts of a place that has several rows", bool)
    spellings: str | None = _one_of("join|keep", "names in a list that differ only in punctuation")
    skip_hidden: bool = _choice("", "leave out hidden rows and columns", bool)
    correct: Mapping[str, str] = _choice("CELL=TEXT", "read a cell as if it held this", _pairs)
    no_route: tuple[str, ...] = _choice("TEXT", "read such times as no route", _texts)
    no_route_from: float | None = _choice("N", "read times of N or more as no route", _time)
    zero: str | None = _one_of("time|no-route", "what 0 between two different places means")
    dash: str | None = _one_of("zero|no-limit", "what a dash among the capacities means")
    mirror: bool = _choice("", "fill the empty triangle with the way back", bool)
    time_unit: str | None = _one_of("|".join([*UNIT_NAMES, "none"]), "the unit of plain times")
    decimal: str | None = _one_of("point|comma", "the mark before decimals")
    encoding: str | None = _choice("NAME", "the encoding of a text file, such as gbk", _encoding)
    skip_sheet: tuple[str, ...] = _choice("NAME", "leave out that sheet of places", _texts)
    utm_zone: str | None = _choice("ZONE", "of a list's eastings and northings, such as 35S")
    place: Mapping[str, str] = _choice("NAME=LAT,LON", "put a listed place there", _pairs)
    look_up: bool = _choice("", "find places without coordinates by name, in the roads", bool)
    skip_unplaced: bool = _choice("", "leave out, and name, places without coordinates", bool)

    def updated(self, changes: Mapping[str, Any]) -> "Choices":
        """Pairs and texts are added to the old ones, and None resets. Raises `InputError`."""
        checks = {each.name: each.metadata["check"] for each in fields(self)}
        new = {}
        for name, value in changes.items():
            if name not in checks:
                raise InputError(f"{quoted(name)} is not a choice of how to read a table.")
            old = getattr(self, name)
            try:
                new[name] = getattr(UNCHOSEN, name) if value is None else checks[name](value)
            except InputError as error:
                noun = name.replace("_", " ").capitalize()
                raise InputError(f"{noun} cannot be {quoted(value)}. {error}") from None
            if value is not None and isinstance(old, dict | tuple):
                new[name] = _joined(old, new[name])
        return replace(self, **new)

    def made(self) -> dict[str, Any]:
        """Those that differ from the default, as `updated` takes them."""
        return {name: each for name, each in vars(self).items() if each != getattr(UNCHOSEN, name)}

    def refuse_all_but(self, useful: Collection[str], subject: str) -> None:
        """Raises `InputError` for a choice that would do nothing to `subject`, a kind of file."""
        for flag in FLAGS:
            if flag.keyword in self.made() and flag.keyword not in useful:
                raise InputError(f"{flag.name} does nothing for {subject}. Leave it out.")


def _joined(old: Any, new: Any) -> Any:
    """New pairs come last, as they overrule others that speak of the same column."""
    if isinstance(old, tuple):
        return old + new
    return {key: each for key, each in old.items() if key not in new} | new


UNCHOSEN = Choices()
FOR_PLACES_ONLY = frozenset({"skip_sheet", "utm_zone", "place", "look_up", "skip_unplaced"})


class TravelOptions(NamedTuple):
    """How times are computed for places: the flags of the same names, as they were typed."""

    roads: FilePath | None = None
    vehicle: str | None = None
    close: Sequence[str] = ()
    speed: str | float | None = None
    avoid_ferries: bool = False

    @classmethod
    def of(cls, keywords: Mapping[str, Any]) -> "TravelOptions":
        """Of those keywords that are its own. Raises `InputError`."""
        given = cls(**{key: keywords[key] for key in cls._fields if keywords.get(key) is not None})
        return given._replace(
            roads=given.roads and _path(given.roads),
            vehicle=given.vehicle and _word([*VehicleKind], given.vehicle),
            close=_texts(given.close),
        )


class Flag(NamedTuple):
    """A choice on the command line. Without a `metavar` it is a switch."""

    keyword: str
    metavar: str
    help: str
    repeats: bool

    @property
    def name(self) -> str:
        return "--" + self.keyword.replace("_", "-")

    def value(self, typed: Any) -> Any:
        """What `load` takes for what was typed. Raises `InputError`."""
        if self.metavar != "N" or typed is None:
            return typed
        try:
            return _time(parse_number(typed))
        except InputError:
            raise InputError(f"{self.name} is {quoted(typed)}. Give a time of 0 or more.") from None


FLAGS = tuple(
    Flag(each.name, about["metavar"], about["help"], about["check"] in (_pairs, _texts))
    for each in fields(Choices)
    for about in [each.metadata]
)


class Answer(NamedTuple):
    """One way to read on: what it is called, the choices that pick it, and what speaks for it."""

    label: str
    choices: Mapping[str, Any]
    reason: str = ""

    @property
    def flags(self) -> str:
        return " ".join(
            flag.name + value
            for flag in FLAGS
            if flag.keyword in self.choices
            for value in _flag_values(self.choices[flag.keyword])
        )


def _flag_values(value: Any) -> Iterator[str]:
    if value is True:
        yield ""
        return
    pairs = [f"{a}={b}" for a, b in value.items()] if isinstance(value, Mapping) else None
    for text in pairs or _texts(f"{value:.15g}" if isinstance(value, float) else value):
        # Double quotation marks work in every shell, and after a space -1 would pass for a flag.
        word = shlex.quote(text)
        if word != text and not {*text} & {*'"$`\\!'}:
            word = f'"{text}"'
        yield f"={word}" if text.startswith("-") else f" {word}"


class Question(InputError):
    """The cells can be read in several ways. As text, it lists each with the flags that pick it."""

    def __init__(self, text: str, answers: Sequence[Answer] = ()) -> None:
        super().__init__(text)
        self.answers = tuple(answers[:_MOST_ANSWERS_SHOWN])

    @property
    def text(self) -> str:
        return str(self.args[0])

    def __str__(self) -> str:
        lines = (
            f"  {each.flags}   {each.label}{f' ({each.reason})' if each.reason else ''}"
            for each in self.answers
        )
        return "\n".join([self.text, *lines])
