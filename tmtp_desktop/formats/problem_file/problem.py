"""The `.tmtp` file: JSON with one table row to a line, so that it diffs well."""

import json
import math
import re
from collections.abc import Collection, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from tmtp_desktop.formats.problem_file.answer import answer_from_json, answer_pieces
from tmtp_desktop.formats.problem_file.json_cursor import JsonCursor
from tmtp_desktop.formats.progress import UNWATCHED, Progress
from tmtp_desktop.formats.values.number_rows import rows_as_text
from tmtp_desktop.model.arrays import Floats
from tmtp_desktop.model.decimals import plain
from tmtp_desktop.model.errors import InputError
from tmtp_desktop.model.fields import LINE_FIELDS
from tmtp_desktop.model.limits import MAX_LINES, check_size
from tmtp_desktop.model.lines import Lines
from tmtp_desktop.model.origin import Origin
from tmtp_desktop.model.problem import DETAILS, Problem, Table
from tmtp_desktop.model.side import Side
from tmtp_desktop.model.text import counted, listed, quoted

VERSION = 2
"""The newest. A problem is saved in the oldest version that holds it."""

_TABLES = tuple(table.value for table in Table)
_SIDES = tuple(side.plural for side in Side)
_REQUIRED = ("format", "version", *_SIDES, "times")
_SINCE_VERSION_2 = {"goods_unit", "starts_at", "shortage", "roads"}
_OF_ANY_VERSION = ("answer", "exercise")
"""The problem is whole without them, so a program that does not know them may leave them out."""
_REQUIRED_OF_LINE = ("name", "relation", "amount")
_CELL_TYPES = {int, float, type(None)}
_MOST_UNKNOWN_FIELDS = 100
_DEPTHS = {"roads": 2, "answer": 2, "origin": 3}
"""How far inside these fields their long lists lie."""
_LARGEST_SCALE = 1e18


def read_problem(text: str, progress: Progress = UNWATCHED, folder: Path = Path()) -> Problem:
    """The problem in the text of a `.tmtp` file that lies in `folder`. Raises `InputError`."""
    try:
        return _read(text, VERSION, progress, folder)
    except InputError:
        if found := re.search(r'"version"\s*:\s*(\d{1,9})', text[:2000] + text[-2000:]):
            # Whatever a newer version does differently, its number is the cause to report.
            _refuse_newer(version := int(found[1]))
            if 0 < version < VERSION:
                # It may have a field of its writer's own, named like one that was added later.
                with suppress(InputError):
                    return _read(text, version, progress, folder)
        raise


def _read(text: str, version: int, progress: Progress, folder: Path) -> Problem:
    fields, unknown = _read_fields(JsonCursor(text), version, progress.between(0, 0.9))
    parts = {key: fields[key] for key in (*_TABLES, *DETAILS) if key in fields}
    parts |= {
        "origin": _origin(fields.get("origin")),
        "answer": answer_from_json(fields.get("answer")),
        "is_exercise": fields.get("exercise") is True,
    }
    if "origin" in fields and not parts["origin"]:
        unknown.add("origin")
    problem = Problem.of(*(_lines(side, fields[side.plural]) for side in Side), **parts)
    if "roads" in fields:
        from tmtp_desktop.formats.problem_file.roads import with_roads  # not needed at start-up

        problem = with_roads(problem, fields["roads"], folder.resolve())
    if "answer" in fields and not problem.answer:
        problem = problem.with_notices('Left out "answer", which is not one that was saved here.')
    if not isinstance(fields.get("exercise", False), bool):
        problem = problem.with_notices('Left out "exercise", which must be true or false.')
    if not unknown:
        return problem
    names = listed([quoted(key) for key in sorted(unknown)])
    return problem.with_notices(f"Left out {names}: a problem file has no such field.")


def _origin(value: object) -> Origin | None:
    """None if it names no file. What the file held is forgotten if it is not all there."""
    match value:
        case {
            "path": str(path),
            "choices": dict(choices),
            "headings": dict(headings),
            "given": dict(given),
            "lines": [dict(), dict()] | [] as lines,
            "scale": int() | float() as scale,
            "shift": int() | float() as shift,
        } if 0 < scale < _LARGEST_SCALE and abs(shift) < _LARGEST_SCALE:
            return Origin(path, choices, headings, given, lines, scale, shift)
        case {"path": str(path), "choices": dict(choices), "headings": dict(headings)}:
            return Origin(path, choices, headings)
    return None


def _lines(side: Side, objects: list[dict[str, Any]]) -> Lines:
    names, relations, amounts = ([line[key] for line in objects] for key in _REQUIRED_OF_LINE)
    keys = set().union(*objects)
    fields = {
        each: [line.get(each.name) for line in objects] for each in LINE_FIELDS if each.name in keys
    }
    return Lines.of(side, amounts, names=names, relations=relations, fields=fields)


