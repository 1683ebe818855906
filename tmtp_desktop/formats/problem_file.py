"""The `.tmtp` file: JSON with one table row to a line, so that it diffs well."""

import json
import math
import re
from collections.abc import Collection, Iterator
from pathlib import Path
from typing import Any

import numpy as np

from tmtp_desktop.formats.json_cursor import JsonCursor
from tmtp_desktop.formats.number_rows import rows_as_text
from tmtp_desktop.formats.progress import UNWATCHED, Progress
from tmtp_desktop.model.arrays import Floats
from tmtp_desktop.model.decimals import plain
from tmtp_desktop.model.errors import InputError
from tmtp_desktop.model.limits import MAX_LINES, check_size
from tmtp_desktop.model.lines import Lines, Side
from tmtp_desktop.model.problem import Problem, Table
from tmtp_desktop.model.text import counted, listed, quoted

VERSION = 1

_TABLES = tuple(table.value for table in Table)
_SIDES = tuple(side.plural for side in Side)
_REQUIRED = ("format", "version", *_SIDES, "times")
_FIELDS = {*_REQUIRED, *_TABLES, "title", "time_unit"}
_REQUIRED_OF_LINE = ("name", "relation", "amount")
_FIELDS_OF_LINE = {*_REQUIRED_OF_LINE, "vehicle_load"}
_CELL_TYPES = {int, float, type(None)}
_MOST_UNKNOWN_FIELDS = 100


def read_problem(text: str, progress: Progress = UNWATCHED) -> Problem:
    """The problem in the text of a `.tmtp` file. Raises `InputError`."""
    try:
        fields, unknown = _read_fields(JsonCursor(text), progress.between(0, 0.9))
    except InputError:
        # Whatever a newer version does differently, its number is the cause to report.
        if found := re.search(r'"version"\s*:\s*(\d{1,9})', text[:2000] + text[-2000:]):
            _refuse_newer(int(found[1]))
        raise
    sources, destinations = fields["sources"], fields["destinations"]
    problem = Problem.from_arrays(
        supply=[line["amount"] for line in sources],
        demand=[line["amount"] for line in destinations],
        supply_relations=[line["relation"] for line in sources],
        demand_relations=[line["relation"] for line in destinations],
        source_names=[line["name"] for line in sources],
        destination_names=[line["name"] for line in destinations],
        vehicle_loads=[line.get("vehicle_load") for line in sources],
        **{key: fields[key] for key in (*_TABLES, "title", "time_unit") if key in fields},
    )
    if not unknown:
        return problem
    names = listed([quoted(key) for key in sorted(unknown)])
    return problem.with_notices(f"Left out {names}: a problem file has no such field.")


def _read_fields(cursor: JsonCursor, progress: Progress) -> tuple[dict[str, Any], set[str]]:
    if cursor.peek() != "{":
        raise InputError(
            'This is not a problem file, which starts with {"format": "tmtp".'
            if cursor.peek()
            else "The file is empty."
        )
    fields: dict[str, Any] = {}
    unknown: set[str] = set()
    for key in cursor.keys():  # noqa: SIM118
        if key in _TABLES and cursor.peek() == "[":
            fields[key] = _read_table(cursor, key, progress)
        elif key in _SIDES and cursor.peek() == "[":
            fields[key] = _read_lines(cursor, Side(_SIDES.index(key)), unknown, progress)
        elif key not in _FIELDS:
            _note_unknown(cursor, key, _FIELDS, unknown)
            cursor.value()
        elif (value := cursor.value()) is not None:
            if key in (*_TABLES, *_SIDES):
                cursor.fail(f'"{key}" must be a list.')
            fields[key] = value
    cursor.finish()
    _check_header(fields)
    return fields, unknown


def _check_header(fields: dict[str, Any]) -> None:
    if fields.get("format") != "tmtp":
        raise InputError('This is not a problem file: it lacks "format": "tmtp".')
    version = fields.get("version", VERSION)
    if type(version) not in (int, float) or version < VERSION:
        raise InputError(f'"version" is {_as_json(version)}, and must be the number {VERSION}.')
    _refuse_newer(version)
    for key in _REQUIRED:
        if key not in fields:
            raise InputError(f'The field "{key}" is missing. Every problem file needs it.')


def _refuse_newer(version: float) -> None:
    if version > VERSION:
        raise InputError(
            f"This file has version {version} of the format, which is newer than this program "
            f"reads (version {VERSION}). Open it with a newer TMTP Desktop."
        )


