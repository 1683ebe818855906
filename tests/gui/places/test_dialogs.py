import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QInputDialog, QWidget

from tests.formats.reading import workbook
from tests.gui.user import click
from tests.roads.drawing import at
from tests.roads.river_towns import MILL_BRIDGE, edited, example
from tmtp_desktop.formats.lists.places.recognition import holds_places
from tmtp_desktop.formats.paste.clipboard import read_cells
from tmtp_desktop.gui.document import Document
from tmtp_desktop.gui.places.opening import read_file, read_text
from tmtp_desktop.gui.places.part import PlacesPart
from tmtp_desktop.gui.places.places_table import NAME, POINT
from tmtp_desktop.gui.places.preview import PlacesDialog
from tmtp_desktop.gui.places.travel_form import SpeedsDialog, TravelDialog
from tmtp_desktop.gui.widgets.asking import QuestionDialog
from tmtp_desktop.model.roads import RoadClass
from tmtp_desktop.model.roads_edits import SetTravel
from tmtp_desktop.resources import EXAMPLES

ROADS = EXAMPLES / "river_towns.osm.gz"
SPOTS = {"Yard": at(9, 6), "Birchwood": at(10, 18), "Alder": at(3, 19)}
PATIENCE = 60_000


def text_of(spots, role=lambda name: ""):
    rows = (
        f"{name}\t{role(name)}\t{lat}\t{lon}\t{len(name)}" for name, (lat, lon) in spots.items()
    )
    return "\n".join(["name\trole\tlat\tlon\tbeds", *rows])


def yard_sends(name):
    return "source" if name == "Yard" else "destination"


@pytest.fixture
def parent(qtbot):
    qtbot.addWidget(widget := QWidget())
    return widget


@pytest.fixture
def preview(parent):
    dialogs = []

    def show(text, travel=None):
        dialogs.append(PlacesDialog(read_text(text, parent), travel, parent))
        dialogs[-1].show()
        return dialogs[-1]

    yield show
    for dialog in dialogs:
        dialog.done(0)


def checked(qtbot, dialog):
    qtbot.waitUntil(lambda: not dialog.is_checking, timeout=PATIENCE)
    return " ".join(dialog.offers.texts)


def test_a_bare_list_gets_its_roads_roles_and_amounts(qtbot, user, preview):
    dialog = preview(text_of(SPOTS))
    assert not dialog.ok.isEnabled()
    user.will_choose(ROADS)
    dialog.form.choose.click()
    dialog.table.view.sortByColumn(NAME, Qt.SortOrder.AscendingOrder)
    dialog.table.view.selectRow(2)
    click(dialog, "Source")
    QTest.keyClicks(dialog.table.amount, "14")
    QTest.keyClick(dialog.table.amount, Qt.Key.Key_Return)
    assert dialog.isVisible()
    click(dialog, "Make Destinations")
    click(dialog, 'Use "beds"')
    assert checked(qtbot, dialog) == ""
    dialog.ok.click()
    problem = dialog.problem
    assert (problem.sources.names, problem.destinations.names) == (
        ("Yard",),
        ("Birchwood", "Alder"),
    )
    assert [*problem.sources.amounts, *problem.destinations.amounts] == [14, 9, 5]
    assert problem.times.tolist() == [example().times[0, [1, 0]].tolist()]


def test_a_swapped_list_waits_for_its_cure(qtbot, preview):
    swapped = {name: spot[::-1] for name, spot in SPOTS.items()}
    dialog = preview(text_of(swapped, yard_sends), example().roads.travel)
    assert "swapped" in checked(qtbot, dialog)
    assert not dialog.ok.isEnabled()
    click(dialog, "Swap (All 3)")
    assert "swapped" not in checked(qtbot, dialog)
    assert [place.point for place in dialog.table.model.places] == list(SPOTS.values())
    assert dialog.ok.isEnabled()