def _read_fields(
    cursor: JsonCursor, version: int, progress: Progress
) -> tuple[dict[str, Any], set[str]]:
    if cursor.peek() != "{":
        raise InputError(
            'This is not a problem file, which starts with {"format": "tmtp".'
            if cursor.peek()
            else "The file is empty."
        )
    fields: dict[str, Any] = {}
    unknown: set[str] = set()
    known = {*_REQUIRED, *_TABLES, *DETAILS, "roads", "origin"}
    if version == 1:
        known -= {*_SINCE_VERSION_2, "origin"}
    for key in cursor.keys():  # noqa: SIM118
        if key in _TABLES and cursor.peek() == "[":
            fields[key] = _read_table(cursor, key, progress)
        elif key in _SIDES and cursor.peek() == "[":
            fields[key] = _read_lines(cursor, Side(_SIDES.index(key)), version, unknown, progress)
        elif key not in known and key not in _OF_ANY_VERSION:
            _note_unknown(cursor, key, known, unknown)
            cursor.value()
        elif (value := cursor.large_value(_DEPTHS.get(key, 0))) is not None:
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
    if type(version) not in (int, float) or version < 1:
        raise InputError(
            f'"version" is {_as_json(version)}, and must be the number 1 or {VERSION}.'
        )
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
    cursor: JsonCursor, side: Side, version: int, unknown: set[str], progress: Progress
) -> list[dict[str, Any]]:
    known = {*_REQUIRED_OF_LINE, *(each.name for each in LINE_FIELDS if each.version <= version)}
    lines, foreign = [], {field.name for field in LINE_FIELDS if side not in field.sides}
    for index in cursor.items():
        if index % 1000 == 0:
            progress.report(cursor.share_read)
        if index == MAX_LINES:
            cursor.fail(f"there are more {side.plural} than the limit of {MAX_LINES:,}.")
        line, which = cursor.value(), f"{side.noun} {index + 1}"
        if not isinstance(line, dict):
            cursor.fail(f'{which} must be an object with "name", "relation" and "amount".')
        for key in line.keys() - known:
            _note_unknown(cursor, key, known, unknown)
            del line[key]
        for key in _REQUIRED_OF_LINE:
            if key not in line:
                cursor.fail(f'{which} has no "{key}". Add it.')
        for key, value in line.items():
            if key not in ("name", "relation") and type(value) not in _CELL_TYPES:
                cursor.fail(f'the "{key}" of {which} is {_as_json(value)}. Write a number.')
            if isinstance(value, list | dict):
                cursor.fail(f'the "{key}" of {which} must be text.')
        for key in foreign.intersection(line):
            if line[key] is not None:
                cursor.fail(f'{which} has a "{key}", which only a {side.other.noun} can have.')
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
        file.writelines(_pieces(problem, progress, path.parent))


def _pieces(problem: Problem, progress: Progress, folder: Path) -> Iterator[str]:
    details = {key: value for key in DETAILS if (value := getattr(problem, key))}
    if start := problem.starts_at:
        details["starts_at"] = start.isoformat(timespec="seconds" if start.second else "minutes")
    if problem.is_exercise:
        details["exercise"] = True
    if problem.origin:
        details["origin"] = vars(problem.origin)
    if problem.roads:
        from tmtp_desktop.formats.problem_file.roads import roads_to_json

        details["roads"] = roads_to_json(problem, folder)
    versions = [field.version for side in Side for field in problem.lines(side).fields]
    version = max([2 if _SINCE_VERSION_2 & details.keys() else 1, *versions])
    yield f'{{\n "format": "tmtp",\n "version": {version}'
    for key, value in details.items():
        yield f',\n "{key}": {json.dumps(value, ensure_ascii=False)}'
    for side in Side:
        lines = ",\n  ".join(_line_objects(problem.lines(side)))
        yield f',\n "{side.plural}": [\n  {lines}\n ]'
    tables = problem.tables()
    for index, (table, values) in enumerate(tables.items()):
        yield f',\n "{table}": ['
        for part in progress.part(index, len(tables)).chunks(*values.shape):
            rows = "],\n  [".join(rows_as_text(values[part], ", ", "null"))
            yield f"{',' if part.start else ''}\n  [{rows}]"
        yield "\n ]"
    if problem.answer:
        yield from (',\n "answer": {', *answer_pieces(problem.answer), "\n }")
    yield "\n}\n"


def _line_objects(lines: Lines) -> Iterator[str]:
    encode = json.JSONEncoder(ensure_ascii=False).encode
    for line, (name, amount) in enumerate(zip(lines.names, lines.amounts, strict=True)):
        fields: dict[str, Any] = {"name": name, "relation": lines.relations[line].value}
        fields["amount"] = None if math.isnan(amount) else plain(amount)
        for field, values in lines.fields.items():
            if not math.isnan(value := values[line]):
                fields[field.name] = plain(value)
        yield encode(fields)
