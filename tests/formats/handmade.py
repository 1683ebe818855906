"""Tables as different people would lay them out, each with the problem that it stands for.

Every choice is drawn from a seed, so a failure can be made again and printed.
"""

import csv
import io
import random
from dataclasses import dataclass

import numpy as np

TOWNS = ["Ash", "Birch", "Cedar", "Elm", "Le Mans", "St. Ives", "Köln", "Oulu", "Győr", "Łódź"]
DEPOTS = ["North", "Harbour", "Air Field", "Old Mill", "Süd", "Vaasa", "Pécs", "Quay 2", "Ridge"]
SIGNS = [{"<=": "<=", "=": "=", ">=": ">="}, {"<=": "≤", "=": "=", ">=": "≥"}]
SIGNS.append({"<=": "at most", "=": "exactly", ">=": "at least"})


@dataclass(frozen=True)
class Language:
    source: str
    destination: str
    times: str
    supply: str
    demand: str
    shipments: str
    sent: str
    received: str


KNOWN = [
    Language("From", "To", "Travel time", "Supply", "Demand", "Shipments", "Sent", "Received"),
    Language("Plant", "Store", "Hours", "Capacity", "Required", "Units moved", "Total", "Total"),
    Language("origin_id", "destination_id", "duration", "AVAILABLE", "NEED", "x", "Out", "In"),
    Language("Von", "Nach", "Fahrzeit", "Angebot", "Bedarf", "Mengen", "Summe", "Summe"),
    Language("Origen", "Destino", "Tiempo", "Oferta", "Demanda", "Envíos", "Enviado", "Recibido"),
]
UNKNOWN = [
    Language("Chanzo", "Kituo", "Muda", "Ugavi", "Mahitaji", "Mizigo", "Imetumwa", "Imefika"),
    Language("Upphaf", "Endastöð", "Tími", "Framboð", "Eftirspurn", "Flutt", "Út", "Inn"),
]


class Case:
    """A random problem. `names` are None where the table has none."""

    def __init__(self, seed, naming=("towns", "series", "numbers", "codes")):
        self.random = rng = random.Random(seed)
        self.language = rng.choice(KNOWN + UNKNOWN)
        self.naming = rng.choice(naming)
        self.shape = height, width = rng.randint(2, 7), rng.randint(3, 8)
        self.names = self._names(height, DEPOTS, "Depot "), self._names(width, TOWNS, "W")
        scale = rng.choice([1, 1, 10])
        times = [
            [rng.randint(2 * scale, 95 * scale) / scale for _ in range(width)]
            for _ in range(height)
        ]
        self.times = np.array(times)
        if rng.random() < 0.4:
            for row, column in zip(range(height), rng.sample(range(width), width), strict=False):
                self.times[row, column] = np.nan if row else self.times[row, column]
        self.amounts = [[5 * rng.randint(20, 90) for _ in range(count)] for count in self.shape]
        self.relations = None
        self.no_route = rng.choice(["", "-", "x", "M", "n/a", "inf"])
        self.signs = rng.choice(SIGNS)

    def _names(self, count, places, stem):
        if self.naming == "towns":
            return self.random.sample(places, count)
        if self.naming == "codes":
            return [f"{code:05}" for code in self.random.sample(range(1000, 9999), count)]
        prefix = {"series": stem, "numbers": ""}.get(self.naming)
        return None if prefix is None else [f"{prefix}{at + 1}" for at in range(count)]

    def state_relations(self):
        self.relations = [
            [self.random.choice(list(self.signs)) for _ in range(n)] for n in self.shape
        ]
        self.relations[0][:2], self.relations[1][:2] = ["<=", ">="], [">=", "<="]

    def time_rows(self):
        return [[self.no_route if np.isnan(time) else time for time in row] for row in self.times]

    def margin(self, side, style):
        """The lines of one side's relations and amounts, as (heading, cells)."""
        heading = (self.language.supply, self.language.demand)[side]
        amounts = self.amounts[side]
        if self.relations is None:
            return [(heading, amounts)]
        signs = [self.signs[relation] for relation in self.relations[side]]
        if style == "inline":
            return [(heading, [f"{a} {b}" for a, b in zip(signs, amounts, strict=True)])]
        return [("", signs), (heading, amounts)]

    def framed(self, cells, corner="", right=(), below=(), first=False):
        """Cells with their names, and lines to the right and below, or else first."""
        height = self.shape[0]
        sources, destinations = (
            names or [""] * n for names, n in zip(self.names, self.shape, strict=True)
        )

        def row(name, values, margin):
            return [name, *margin, *values] if first else [name, *values, *margin]

        header = row(corner, destinations, [heading for heading, _ in right])
        rows = [row(sources[i], cells[i], [line[i] for _, line in right]) for i in range(height)]
        margins = [row(heading, line, [""] * len(right)) for heading, line in below]
        grid = [header, *margins, *rows] if first else [header, *rows, *margins]
        return grid if self.names[0] else [each[1:] for each in grid[1:]]

    def dressed(self, grid):
        """With a title, notes, padding and blank lines, none of which may matter."""
        rng = self.random
        grid = [list(row) for row in grid]
        if rng.random() < 0.15:
            grid.insert(rng.randint(1, len(grid) - 1), [])
        if rng.random() < 0.1:
            at = rng.randint(1, len(grid[0]) - 1)
            grid = [[*row[:at], "", *row[at:]] for row in grid]
        above = rng.choice([[], [], [["Relief, May 2024"]], [["Relief"], []], [["Week", 12], []]])
        under = rng.choice([[], [], [["* without breaks"]], [[], ["Source: survey of 2023"]]])
        left, top = rng.choice([0, 0, 1, 3]), rng.choice([0, 0, 2])
        return [[]] * top + [[""] * left + row for row in above + grid + under]

    def as_text(self, grid):
        separator = self.random.choice(",;\t")
        comma = separator != "," and self.random.random() < 0.5

        def spelt(cell):
            if isinstance(cell, str):
                return cell
            return f"{cell:g}".replace(".", ",") if comma else f"{cell:g}"

        width = max(map(len, grid)) * self.random.randint(0, 1)
        text = io.StringIO()
        rows = ([*map(spelt, row), *[""] * (width - len(row))] for row in grid)
        csv.writer(text, delimiter=separator).writerows(rows)
        return text.getvalue()

    def check(self, problem):
        np.testing.assert_array_equal(problem.times, self.times)
        for side, lines in enumerate((problem.sources, problem.destinations)):
            assert self.names[side] in (None, list(lines.names))
            amounts = self.amounts[side] if self.amounts else [np.nan] * self.shape[side]
            np.testing.assert_array_equal(lines.amounts, amounts)
            if self.relations:
                assert list(lines.relations) == self.relations[side]


