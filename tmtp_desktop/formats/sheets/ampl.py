"""The data of an AMPL or GNU MathProg model, laid out as a table or a list for each parameter."""

import re
from collections.abc import Iterator

from tmtp_desktop.model.errors import InputError

Rows = list[list[str]]

_DATA = re.compile(r"^\s*(?:param|set)\b[^;]*?:=", re.MULTILINE)
_COMMENT = re.compile(r"#.*|/\*(?s:.*?)\*/")
_TOKEN = re.compile(r""""[^"]*"|'[^']*'|:=|\(tr\)|[:\[\]]|[^\s,:\[\]]+""")
_LONGEST_TEXT = 2**24


def is_ampl(text: str) -> bool:
    return len(text) <= _LONGEST_TEXT and ":=" in text and bool(_DATA.search(text[:100_000]))


def ampl_tables(text: str) -> str:
    """Text with tabs between cells. Raises `InputError` for what is no table or list."""
    data = re.split(r"\bdata\s*;", _COMMENT.sub("", text))[-1]
    statements = (each.strip() for each in data.split(";"))
    tables = [
        table
        for statement in statements
        if re.match(r"param\b", statement) and ":=" in statement
        for table in _tables(statement.removeprefix("param"))
    ]
    if not any(len(rows[0]) > 2 for rows in tables):
        raise _refusal("no parameter has a value for each source and destination")
    return "\n".join("".join("\t".join(row) + "\n" for row in rows) for rows in tables)


def _tables(statement: str) -> Iterator[Rows]:
    head, body = statement.split(":=", 1)
    words, values = _tokens(head), _tokens(body)
    if not words or len(values) < 2 or "{" in head:
        return  # a single number, or a formula of the model
    name = next((word for word in words if word != ":"), "")
    if "[" in words or "[" in values:
        raise _refusal(f"{name} is given in slices, as for several goods or periods")
    default = words[words.index("default") + 1 :][:1] if "default" in words else []
    values = [default[0] if value == "." and default else value for value in values]
    values = ["" if value == "." else value for value in values]
    if words[0] != ":" and ":" in words:
        rows = _matrix(name, [*words[words.index(":") :], ":=", *values])
        yield [list(row) for row in zip(*rows, strict=True)] if "(tr)" in words else rows
        return
    names = words[len(words) - words[::-1].index(":") :] if ":" in words else [name]
    keys = _key_count(name, body, len(names))
    rows = _cut(name, values, keys + len(names))
    if keys == 2 and default and len(rows) < len({r[0] for r in rows}) * len({r[1] for r in rows}):
        raise _refusal(f"{name} leaves some routes to its default")
    if keys == 2:
        yield [["from", "to", *names], *rows]
    else:
        for at, each in enumerate(names, 1):
            yield [["name", each], *([row[0], row[at]] for row in rows if row[at])]


def _matrix(name: str, tokens: list[str]) -> Rows:
    """A wide table comes in parts, each of which starts `: columns :=`."""
    columns: list[str] = []
    cells: dict[str, dict[str, str]] = {}
    starts = [at for at, token in enumerate(tokens) if token == ":"]
    for start, end in zip(starts, [*starts[1:], None], strict=True):
        part = tokens[start + 1 : end]
        own = part[: part.index(":=")] if ":=" in part else []
        columns += [column for column in own if column not in cells.get("", {})]
        cells.setdefault("", {}).update(zip(own, own, strict=True))
        for line, *values in _cut(name, part[len(own) + 1 :], len(own) + 1):
            cells.setdefault(line, {}).update(zip(own, values, strict=True))
    return [[line or name, *(row.get(at, "") for at in columns)] for line, row in cells.items()]


def _key_count(name: str, body: str, values: int) -> int:
    """How many names stand before the values. The sets would tell; the first line shows it."""
    first = next(tokens for line in body.splitlines() if (tokens := _tokens(line)))
    named = next((at for at, token in enumerate(first) if token[0] in "0123456789.-+"), 0)
    count = len(first) - values if len(first) - values in (1, 2) else named or 1
    if count > 2:
        raise _refusal(f"{name} has more than two indexes")
    return count


def _cut(name: str, tokens: list[str], width: int) -> Rows:
    if len(tokens) % width:
        raise _refusal(f"the values of {name} do not make rows of {width}")
    return [tokens[at : at + width] for at in range(0, len(tokens), width)]


def _tokens(text: str) -> list[str]:
    return [token.strip("\"'") or "." for token in _TOKEN.findall(text)]


def _refusal(cause: str) -> InputError:
    return InputError(
        f"This is AMPL data that cannot be read as one transportation problem: {cause}. "
        "Save its times and amounts as a table."
    )
