import pytest

from tests.formats.reading import book_of
from tmtp_desktop.formats.choices import UNCHOSEN
from tmtp_desktop.formats.lists.places.listing import PlaceFile
from tmtp_desktop.formats.lists.words import side_named
from tmtp_desktop.model.errors import InputError
from tmtp_desktop.model.side import Side

SOURCES, DESTINATIONS = Side
POINTS = "-11.1724,27.5482", "-11.1414,27.5952", "-11.1104,27.6422"


def read(text, side=None, **choices):
    """The rows of `text` are parted by " / ", and gain coordinates."""
    headings, *rows = text.split(" / ")
    lines = [f"{headings},lat,lon", *map(",".join, zip(rows, POINTS, strict=False))]
    return PlaceFile(book_of("\n".join(lines)), UNCHOSEN.updated(choices), side).read()


def roles(text, side=None, **choices):
    listing = read(text, side, **choices)
    keys = " ".join(each.role.key for each in listing.lists[0].all[:-2])
    return keys + "?" * len(listing.questions)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("id,Village,Need,Due / 1,Ash,5,2 / 2,Elm,6,3", "unused name demand due"),
        ("Contact name,Name,Stock / Jo,Ash,5 / Al,Elm,6", "unused name supply"),
        ("Site,What,Qty / Ash,source,5 / Elm,destination,6", "name side amount"),
        ("Site,,Supply,Demand / Ash,<=,5, / Elm,=,,6", "name relation supply demand"),
        ("Site,Min,Max / Ash,1,5 / Elm,2,6", "name least amount"),
        ("Site,Min,Max,Order qty / Ash,1,50,7 / Elm,2,60,9", "name unused unused demand"),
        ("Site,Qty,Due / Ash,5,1250.50 / Elm,6,300.00", "name amount unused"),
        ("Name,operator / Ash,Red Cross / Elm,", "name unused"),
        ("Name,Notes / Ash,? / Elm,", "name unused"),
        ("Name,Truck,Vehicle load / Ash,Volvo,9 / Elm,Tata,8", "name unused vehicle-load"),
    ],
)
def test_headings_and_values_propose_the_roles(text, expected):
    assert roles(text) == expected


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("Timestamp,Clinic / 2026-03-01 09:15,Ash / 2026-03-01 09:40,Elm", "Ash"),
        ("SubmissionDate,code / 2026-03-01T09:15,K7 / 2026-03-02T09:15,K9", "K7"),
        ("District,Contact,hf_id / Upland,Jo,41 / Lowland,Al,77", "41"),
        ("Region name,FACILITYNAME / Upland,Ash / Lowland,Elm", "Ash"),
        ("Warehouse,Customer / Kiln,Ash / Kiln,Elm / Kiln,Oak", "Ash"),
        ("order_id,customer / 70412,Ash / 70413,Ash / 70414,Elm", "Ash"),
        ("date,Well,other_site_use / 4/3/2024,Ash,Fish / 5/3/2024,Elm,Maize", "Ash"),
        ("KEY,area_name / uuid:1a,Ash / uuid:2b,Elm", "Ash"),
        ("field_name,specimen_label / Ash,J1 / Elm,J2", "Ash"),
        ("node_id,demand_band / 7,low / 9,high", "7"),
        ("Site plate,code / available,K7 / available,K9", "K7"),
        ("no_water,quest_no / ,1 / yes,2 / ,3", "1"),
        ("years_farm,quest_no / 11,1 / 2,2", "1"),
        ("pedido / 1 / 2", "1"),
        ("Village,Health post / Kasa,Ash / Lume,Elm", "Ash"),
        ("Product name,Ship to / Maize,Ash / Maize,Elm", "Ash"),
        ("Gesundheitsstation,Leitung / Ash,Jo / Elm,Al", "Ash"),
        ("when,How is the well? / 09:15,dry / 09:40,full", ""),
        ("District,Phone / Upland,0712 345 / Lowland,0733 456", ""),
    ],
)
def test_the_name_is_the_places_own(text, name):
    assert read(text).places[0].name == name


@pytest.mark.parametrize(
    ("text", "amount"),
    [
        ("name,order_no,Qty / A,70412,5 / B,70419,6", "5"),
        ("name,Order value (USD),Order weight / A,120,5 / B,90,6", "5"),
        ("name,Number of pallets / A,5 / B,6", "5 pallets"),
        ("name,Pallet number / A,5 / B,9", ""),
        ("name,volume_m3,weight / A,0.5,35 / B,0.7,60", "35"),
        ("name,Demand,Weight / A,5,35 / B,6,60", "5"),
        ("name,Qty,Unit weight (kg) / A,5,25 / B,6,25", "5"),
        ("name,Milk (L),Fat % / A,35,3.9 / B,60,4.1", "35 L"),
        ("name,Shipment weight / A,35 / B,60", "35"),
        ("name,kg per household / A,25 / B,30", ""),
        ("name,needs/food,needs/shelter / A,1,1 / B,1,0", ""),
        ("name,Crates / A,5 / B,6", "5"),
        ("name,Stop order / A,2 / B,1", ""),
        ("name,Order / A,1 / B,2 / C,3", ""),
        ("name,water_available / A,1 / B,0", ""),
        ("name,water_available / A,poor / B,good", ""),
        ("name,Beds available,People in need / A,12,300 / B,20,500", ""),
        ("name,Amount / A,$12 / B,$20", ""),
        ("name,type,capacity / A,shelter,300 / B,shelter,500", ""),
        ("Shelter,Capacity / A,300 / B,500", ""),
        ("Warehouse,Capacity / A,300 / B,500", "300"),
    ],
)
def test_only_goods_are_amounts(text, amount):
    listing = read(text)
    assert (listing.places[0].amount, listing.questions) == (amount, [])