def table(seed):
    """One block, with its amounts last, first or missing."""
    case = Case(seed, ("towns", "towns", "series", "numbers", "codes", "none"))
    rng, language = case.random, case.language
    corner = rng.choice(["", "", language.source, f"{language.source}/{language.destination}"])
    style = rng.choice(["bare", "bare", "inline", "apart", "draft", "total", "first"])
    if style == "draft":
        case.amounts = None
        case.times[-1, -1] = 7  # a blank there is the very sign of amounts
        return case, case.dressed(case.framed(case.time_rows(), corner))
    if style in ("inline", "apart"):
        case.state_relations()
    first = style == "first" and case.naming != "none"
    grid = case.framed(
        case.time_rows(), corner, case.margin(0, style), case.margin(1, style), first
    )
    if style == "total":
        grid[-1][-1] = sum(rng.choice(case.amounts))
    return case, case.dressed(grid)


def route_list(seed):
    """One route a row, with the columns in any order that leaves no doubt."""
    case = Case(seed)
    rng, language = case.random, case.language
    is_known, has_amounts = language in KNOWN, rng.random() < 0.6
    columns = {language.source: lambda i, j: case.names[0][i]}
    columns[language.destination] = lambda i, j: case.names[1][j]
    columns[language.times] = lambda i, j: case.time_rows()[i][j]
    if has_amounts:
        columns[language.supply] = lambda i, j: case.amounts[0][i]
        columns[language.demand] = lambda i, j: case.amounts[1][j]
    if is_known and rng.random() < 0.4:
        columns["distance_km"] = lambda i, j: 3 * i + 7 * j + 100
    headings = rng.sample(list(columns), len(columns)) if is_known else list(columns)
    lists_all = rng.random() < 0.5
    routes = [at for at in np.ndindex(case.shape) if lists_all or not np.isnan(case.times[at])]
    rows = [[columns[heading](*route) for heading in headings] for route in routes]
    case.amounts = case.amounts if has_amounts else None
    return case, case.dressed([headings] * (is_known or rng.random() < 0.7) + rows)


def solver_model(seed):
    """The times in one block, and the shipments with their sums in another."""
    case = Case(seed, ("towns", "towns", "series", "numbers"))
    rng, language = case.random, case.language
    if rng.random() < 0.7:
        case.state_relations()
    fill = rng.choice(["", 0, None])
    shipped = [
        [rng.choice([0, 0, 35, 60]) if fill is None else fill for _ in row] for row in case.times
    ]
    sums = np.array([[cell or 0 for cell in row] for row in shipped])
    sent, received = [(language.sent, sums.sum(1))], [(language.received, sums.sum(0))]
    right, below = case.margin(0, "apart"), case.margin(1, "apart")
    if case.relations is None and rng.random() < 0.5:
        times = case.framed(case.time_rows(), "", right, below)
        shipments = case.framed(shipped, "", sent, received)
    else:
        times = case.framed(case.time_rows())
        shipments = case.framed(shipped, "", sent + right, received + below)
    blocks = [[[language.times], *times], [[language.shipments], *shipments]]
    rng.shuffle(blocks)
    if rng.random() < 0.3:
        width, height = len(blocks[0][-1]) + 5, max(map(len, blocks))
        padded = ([*block, *[[]] * (height - len(block))] for block in blocks)
        grid = [[*a, *[""] * (width - len(a)), *b] for a, b in zip(*padded, strict=True)]
    else:
        grid = [*blocks[0], *[[]] * rng.randint(0, 2), *blocks[1]]
    goal = rng.choice([[], [[], ["Total cost", 4375]], [[], ["Tavoite", 0]]])
    return case, [["Transport model"], [], *grid, *goal]
