"""Each way in for a list of places ends on the map."""

import pytest
from PySide6.QtWidgets import QApplication

from tests.gui.user import click, menu_item, pick
from tmtp_desktop.gui.places.preview import PlacesDialog
from tmtp_desktop.gui.places.start import StartDialog
from tmtp_desktop.resources import EXAMPLES

PLACES = """name,role,lat,lon,amount
Store,source,10,20,8
Ash,destination,10.1,20,6
Elm,destination,10,20.1,6
"""


def estimate(dialog):
    dialog.form.by_speed.click()
    dialog.ok.click()


def paste(window, user, path):
    QApplication.clipboard().setText(PLACES.replace(",", "\t"))
    pick(window, "Edit", "Paste")


def new_from_places(window, user, path):
    preview = user.replies.pop()
    user.will(StartDialog, lambda dialog: click(dialog, "Choose a List…"))
    user.will_choose(path)
    user.replies.append(preview)
    pick(window, "File", "New from Places")


def open_file(window, user, path):
    window.files.open(path)


@pytest.mark.parametrize("way", [paste, new_from_places, open_file])
def test_a_short_list_of_places_is_shared_fairly_on_the_map(windows, user, tmp_path, answer, way):
    (path := tmp_path / "places.csv").write_text(PLACES)
    window = windows.add()
    user.will(PlacesDialog, estimate)
    way(window, user, path)
    assert window.map.isVisible()
    assert [each.amount for each in answer(window).shipments] == [4, 4]


def test_the_map_has_a_tab_only_with_places(window, answer):
    assert not menu_item(window, "View", "Map").isVisible()
    window.files.open_example(EXAMPLES / "river_towns.tmtp")
    answer(window)
    assert window.map.isVisible()
    pick(window, "File", "New")
    assert not window.map.isVisible()


def test_the_sample_makes_a_problem_and_cancelling_keeps_the_open_one(window, user, answer):
    def try_sample(dialog):
        click(dialog, "Copy the Sample")
        click(dialog, "Paste a List")

    before = window.document.problem
    for reply in (PlacesDialog.reject, estimate):
        assert window.document.problem is before
        user.will(StartDialog, try_sample)
        user.will(PlacesDialog, reply)
        pick(window, "File", "New from Places")
    assert [each.amount for each in answer(window).shipments] == [110, 60]
