import shutil
import threading

import pytest

from tests.gui.user import click
from tests.roads.drawing import at
from tests.roads.islands import islands, save_without_ferries
from tests.roads.river_towns import MILL_BRIDGE, edited, example
from tmtp_desktop import load
from tmtp_desktop.gui.document import Document
from tmtp_desktop.gui.places.keeper import State
from tmtp_desktop.gui.places.part import PlacesPart
from tmtp_desktop.model.errors import raise_if_stopped
from tmtp_desktop.model.roads_edits import SetTravel, all_points, is_out_of_date, move_place
from tmtp_desktop.model.side import Side
from tmtp_desktop.resources import EXAMPLES
from tmtp_desktop.roads import service

ROADS = EXAMPLES / "river_towns.osm.gz"


@pytest.fixture
def document():
    return Document(example())


@pytest.fixture
def part(qtbot, document):
    qtbot.addWidget(part := PlacesPart(document, lambda: None))
    yield part
    part.shut_down()


@pytest.fixture
def settled(qtbot, document):
    return lambda: qtbot.waitUntil(lambda: not is_out_of_date(document.problem), timeout=60_000)


def closing(problem):
    return SetTravel(problem.roads.travel.with_closure(MILL_BRIDGE))


def test_a_closure_and_its_times_are_one_step(part, document, settled):
    document.apply("Close", closing(example()))
    settled()
    closed = edited(example(), closing(example()))
    assert (document.problem, document.undo_stack.count()) == (closed, 1)
    document.undo_stack.undo()
    assert (document.problem, part.keeper.state) == (example(), State.SETTLED)
    document.undo_stack.redo()
    assert (document.problem, part.isHidden()) == (closed, True)


def test_edits_made_while_computing_all_get_their_times(part, document, settled):
    move = move_place(Side.SOURCES, 0, at(2, 2))
    document.apply("Close", closing(example()))
    document.apply("Move", move)
    settled()
    closed = edited(example(), closing(example()))
    assert document.problem == edited(closed, move)
    document.undo_stack.undo()
    settled()
    assert document.problem == closed


def test_stop_says_that_the_times_are_old_and_computing_can_go_on(
    qtbot, part, document, settled, monkeypatch
):
    def endless(problem, should_stop, on_progress):
        while not threading.Event().wait(0.005):
            raise_if_stopped(should_stop)

    with monkeypatch.context() as patch:
        patch.setattr(service, "compute_times", endless)
        document.apply("Close", closing(example()))
        qtbot.waitUntil(lambda: part.bar.texts == ["Computing travel times…"])
        click(part, "Stop")
    assert part.bar.texts == ["The times do not follow your last change."]
    click(part, "Compute Times")
    settled()
    assert part.isHidden()


def test_a_swapped_place_is_named_and_cured_with_a_click(part, document, settled):
    document.apply("Type", move_place(Side.DESTINATIONS, 1, at(10, 18)[::-1]))
    settled()
    assert "Birchwood" in part.bar.texts[0]
    click(part, "Swap")
    settled()
    assert (all_points(document.problem) == all_points(example())).all()
    assert (document.problem, part.isHidden()) == (example(), True)


def test_missing_roads_are_said_and_can_be_found(qtbot, user, part, document, settled, tmp_path):
    path = shutil.copyfile(EXAMPLES / "river_towns.tmtp", tmp_path / "a.tmtp")
    document.replace(load(path), name="a")
    qtbot.waitUntil(lambda: "is missing" in "".join(part.bar.texts))
    assert not document.is_modified
    user.will_choose(ROADS)
    click(part, "Find Roads…")
    settled()
    assert (document.problem, part.isHidden()) == (example(), True)


def test_changed_roads_are_used_only_when_asked(qtbot, part, document, settled, tmp_path):
    path = shutil.copyfile(EXAMPLES / "river_towns.tmtp", tmp_path / "a.tmtp")
    (tmp_path / ROADS.name).write_bytes(ROADS.read_bytes() + bytes(8))
    document.replace(load(path), name="a")
    qtbot.waitUntil(lambda: "has changed" in "".join(part.bar.texts))
    assert not document.is_modified
    click(part, "Use the New File")
    settled()
    service.check(document.problem.roads.travel)


def test_an_older_file_learns_its_ferries_and_undo_does_not_hide_them(
    qtbot, part, document, tmp_path
):
    document.replace(load(save_without_ferries(islands(tmp_path), tmp_path / "a.tmtp")), name="a")
    for _ in range(2):
        qtbot.waitUntil(lambda: bool(document.problem.roads.ferries_on((0, 1))), timeout=60_000)
        document.undo_stack.undo()
        assert not document.problem.roads.ferries_on((0, 1))


def test_an_older_file_with_no_ferry_stays_unchanged(qtbot, part, document, tmp_path):
    problem = load(save_without_ferries(example(), tmp_path / "a.tmtp"))
    document.replace(problem, name="a")
    qtbot.waitSignal(part.keeper.changed, timeout=60_000).wait()
    assert (document.problem is problem, document.is_modified) == (True, False)
