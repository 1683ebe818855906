"""A matrix as a candidate for the times: what it seems to hold, and whether it is records."""

from dataclasses import dataclass

import numpy as np

from tmtp_desktop.formats.tables import vocabulary as words
from tmtp_desktop.formats.tables.detect.candidates import Evidence, Times
from tmtp_desktop.formats.tables.detect.labels import text_columns
from tmtp_desktop.formats.tables.detect.matrix import Matrix
from tmtp_desktop.formats.tables.vocabulary import AMOUNT_TOPICS, MEASURES, Topic
from tmtp_desktop.formats.values.numbers import UNIT_WORDS, natural_unit
from tmtp_desktop.model.arrays import Floats
from tmtp_desktop.model.text import quoted

_MEASURES = (Topic.COST, Topic.CAPACITY, Topic.TIME, Topic.DISTANCE)
_SUBJECTS = {
    Topic.TIME: Evidence(8, "titled as times"),
    None: Evidence(6),
    Topic.DISTANCE: Evidence(4, "titled as distances"),
    Topic.COST: Evidence(2, "titled as costs"),
}
_FACTS = MEASURES | AMOUNT_TOPICS | {Topic.POSITION, Topic.MOMENT, Topic.LABEL, Topic.SHIPPED}


@dataclass(eq=False, kw_only=True)
class TimeTable(Times):
    matrix: Matrix


def time_table(matrix: Matrix, known: Topic | None = None) -> TimeTable:
    values, subject, doubt = matrix.values, known or _subject(matrix), _as_records(matrix)
    sample = values[:50, :50].values()
    # A plan uses few routes. Half a table of times has zeros too, but also along its diagonal.
    is_sparse = (sample == 0).mean() > 0.35 and np.diagonal(sample).any()
    if subject is Topic.SHIPPED and is_sparse and any(edge.has_sums for edge in matrix.edges):
        doubt = "its zeros and its sums show it to be a plan"
    evidence = [
        _SUBJECTS.get(subject, Evidence(0)),
        Evidence(-5, "mostly zeros").when(subject is None and is_sparse),
        Evidence(-8).when(doubt),
    ]
    # A single row or column is more often a list.
    size = values.kinds.size if min(values.kinds.shape) > 1 or matrix.has_amounts else 1
    title = next(filter(_subject_of, matrix.titles), "")
    known_as = matrix.block, subject, size, matrix.has_amounts, doubt
    return TimeTable(values, title, evidence, False, *known_as, matrix=matrix)


def _as_records(matrix: Matrix) -> str:
    """What shows that the columns hold different facts about each row, and not times to places."""
    values = matrix.values
    above = matrix.block[matrix.block.rows < values.rows[0], :100][-1:, :].texts()
    if len({UNIT_WORDS.get(text.strip("()[]").lower()) for text in above} & {"h", "min"}) > 1:
        return "it has hours and minutes in separate columns, where each route needs one time"
    if all(edge.amounts for edge in matrix.edges):
        return ""
    down, across = (edge.names[:500, :].words() if edge.names else [] for edge in matrix.edges)
    if fact := _heading_of_fact(matrix):
        return f"its headings, such as {quoted(fact)}, name facts and not places"
    if len(down) > 3 and len(set(down)) <= 0.6 * len(down):
        return f"its rows come back to the same names, such as {quoted(max(down, key=down.count))}"
    if not matrix.has_amounts and text_columns(matrix.block[:500, :]).sum() >= max(3, values.width):
        return "most of its columns hold words"
    if across and not matrix.has_amounts and _differ_in_scale(values[:50, :50].values()):
        return "its columns are far apart in size, as different measures are"
    is_ragged = not across and len({*np.diff(values.rows)}) > 1 and values.filled.mean() < 0.85
    if not matrix.edges[0].names and (is_ragged or len(matrix.skipped_rows) > 1):
        return "it has no names, and falls into parts of different shapes"
    return ""


def _differ_in_scale(values: Floats) -> bool:
    """A column of one number may be marks for no route, and a few rows prove little."""
    least, most = np.fmin.reduce(values), np.fmax.reduce(values)
    varies = (least < most) & (len(values) > 3)
    return bool(varies.any() and least[varies].max() > 1000 * most[varies].min())


def _heading_of_fact(matrix: Matrix) -> str:
    """`Time to Ash` and `Time to Elm` head a table, where `Weight` and `Price` head records."""
    names = matrix.edges[1].names[:500, :].texts() if matrix.edges[1].names else []
    said = {name: frozenset(_FACTS.intersection(words.topics(name))) for name in names}
    # X and Y are coordinates only if there is nothing else, and the corner heads the names.
    may_be_short = all(said.values()) and matrix.titles
    facts = [name for name in names if said[name] and (len(name) > 1 or may_be_short)]
    kinds = {said[name] for name in facts}
    is_varied = len(kinds) > 1 or len(names) == 1 or {Topic.POSITION} in kinds
    return facts[0] if facts and is_varied and 3 * len(facts) >= len(names) else ""


def _subject(matrix: Matrix) -> Topic | None:
    """What a table holds. Shipments show in their sums, the others in the nearest title."""
    sample = matrix.values[:50, :50]
    said = next(filter(None, map(_subject_of, [*matrix.titles, sample.sheet.name])), None)
    is_summed = any(edge.has_sums and (edge.amounts or edge.relations) for edge in matrix.edges)
    if said is None and any(map(words.is_money, sample[:3, :3].texts())):
        return Topic.COST
    has_values = np.nan_to_num(sample.values()).any() or any(
        natural_unit(text) or words.is_money(text) for text in sample.texts()
    )
    is_void = not has_values and said is not Topic.CAPACITY and matrix.values.kinds.size <= 2500
    return Topic.SHIPPED if said is not Topic.PLAN and (is_summed or is_void) else said


def _subject_of(title: str) -> Topic | None:
    topics = words.topics(title)
    if words.sole_topics(title) == {Topic.PLAN}:
        return Topic.PLAN
    measures = [topic for topic in topics if topic in _MEASURES]
    if words.is_rate(title) and Topic.COST not in topics:
        return Topic.AMOUNT
    if measures:
        # In "Time limit" and "Cost in minutes" the time is what counts, and not in "Cost per hour".
        return Topic.TIME if Topic.TIME in measures and " per " not in title else measures[0]
    heads_names = words.tokens(title)[:2] in (["ship", "from"], ["shipping", "from"])
    if Topic.SHIPPED in topics and not heads_names:
        return Topic.SHIPPED
    return Topic.TIME if words.time_unit(title) else None
