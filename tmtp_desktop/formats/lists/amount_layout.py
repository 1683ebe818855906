"""Find the amounts in a file that holds only those, for lines that are known by name."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from tmtp_desktop.formats.choices import Answer, Choices, Question
from tmtp_desktop.formats.sheets.kinds import Kind
from tmtp_desktop.formats.sheets.sheet import Book
from tmtp_desktop.formats.tables.detect.amount_lists import WIDEST_LIST, edge_beside, listed_edges
from tmtp_desktop.formats.tables.detect.block import Block
from tmtp_desktop.formats.tables.detect.candidates import Judge
from tmtp_desktop.formats.tables.detect.claims import HEADED, Edge, pick_amounts, with_claim
from tmtp_desktop.formats.tables.detect.cutting import blocks_of
from tmtp_desktop.formats.tables.layout import Layout
from tmtp_desktop.formats.tables.roles import NAMES
from tmtp_desktop.model.errors import InputError
from tmtp_desktop.model.side import Side
from tmtp_desktop.model.text import counted, quoted


class ListsOtherSide(Question):
    """The list has the names of the other side. If `is_sure`, the table lies the other way."""

    is_sure = False


def list_layout(
    book: Book, side: Side, names: Sequence[str], others: Sequence[str], choices: Choices
) -> Layout:
    """Where a file that holds only amounts has them. Raises `InputError`."""
    judge, layout = Judge(book, choices), Layout()
    blocks = [block for at in range(len(book.sheets)) for block in blocks_of(Block.whole(book, at))]
    claims = [
        each for edge in listed_edges(blocks, side, names, 0, choices) for each in edge.claims
    ]
    if not claims and (edge := _edge_in_order(blocks, side, names, choices)):
        claims, named = edge.claims, {NAMES[side]: edge.names.area} if edge.names else {}
        notice = f"The amounts were given to the {side.plural} in their order."
        layout = Layout(areas=named, notices=(notice,))
    if claims:
        layout = with_claim(layout, side, pick_amounts(judge, side, claims) or claims[0])
        return replace(judge.corrected(layout), own_names=layout.own_names)
    if swapped := [each for edge in listed_edges(blocks, side, others) for each in edge.claims]:
        error = ListsOtherSide(
            f"This lists the table's {side.other.plural}, and not its {side.plural}. Give it as "
            f"the {side.other.amount_noun}, or swap the table's sides.",
            [Answer("Swap sources and destinations", {"swap": True})],
        )
        error.is_sure = any(HEADED in each.evidence for each in swapped)
        raise error
    raise InputError(
        f"No amount stands beside the name of a {side.noun}, such as {quoted(names[0])}. "
        f"Give each of the {counted(len(names), side.noun)} a row with its name and its amount."
    )


def _edge_in_order(
    blocks: Sequence[Block], side: Side, names: Sequence[str], choices: Choices
) -> Edge | None:
    """A list with one amount for each line. It may have names only if the lines have none yet."""
    is_unnamed = list(names) == [side.default_name(at) for at in range(len(names))]
    for view in (view for block in blocks for view in (block, block.T)):
        rows = np.flatnonzero(view.rows_with_numbers)
        if len(rows) == len(names) and view.width <= WIDEST_LIST:
            named = np.flatnonzero(view[rows, :].having(Kind.TEXT).all(axis=0))
            edge = edge_beside(view, rows, int(named[0]) if named.size else None, side, choices)
            if edge.claims and (is_unnamed or not edge.names):
                return edge
    return None