@pytest.mark.parametrize(
    ("text", "side", "amounts"),
    [
        ("Site,Need May,Need June / A,1,5 / B,2,6", None, {"1", "5", ""}),
        ("Site,Rice (kg),Tarpaulins / A,30,4 / B,20,9", None, {"30 kg", "4", ""}),
        ("Site,Qty,Weight / A,3,40 / B,2,90", None, {"3", "40", ""}),
        ("Site,Amount (KES) / A,420 / B,700", None, {"420", ""}),
        ("Site,Amount,Currency / A,420,KES / B,700,KES", None, {"420", ""}),
        ("Site,Cantidad de familias / A,350 / B,600", None, {"350", ""}),
        ("Site,Quantity received / A,350 / B,600", None, {"350", ""}),
        ("Site,Required,Remaining / A,100,35 / B,100,60", None, {"100", "35", ""}),
        ("Site,Qty,UoM / A,2,MT / B,600,KG", None, {"2", "600"}),
        ("Site,Item,Qty / A,rice,9 / B,oil,4", None, {"9", "4"}),
        ("Site,Type,Qty / A,S,9 / B,D,4", None, {"9"}),
        ("Site,no_meals,a,b,c,d,e,f / A,2,5,5,5,5,5,5 / B,3,9,9,9,9,9,9", None, {"2", "5", ""}),
        ("Site,Orders / A,12 / B,7", None, {"12", ""}),
        ("Site,Capacity / A,300 / B,500", DESTINATIONS, {"300", ""}),
        ("Site,Stock / A,30 / B,50", DESTINATIONS, {"30", ""}),
        ("Site,Type,Stock / A,Clinic,30 / B,Depot,500", None, {"30", ""}),
        ("Site,Role,Item,Qty / A,source,rice,9 / B,source,soap,4", None, {"9", "4"}),
    ],
)
def test_doubt_asks_and_each_answer_settles_it(text, side, amounts):
    (question,) = read(text, side).questions
    settled = [read(text, side, **answer.choices) for answer in question.answers]
    assert not any(each.questions for each in settled)
    assert {each.places[0].amount for each in settled} == amounts


@pytest.mark.parametrize(
    ("text", "sides"),
    [
        ("Nom,Type / A,Entrepôt / B,Centre de santé / C,Poste de santé", "SDD"),
        ("Nombre,Tipo / A,Centro de distribución / B,Centro de salud", "SD"),
        ("name,type / A,Central medical store / B,Port / C,Hospital", "S?D"),
        ("name,type / A,Warehouse / B,Distribution centre / C,Camp", "S?D"),
        ("name,type,Stock,Need / A,Hospital,90, / B,Warehouse,,5 / C,Kiosk,,4", "SDD"),
        ("name,role,Stock,Need / A,destination,90, / B,destination,,5", "DD"),
        ("Warehouse,Demand / A,4 / B,5", "DD"),
        ("name,code / A,S / B,D", "??"),
        ("name,type / A,D / B,S", "??"),
        ("name,role / A,D / B,S", "DS"),
        ("name,country / A,DE / B,DO", "??"),
        ("name,cold_storage_available / A,true / B,false", "??"),
        ("name,is_depot / A,0 / B,1 / C,0", "DSD"),
        ("Nom de l'école / A / B", "DD"),
        ("name,weight / Depot,0 / Ash,5", "SD"),
        ("name,demand / Kiln Depot,0 / Home Depot,5", "SD"),
        ("name,demand / Chennai Depot,3 / Ash,5", "?D"),
        ("name / available / stock", "??"),
        ("name / Home Depot / Ash", "??"),
        ("name,Stock,Need / A,90,0 / B,,5", "SD"),
        ("name,Stock,Need / A,10,35 / B,20,0", "??"),
    ],
)
def test_sides_come_only_from_evidence(text, sides):
    letters = {SOURCES: "S", DESTINATIONS: "D", None: "?"}
    assert "".join(letters[place.side] for place in read(text).places) == sides


@pytest.mark.parametrize("text", ["Centre de formation", "Van der Berg", "Start of the queue"])
def test_a_small_word_in_a_phrase_tells_no_side(text):
    assert side_named(text) is None


def test_a_choice_overrules_the_proposal_by_heading_or_by_letter():
    text = "Name,Code,Need,Beds / Ash,K7,5,12 / Elm,K9,6,20"
    assert roles(text, column={"code": "name", "D": "amount"}) == "unused name unused amount"
    assert roles(text, column={"Need": "unused"}) == "name unused unused unused"


@pytest.mark.parametrize(
    ("column", "message"),
    [({"Need": "weight"}, "cannot be read as"), ({"Name": "name", "Need": "name"}, "cannot both")],
)
def test_a_choice_that_cannot_hold_is_refused(column, message):
    with pytest.raises(InputError, match=message):
        read("Name,Need / Ash,5", column=column)


def test_every_column_that_is_left_out_is_named():
    extra = [f"Fact {letter}" for letter in "ABCDEFGHIJKL"]
    (notice,) = read(f"Name,{','.join(extra)} / Ash{',x' * len(extra)}").notices
    assert all(f'"{heading}"' in notice for heading in extra)