def test_a_place_that_cannot_be_read_is_typed_again_or_left_out(qtbot, preview):
    dialog = preview(text_of(SPOTS | {"Birchwood": ("?", "?"), "Lost": ("", "")}, yard_sends))
    dialog.form.by_speed.click()
    assert "no usable coordinates: Birchwood and Lost" in checked(qtbot, dialog)
    dialog.table.model.setData(dialog.table.model.index(1, POINT), "7°50'S 64°5'E")
    assert "Row 5 (Lost)" in checked(qtbot, dialog)
    click(dialog.offers, "Leave Out")
    checked(qtbot, dialog)
    dialog.ok.click()
    assert dialog.problem.destinations.names == ("Birchwood", "Alder")
    assert dialog.problem.roads.travel.straight_speed == 30


def test_a_bad_roads_file_is_refused_and_the_list_stays(qtbot, user, preview, tmp_path):
    (path := tmp_path / "a.osm.gz").write_bytes(ROADS.read_bytes()[:5000])
    dialog = preview(text_of(SPOTS))
    user.will_choose(path)
    dialog.form.choose.click()
    qtbot.waitUntil(lambda: bool(user.warnings))
    assert "cut short" in user.warnings[0]
    assert (dialog.form.travel, dialog.isVisible()) == (None, True)


def test_pasted_places_join_a_problem_with_roads_in_one_step(qtbot, user):
    qtbot.addWidget(part := PlacesPart(document := Document(example()), lambda: None))
    user.will(PlacesDialog, lambda dialog: dialog.ok.click())
    part.paste(text_of({"Ward": SPOTS["Alder"]}, yard_sends))
    part.shut_down()
    assert document.problem.destinations.names[-1] == "Ward"
    assert (document.problem.times[:, -1] == example().times[:, 0]).all()
    document.undo_stack.undo()
    assert document.problem == example()


def test_speeds_are_edited_and_a_road_is_reopened(user, parent):
    def slow_down(speeds):
        speeds.boxes[RoadClass.PRIMARY].setValue(20)
        speeds.boxes[RoadClass.TRACK].setValue(0)
        speeds.accept()

    travel = example().roads.travel
    dialog = TravelDialog(edited(example(), SetTravel(travel.with_closure(MILL_BRIDGE))), parent)
    user.will(SpeedsDialog, slow_down)
    dialog.form.speeds.click()
    assert dialog.closures.item(0).text() == "Closed: Mill Bridge"
    dialog.closures.selectAll()
    dialog.reopen.click()
    assert dialog.travel == travel.with_speeds({RoadClass.PRIMARY: 20, RoadClass.TRACK: 0})


def test_the_box_that_avoids_ferries_is_a_ferry_speed_of_0(qtbot):
    qtbot.addWidget(dialog := TravelDialog(example(), None))
    for speed in (0, 10):
        dialog.form.avoid_ferries.click()
        assert dialog.travel.speeds[RoadClass.FERRY] == speed
    dialog.form.set_roads(dialog.travel.with_speeds({RoadClass.FERRY: 0}))
    assert dialog.form.avoid_ferries.isChecked()


def choose(dialog, position, label):
    box = dialog.columns.boxes[position]
    box.setCurrentText(label)
    box.activated.emit(box.currentIndex())


def shown_roles(dialog):
    return [box.currentText() for box in dialog.columns.boxes.values()]


def test_a_column_takes_another_role_and_what_was_typed_stays(qtbot, preview):
    dialog = preview(text_of(SPOTS, yard_sends))
    dialog.form.by_speed.click()
    assert shown_roles(dialog) == ["Name", "Role", "Latitude", "Longitude", "Not used"]
    model = dialog.table.model
    model.setData(model.index(1, NAME), "Birch")
    model.leave_out([2])
    choose(dialog, 4, "Amount")
    checked(qtbot, dialog)
    dialog.ok.click()
    assert (dialog.problem.destinations.names, dialog.problem.destinations.amounts) == (
        ("Birch",),
        [9],
    )


def test_a_role_moves_from_the_column_that_had_it(preview):
    dialog = preview(text_of(SPOTS))
    choose(dialog, 4, "Name")
    choose(dialog, 0, "Name")
    assert shown_roles(dialog)[::4] == ["Name", "Not used"]


