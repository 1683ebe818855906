"""Working out what stands between the cells of a text."""

import re
from collections import Counter

from tmtp_desktop.formats.sheets.kinds import Kind, kind_of

SPACES = " "
_SEPARATORS = ("\t", ";", "|", ",", SPACES)
_LONGEST_SAMPLE = 1_000_000
_LONGEST_HEADER = 2**23
_QUOTED = re.compile(r'(?<![^\t;|, \r\n])"(?:[^"]|"")*+"')


def sniff_separator(text: str) -> str:
    """The separator that cuts the first lines into the most even rows of the cleanest cells."""
    end = 30_000
    for _ in range(4):  # a few whole lines, however wide the table
        end = text.find("\n", end, _LONGEST_SAMPLE) + 1 or _LONGEST_SAMPLE
    sample = _QUOTED.sub("0", text[:end])
    lines = [line[:400] for line in re.split("[\r\n]+", sample) if line.strip()]
    lines = lines[:40] + lines[40:][-10:]
    scores = {separator: _fit(lines, separator) for separator in _SEPARATORS}
    best = max(scores, key=scores.__getitem__)
    if best == "\t" and _is_padded_with_tabs(lines):
        return SPACES
    return best if scores[best] > 0 else ","


def _is_padded_with_tabs(lines: list[str]) -> bool:
    """Whether short names are followed by more tabs, only so that the values line up."""
    rows = [line.rstrip() for line in lines if re.match(r"[^\t]+\t+\d", line)][:-1]
    starts = {len(re.sub(r"(\t+).*", r"\1", row).expandtabs()) for row in rows}
    widths = {row.count("\t") for row in rows}
    return len(widths) > 1 and len(starts) == len({len(re.split("\t+", row)) for row in rows}) == 1


def is_export(text: str) -> bool:
    """Whether this program wrote the text, with commas, whatever the names in it look like."""
    return text.find(",Relation,Supply", 0, _LONGEST_HEADER) >= 0


def _fit(lines: list[str], separator: str) -> float:
    """Rows of values count most, so that a title or a note cannot outvote a small table."""
    rows = [line.split(None if separator == SPACES else separator) for line in lines]
    rows = [
        row
        for row, line in zip(rows, lines, strict=True)
        if len(row) > 1 and not (separator == SPACES and " " not in line)
    ]
    if not rows:
        return 0
    stronger = _SEPARATORS[: _SEPARATORS.index(separator)]
    score = Counter(map(len, rows)).most_common(1)[0][1] / 2
    for row in rows:
        cells = [cell.strip(" ") for cell in row if cell][:12]
        kinds = [kind_of(cell.strip()) for cell in cells]
        values = kinds.count(Kind.NUMBER) + kinds.count(Kind.SIGNED)
        # A wrong cut leaves the true separator inside cells, as `3,5;8` cut at commas does.
        is_clean = not any(
            kind is Kind.TEXT
            and (any(each in cell for each in stronger) or _holds_several_numbers(cell))
            for cell, kind in zip(cells, kinds, strict=True)
        )
        is_prose = separator == SPACES and 2 * values < len(cells)
        if is_clean:
            score += 0.1 if is_prose else 3 + min(values, 4) / 4 if values else 1
    return score * (0.9 if separator == SPACES else 1)


def _holds_several_numbers(cell: str) -> bool:
    return re.search(r"(?:^|[\s;|,])[\d.:]+(?:\s+|[;|,])[\d.:]+(?:$|[\s;|,])", cell) is not None