def _note_unknown(cursor: JsonCursor, key: str, known: Collection[str], unknown: set[str]) -> None:
    """A stranger's field is passed over, but a misspelt one would change the answer."""
    if key in unknown:
        return
    import difflib  # here, because it would slow the program's start

    if meant := difflib.get_close_matches(key[:40].lower(), known, 1, cutoff=0.75):
        cursor.fail(f'there is no field {quoted(key)}. Did you mean "{meant[0]}"?')
    unknown.add(key)
    if len(unknown) > _MOST_UNKNOWN_FIELDS:
        cursor.fail("this is not a problem file: its fields are unknown.")


def _read_lines(
    cursor: JsonCursor, side: Side, unknown: set[str], progress: Progress
) -> list[dict[str, Any]]:
    lines = []
    for index in cursor.items():
        if index % 1000 == 0:
            progress.report(cursor.share_read)
        if index == MAX_LINES:
            cursor.fail(f"there are more {side.plural} than the limit of {MAX_LINES:,}.")
        line, which = cursor.value(), f"{side.noun} {index + 1}"
        if not isinstance(line, dict):
            cursor.fail(f'{which} must be an object with "name", "relation" and "amount".')
        for key in line.keys() - _FIELDS_OF_LINE:
            _note_unknown(cursor, key, _FIELDS_OF_LINE, unknown)
            del line[key]
        for key in _REQUIRED_OF_LINE:
            if key not in line:
                cursor.fail(f'{which} has no "{key}". Add it.')
        for key, value in line.items():
            if key in ("amount", "vehicle_load") and type(value) not in _CELL_TYPES:
                cursor.fail(f'the "{key}" of {which} is {_as_json(value)}. Write a number.')
            if isinstance(value, list | dict):
                cursor.fail(f'the "{key}" of {which} must be text.')
        if side is Side.DESTINATIONS and line.get("vehicle_load") is not None:
            cursor.fail(f'{which} has a "vehicle_load", which only a source can have.')
        lines.append(line)
    return lines


def _read_table(cursor: JsonCursor, key: str, progress: Progress) -> Floats:
    rows: list[Floats] = []
    for index in cursor.items():
        progress.report(cursor.share_read)
        row, which = cursor.value(), f'row {index + 1} of "{key}"'
        if not isinstance(row, list):
            cursor.fail(f"{which} must be a list of numbers.")
        if rows and len(row) != len(rows[0]):
            cursor.fail(
                f"{which} has {counted(len(row), 'value')}, and row 1 has {len(rows[0]):,}. "
                "Give every row one for each destination."
            )
        check_size(index + 1, len(row))
        if not set(map(type, row)) <= _CELL_TYPES:
            column = next(at for at, cell in enumerate(row) if type(cell) not in _CELL_TYPES)
            cursor.fail(
                f"{which} has {_as_json(row[column])} in column {column + 1}. "
                "Write a number, or null for an empty cell."
            )
        try:
            rows.append(np.array(row, dtype=np.float64))
        except OverflowError:
            cursor.fail(f"{which} has a number with far too many digits.")
    return np.stack(rows) if rows else np.empty((0, 0))


def _as_json(value: object) -> str:
    if isinstance(value, list | dict):
        return "a list" if isinstance(value, list) else "an object"
    return f"the text {quoted(value)}" if isinstance(value, str) else json.dumps(value)


def write_problem(problem: Problem, path: Path, progress: Progress) -> None:
    with path.open("w", encoding="utf-8", newline="\n") as file:
        file.writelines(_pieces(problem, progress))


def _pieces(problem: Problem, progress: Progress) -> Iterator[str]:
    yield f'{{\n "format": "tmtp",\n "version": {VERSION}'
    for key, text in (("title", problem.title), ("time_unit", problem.time_unit)):
        if text:
            yield f',\n "{key}": {json.dumps(text, ensure_ascii=False)}'
    for side in Side:
        lines = ",\n  ".join(_line_objects(problem.lines(side)))
        yield f',\n "{side.plural}": [\n  {lines}\n ]'
    tables = {table: values for table in Table if (values := problem.table(table)) is not None}
    for index, (table, values) in enumerate(tables.items()):
        yield f',\n "{table}": ['
        for part in progress.part(index, len(tables)).chunks(*values.shape):
            rows = "],\n  [".join(rows_as_text(values[part], ", ", "null"))
            yield f"{',' if part.start else ''}\n  [{rows}]"
        yield "\n ]"
    yield "\n}\n"


def _line_objects(lines: Lines) -> Iterator[str]:
    encode = json.JSONEncoder(ensure_ascii=False).encode
    for name, relation, amount, load in zip(
        lines.names, lines.relations, lines.amounts, lines.vehicle_loads, strict=True
    ):
        fields: dict[str, Any] = {"name": name, "relation": relation.value}
        fields["amount"] = None if math.isnan(amount) else plain(amount)
        if not math.isnan(load):
            fields["vehicle_load"] = plain(load)
        yield encode(fields)
