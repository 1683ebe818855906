"""Reading a table from text, and writing a problem on one line for comparison."""

import math
import textwrap
from pathlib import Path

import xlsxwriter

from tmtp_desktop.formats.choices import UNCHOSEN
from tmtp_desktop.formats.sheets.book import book_from_bytes
from tmtp_desktop.formats.tables.importing import preview
from tmtp_desktop.model.fields import LEAST

SAMPLES = Path(__file__).parent / "samples"
TABLES = SAMPLES / "tables"


def book_of(text):
    return book_from_bytes(textwrap.dedent(text).encode())


def read(text, **choices):
    return preview(book_of(text), UNCHOSEN.updated(choices), {}).unasked()


def cells_of(sheet):
    height, width = sheet.shape
    return [[sheet.text(row, column) for column in range(width)] for row in range(height)]


def rows(values):
    """As in `35 -/45 20`."""
    return "/".join(" ".join(f"{value:g}" for value in row) for row in values).replace("nan", "-")


def lines(side):
    """As in `North<=60 Harbour=50`, with only the name of a line that has no amount."""
    signs = [
        f"={least:g}-" if each == "between" else each
        for each, least in zip(side.relations, side[LEAST], strict=True)
    ]
    return " ".join(
        name if math.isnan(amount) else f"{name}{sign}{amount:g}"
        for name, sign, amount in zip(side.names, signs, side.amounts, strict=True)
    )


def summary(problem):
    parts = [lines(problem.sources), lines(problem.destinations), rows(problem.times)]
    parts += [problem.time_unit] * bool(problem.time_unit)
    for name in ("costs", "capacities", "plan"):
        if (values := getattr(problem, name)) is not None:
            parts.append(f"{name} {rows(values)}")
    return " | ".join(parts)


def workbook(path, **sheets):
    with xlsxwriter.Workbook(path) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for index, row in enumerate(rows):
                sheet.write_row(index, 0, row)
    return path
