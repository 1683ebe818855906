import pytest

from tests.formats.reading import book_of
from tmtp_desktop.formats.lists.columns import ColumnRole, Columns
from tmtp_desktop.formats.tables.detect.block import Block


def roles(text, *known):
    """`known` are the roles of the first columns."""
    whole = Block.whole(book_of(text), 0)
    columns = Columns(whole[1:, :], whole.row(0).texts())
    for column, role in zip(columns.all, known, strict=False):
        column.role = role
    columns.propose_roles()
    columns.propose_name()
    return " ".join(column.role.name.lower() for column in columns.all)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("id,Village,Need,Due\n1,Ash,5,2\n2,Elm,6,3", "unused name amount field"),
        ("Contact name,Name,Stock\nJo,Ash,5\nAl,Elm,6", "unused name amount"),
        ("Site,What,Qty\nAsh,source,5\nElm,destination,6", "name side amount"),
        ("Site,,Supply,Demand\nAsh,<=,5,\nElm,=,,6", "name relation amount amount"),
        ("Site,Min,Max\nAsh,1,5\nElm,2,6", "name field amount"),
        ("Site,Need May,Need June\nAsh,1,5\nElm,2,6", "name unused unused"),
    ],
)
def test_headings_and_values_propose_the_roles(text, expected):
    assert roles(text) == expected


def test_a_question_mark_in_the_notes_of_places_is_no_relation():
    text = "GPS,Name,Notes\n1.5 2.5,Ash,?\n1.6 2.6,Elm,"
    assert roles(text, ColumnRole.POINT) == "point name unused"