def test_nothing_is_computed_until_a_question_is_answered(qtbot, user, preview):
    rows = "A\tsource\t1.5\t2.5\t90\t7", "B\tdestination\t1.6\t2.6\t30\t4"
    dialog = preview("\n".join(["name\trole\tlat\tlon\tRice (kg)\tTents", *rows]))
    dialog.form.by_speed.click()
    assert "Which column" in checked(qtbot, dialog)
    assert not dialog.ok.isEnabled()
    user.will(QuestionDialog, lambda question: click(question, "Tents"))
    click(dialog, "Answer…")
    assert checked(qtbot, dialog) == ""
    dialog.ok.click()
    assert dialog.problem.destinations.amounts.tolist() == [4]
    assert any('"Rice (kg)"' in notice for notice in dialog.problem.notices)


def test_keys_open_a_roles_list_and_step_through_no_roles(preview):
    dialog = preview(text_of(SPOTS))
    before = shown_roles(dialog)
    QTest.keyClick(box := dialog.columns.boxes[4], Qt.Key.Key_Down)
    assert (box.view().isVisible(), shown_roles(dialog)) == (True, before)
    box.hidePopup()


def test_sheets_follow_each_others_amount_and_one_is_left_out(parent, tmp_path):
    def sheet(place, lon):
        return [[place, "Lat", "Lon", "Rice (kg)", "Tents"], [f"{place} {lon}", 1.5, lon, 90, 7]]

    sheets = {"Stock": sheet("Depot", 2.5), "Needs": sheet("Camp", 2.6), "Old": sheet("Camp", 2.7)}
    dialog = PlacesDialog(read_file(workbook(tmp_path / "a.xlsx", **sheets), parent), None, parent)
    dialog.show()
    for position, amount in ((3, "90 kg"), (4, "7")):
        choose(dialog, position, "Amount")
        assert [place.amount for place in dialog.table.model.places] == [amount] * 3
    dialog.columns.tabs.setCurrentIndex(2)
    click(dialog, "Leave Out This List")
    assert [place.name for place in dialog.table.model.places] == ["Depot 2.5", "Camp 2.6"]
    dialog.done(0)


def test_two_units_are_named_before_anything_is_computed(qtbot, preview):
    dialog = preview("name\tlat\tlon\tStock (t)\tNeed (kg)\nA\t1.5\t2.5\t2\t\nB\t1.6\t2.6\t\t600")
    dialog.form.by_speed.click()
    assert ("one unit" in checked(qtbot, dialog), dialog.ok.isEnabled()) == (True, False)


def test_typed_work_is_not_lost_to_escape_unasked(user, preview):
    dialog = preview(text_of(SPOTS))
    dialog.table.model.setData(dialog.table.model.index(0, NAME), "Mill")
    user.will_click("Go Back")
    dialog.reject()
    assert dialog.isVisible()


def test_a_pasted_list_of_names_keeps_the_points_that_the_problem_has(qtbot, user):
    qtbot.addWidget(part := PlacesPart(document := Document(example()), lambda: None))
    text = "Name\tType\tCrates\nBirchwood\tCustomer\t77"
    assert holds_places(read_cells(text))
    user.will(PlacesDialog, lambda dialog: dialog.ok.click())
    part.paste(text)
    part.shut_down()
    assert document.problem.destinations.amounts[1] == 77
    assert (document.problem.times == example().times).all()


def test_a_zone_is_asked_for_and_can_be_changed(user, preview):
    def typing(zone):
        return lambda box: (box.setTextValue(zone), box.accept())

    dialog = preview("name\tEasting\tNorthing\nMeridian\t500000\t9000000")
    for button, zone, lon in (("Answer…", "31 south", 3), ("UTM Zone…", "35S", 27)):
        user.will(QInputDialog, typing(zone))
        click(dialog, button)
        assert dialog.table.model.places[0].point[1] == lon


def test_places_without_coordinates_take_those_from_the_map(qtbot, preview, monkeypatch):
    def locate(_parent, _travel, names, placed):
        assert [name for name, _ in placed.values()] == ["Yard"]
        return {number: SPOTS[name] for number, name in names.items()}

    monkeypatch.setattr("tmtp_desktop.gui.places.preview.locate", locate)
    lost = SPOTS | {"Birchwood": ("", ""), "Alder": ("", "")}
    dialog = preview(text_of(lost, yard_sends), example().roads.travel)
    checked(qtbot, dialog)
    click(dialog, "Find on the Map…")
    assert [place.point for place in dialog.table.model.places] == list(SPOTS.values())
