import pytest

from tests.formats.reading import book_of, lines, read, summary
from tmtp_desktop import InputError, load
from tmtp_desktop.formats.lists.amounts import with_amounts
from tmtp_desktop.model.side import Side

DRAFT = read(",Ash,Birch\nNorth,1,2\nHarbour,3,4\nMill,5,6")


def with_supply(text, problem=DRAFT):
    return with_amounts(problem, {Side.SOURCES: book_of(text)})


@pytest.mark.parametrize(
    "text",
    [
        "Mill,30\n north ,10\nHARBOUR,20",
        "Stock in May\n\nDepot;Pallets\nMill;30\nNorth;10\nHarbour;20\nTotal;60\n* counted by hand",
        "Kiasi,Ghala\n30,Mill\n10,North\n20,Harbour",
        "id,name,lat,lon,stock\n1,Mill,52.1,4,30\n2,North,52.2,5,10\n3,Harbour,51,6,20",
        "Depot,Mill,North,Harbour\nSupply,30,10,20",
        "Place,Supply,Demand\nMill,30,\nNorth,10,\nHarbour,20,\nAsh,,5\nBirch,,5",
        "Mill,30\nNorth,10\nHarbour,20\nAsh,5\nBirch,5",
        "10\n20\n30",
        "Supply\n10\n20\n30",
        "North 10\nHarbour 20\nMill 30",
    ],
)
def test_a_list_is_joined_by_name_in_any_shape(text):
    assert lines(with_supply(text).sources) == "North=10 Harbour=20 Mill=30"


def test_a_list_brings_relations_and_vehicle_loads():
    problem = with_supply("Depot,,Stock,Truck load\nMill,max,30,8\nNorth,,>=10,4\nHarbour,=,20,5")
    assert lines(problem.sources) == "North>=10 Harbour=20 Mill<=30"
    assert problem.sources.vehicle_loads.tolist() == [4, 5, 8]


def test_a_source_that_the_list_leaves_out_keeps_its_vehicle_load():
    first = with_supply("Depot,Stock,Vehicle load\nMill,30,8\nNorth,10,4\nHarbour,20,5")
    second = with_supply("Depot,Stock,Vehicle load\nMill,30,9", first)
    assert second.sources.vehicle_loads.tolist() == [4, 5, 9]


def test_a_line_that_the_list_leaves_out_stays_a_draft_with_a_notice():
    problem = with_supply("Mill,30\nNorth,10")
    assert lines(problem.sources) == "North=10 Harbour Mill=30"
    assert problem.notices == ("The list has no supply for 1 source: Harbour.",)


def test_the_second_list_makes_the_larger_side_at_most():
    problem = with_supply("North,10\nHarbour,20\nMill,30")
    problem = with_amounts(problem, {Side.DESTINATIONS: book_of("Ash,5\nBirch,5")})
    assert lines(problem.sources) == "North<=10 Harbour<=20 Mill<=30"
    assert "Supply (60) is more than demand (10)" in problem.notices[0]


def test_totals_balance_as_exact_decimals():
    assert lines(read(",A,Supply\nP,1,0.1\nQ,1,0.2\nDemand,0.3").sources) == "P=0.1 Q=0.2"


def test_ids_match_as_written_before_they_match_without_zeros():
    draft = read("from,to,time\n007,A,1\n7,A,2\n0082,A,3")
    problem = with_supply("id,supply\n82,3\n7,2\n007,1", draft)
    assert lines(problem.sources) == "007=1 7=2 0082=3"


def test_a_table_without_names_takes_those_of_the_list():
    assert lines(with_supply("North,5\nMill,6", read("1,2,3\n4,5,6")).sources) == "North=5 Mill=6"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("North,1\nHarbor,2\nMill,3", 'Cell A2: .* "Harbor". Did you mean "Harbour"'),
        ("North,1\nMill,2\nnorth,3", 'Cell A3: "north" is listed twice, here and in A1'),
        ("North,1\nMill,2O\nHarbour,3", 'Cell B2: "2O" is not an amount'),
        ("North,1\nMill,2\nHarbour,some", 'Cell B3: "some" is not an amount'),
        ("North,1\nMill,-2", "Cell B2: .* negative"),
        ("North,<=,>=1\nMill,=,2", "Cell C1: the amount says at least"),
        ("North,1,2\nMill,3,4", r"Which cells hold the supply\?\n.*B1:B2\n.*C1:C2"),
        ("Ash,1\nBirch,2", "lists the table's destinations"),
        ("Oslo,1\nBergen,2\nBodø,3", "No amount stands beside the name of a source"),
        ("", "No amount stands beside"),
    ],
)
def test_a_list_that_does_not_fit_is_refused(text, message):
    with pytest.raises(InputError, match=message):
        with_supply(text)


def test_with_both_lists_a_blank_last_cell_is_a_missing_route(tmp_path):
    texts = {
        "times": ",Ash,Elm\nNorth,1,2\nMill,3,",
        "supply": "North,1\nMill,2",
        "demand": "Ash,2\nElm,1",
    }
    for name, text in texts.items():
        (tmp_path / name).write_text(text)
    problem = load(tmp_path / "times", supply=tmp_path / "supply", demand=tmp_path / "demand")
    assert summary(problem) == "North=1 Mill=2 | Ash=2 Elm=1 | 1 2/3 -"


def test_headings_in_two_units_of_goods_are_refused_but_two_spellings_are_not(tmp_path):
    table = "Time,A,B,Stock (t)\nD,10,20,2\nNeed ({}),1,1"
    assert lines(read(table.format("tonnes")).destinations) == "A=1 B=1"
    with pytest.raises(InputError, match="The supply is in t, and the demand in kg"):
        read(table.format("kg"))
    (tmp_path / "times").write_text("Time,A,Stock (bags),Truck load (kg)\nD,1,5,2\nE,2,6,2")
    with pytest.raises(
        InputError,
        match="in bags, and the source vehicle load in kg",
    ):
        load(tmp_path / "times")
    (tmp_path / "times").write_text("Time,A,Stock (t)\nD,1,5\nE,2,6")
    (tmp_path / "need").write_text("Shop,need_kg\nA,900")
    with pytest.raises(InputError, match="The supply is in t, and the demand in kg"):
        load(tmp_path / "times", demand=tmp_path / "need")
