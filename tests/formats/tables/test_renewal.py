"""A table is imported, the problem is edited, and a newer version of the table is read into it."""

import json
from dataclasses import dataclass, fields, replace
from datetime import datetime

import numpy as np
import pytest

from tests.formats.reading import rows, summary
from tests.roads.river_towns import MILL_BRIDGE, edited, example
from tmtp_desktop import InputError, Problem, load, save
from tmtp_desktop.formats.choices import UNCHOSEN, Question
from tmtp_desktop.formats.tables.reloading import TableFile, reloaded, reopen
from tmtp_desktop.gui.grid.editing.structure import details_changed
from tmtp_desktop.model.edits import (
    InsertLines,
    RemoveLines,
    SetCells,
    SetDetails,
    SetLines,
    SetTable,
)
from tmtp_desktop.model.fields import DUE, LAT, LEAST, LON, READY, TURNAROUND, VEHICLES
from tmtp_desktop.model.lines import Lines
from tmtp_desktop.model.notices import subject_of
from tmtp_desktop.model.origin import Origin
from tmtp_desktop.model.problem import Table
from tmtp_desktop.model.roads import Travel
from tmtp_desktop.model.roads_edits import SetTravel, is_out_of_date
from tmtp_desktop.model.side import Side
from tmtp_desktop.roads.service import up_to_date

SOURCES, DESTINATIONS = Side
BARE = ",Ash,Elm,Supply\nNorth,30,60,5\nMill,90,120,6\nDemand,4,7\n"
DUES = BARE + "Due,180,240\n"
COSTS = "\nCosts,Ash,Elm\nNorth,1,2\nMill,3,4\n"
EXPORT = (
    "Week 1\nTimes (min),Ash,Relation,Supply\nNorth,30,exactly,5\nRelation,exactly\nDemand,5\n"
    "Due time,180\n\nDetails\nStarts at,2027-03-01T06:00\nGoods unit,bags\n"
)
# A degree on the equator is 111.195 km, and so takes an hour at that speed.
HOUR_A_DEGREE = Travel(straight_speed=111.195)
PLACES = (
    "Times (h),Ash,Elm,Relation,Supply,Latitude,Longitude\n"
    "North,50,60,at most,9,0,0\nMill,70,80,at most,9,0,10\n"
    "Relation,exactly,exactly\nDemand,4,7\nLatitude,0,0\nLongitude,1,3\n"
)


class Planner:
    def __init__(self, folder, reopens):
        self.path, self._saved, self._reopens = folder / "week.csv", folder / "a.tmtp", reopens

    def imports(self, text=None):
        if text:
            self.path.write_text(text)
        file = TableFile.open(self.path)
        self.problem = file.problem(file.preview())

    def edits(self, *edits):
        for edit in edits:
            self.problem = up_to_date(edit.apply(self.problem)[0])

    def sets(self, convert=False, keep_clock=False, **details):
        revision = details_changed(self.problem, details, convert=convert, keep_clock=keep_clock)
        self.edits(revision.edit)

    def forgets(self):
        """As in a file that was saved before origins told what their tables held."""
        origin = self.problem.origin
        self.problem = replace(self.problem, origin=Origin(origin.path, {}, origin.headings))

    def reloads(self, text=None, **choices):
        """Returns what is said to have changed."""
        if text:
            self.path.write_text(text)
        if self._reopens:
            save(self.problem, self._saved)
            self.problem = load(self._saved)
        file, found, _ = reopen(self.problem.origin)
        self.problem = reloaded(self.problem, file.problem(found), UNCHOSEN.updated(choices))
        return self.problem.notices[0].removeprefix("Reloaded week.csv: ")

    def column(self, field, side=DESTINATIONS):
        return rows([self.problem.lines(side)[field]])


@pytest.fixture(params=[False, True], ids=["at once", "reopened"])
def planner(request, tmp_path):
    return Planner(tmp_path, request.param)


def test_all_that_the_file_does_not_give_stays(planner):
    planner.imports(BARE)
    planner.edits(
        SetDetails("May", "min", "bags", datetime(2027, 3, 1, 6), "share"),
        SetLines(SOURCES, [0], relations=["<="], fields={READY: [15]}),
        SetLines(DESTINATIONS, [1], relations=["between"], fields={LEAST: [2], DUE: [99]}),
        *(SetTable(table, [[1, 2], [3, 4]]) for table in Table if table != "times"),
        InsertLines([1], Lines.of(DESTINATIONS, [3], names=["Oak"], relations=["<="])),
        SetCells(Table.COSTS, [0], [1], 8),
        SetCells(Table.TIMES, [0], [1], 45),
    )
    before = planner.problem
    for _ in range(2):
        assert planner.reloads() == "nothing has changed."
        assert planner.problem == before


def test_a_part_that_problems_gain_later_stays(tmp_path):
    @dataclass(frozen=True, eq=False)
    class Later(Problem):
        remark: str = ""

    (planner := Planner(tmp_path, reopens=False)).imports(BARE)
    parts = {each.name: getattr(planner.problem, each.name) for each in fields(Problem)}
    planner.problem = Later(**parts, remark="kept")
    planner.reloads(BARE.replace("30", "35"))
    assert (planner.problem.remark, planner.problem.times[0, 0]) == ("kept", 35)


def test_what_the_file_gives_replaces_what_was_typed_over_it(planner):
    planner.imports(DUES)
    planner.edits(
        SetCells(Table.TIMES, [0], [0], 1), SetLines(DESTINATIONS, [0], None, None, [1], {DUE: [1]})
    )
    assert planner.reloads() == (
        "the demand of Ash changed, the due time of Ash changed and the time of 1 route changed."
    )
    assert planner.problem == load(planner.path)


def test_what_was_typed_follows_its_line_and_a_new_unit_of_the_file(planner):
    planner.imports("Hours,Ash,Elm,Supply\nNorth,1,2,<=5\nMill,3,4,6\n")
    planner.edits(SetLines(DESTINATIONS, [0, 1], amounts=[4, 7], fields={DUE: [2, 3]}))
    assert planner.reloads("Minutes,ELM,Oak,Supply\nMill,200,9,6\nNorth,120,9,<=8\n") == (
        "the time unit changed, the order of the sources changed, the supply of North changed, "
        "1 destination added (Oak), 1 destination removed (Ash), the spelling of ELM changed and "
        "the time of 1 route changed."
    )
    assert summary(planner.problem) == "Mill=6 North<=8 | ELM=7 Oak | 200 9/120 9 | min"
    assert planner.column(DUE) == "180 -"


@pytest.mark.parametrize(
    ("text", "due", "told"),
    [
        (BARE, "- -", "the due time of Ash and Elm changed."),
        (DUES.replace("180", ""), "- 240", "the due time of Ash changed."),
    ],
    ids=["column", "cell"],
)
def test_due_times_that_were_deleted_from_the_file_go(planner, text, due, told):
    planner.imports(DUES)
    assert (planner.reloads(text), planner.column(DUE)) == (told, due)


def test_a_typed_value_stays_beside_those_of_the_file_until_the_file_has_one(planner):
    planner.imports(DUES.replace("240", ""))
    planner.edits(SetLines(DESTINATIONS, [1], fields={DUE: [99]}))
    for text, due in (None, "180 99"), (BARE, "- 99"), (DUES, "180 240"), (BARE, "- -"):
        planner.reloads(text)
        assert planner.column(DUE) == due


def test_deleted_amounts_go_and_so_does_what_needs_a_deleted_load(planner):
    planner.imports(",Ash,Elm,Supply,Vehicle load\nNorth,3,6,<=5,2\nMill,9,1,6,2\nDemand,4,7\n")
    planner.edits(SetLines(SOURCES, [0, 1], fields={VEHICLES: [3, 3]}))
    told = planner.reloads(",Ash,Elm,Supply,Vehicle load\nNorth,3,6,<=5,\nMill,9,1,6,2\n")
    assert "the number of vehicles of North changed" in told
    assert summary(planner.problem) == "North<=5 Mill=6 | Ash Elm | 3 6/9 1"
    assert planner.column(VEHICLES, SOURCES) == "- 3"


@pytest.mark.parametrize(
    ("demand", "expected"),
    [("8", "Elm=3-8"), (">=8", "Elm>=8"), ("2", "Elm=2"), ("1-9", "Elm=1-9")],
)
def test_a_chosen_relation_stays_until_the_file_has_another_or_it_cannot(planner, demand, expected):
    planner.imports(text := BARE.replace(",5", ",<=5"))
    planner.edits(SetLines(DESTINATIONS, [1], relations=["between"], fields={LEAST: [3]}))
    planner.reloads(text.replace(",7", f",{demand}"))
    assert summary(planner.problem).split(" | ")[1] == f"Ash=4 {expected}"


def test_an_assumption_that_was_overruled_is_not_told_again(planner):
    planner.imports(BARE.replace(",5", ",50"))
    planner.reloads()
    assert "so sources send at most" in planner.problem.notices[1]
    planner.edits(SetLines(SOURCES, [0, 1], relations=[">=", ">="]))
    planner.reloads()
    assert len(planner.problem.notices) == 1


def test_what_changed_is_told_only_until_the_next_reload(planner):
    planner.imports(BARE)
    planner.reloads()
    first = planner.problem
    planner.edits(SetCells(Table.TIMES, [0], [0], 1))
    assert subject_of(told := first.notices[0], planner.problem) == subject_of(told, first)
    planner.reloads()
    assert subject_of(told, planner.problem) != subject_of(told, first)


def test_a_table_comes_and_goes_with_the_file(planner):
    planner.imports(BARE)
    assert planner.reloads(BARE + COSTS) == "the costs added."
    assert rows(planner.problem.costs) == "1 2/3 4"
    assert planner.reloads(BARE) == "the costs removed."
    assert planner.problem.costs is None


def test_tables_that_were_added_by_hand_follow_their_lines(planner):
    planner.imports(BARE)
    planner.edits(*(SetTable(table, [[1, 2], [3, 4]]) for table in Table if table != "times"))
    planner.reloads(",Elm,Oak,Supply\nMill,1,2,5\nNorth,3,,6\nDemand,4,7\n")
    assert summary(planner.problem).endswith("costs 4 0/2 - | capacities 4 -/2 - | plan 4 0/2 0")
    assert "Gave 1 new route a cost of 0" in planner.problem.notices[1]


def test_a_renamed_line_is_not_doubled(planner):
    planner.imports(BARE)
    planner.edits(SetLines(DESTINATIONS, [0], names=["Ashford"]))
    assert planner.reloads() == "1 destination added (Ash) and 1 destination removed (Ashford)."


def test_a_new_line_that_is_spelt_like_an_old_one_takes_nothing_from_it(planner):
    planner.imports(BARE)
    planner.edits(SetLines(DESTINATIONS, [0], fields={DUE: [99]}))
    told = planner.reloads(",Ash,Elm,Ásh,Supply\nNorth,30,60,1,5\nMill,90,120,1,6\nDemand,4,7,0\n")
    assert (told, planner.column(DUE)) == ("1 destination added (Ásh).", "99 - -")


@pytest.mark.parametrize(
    ("corner", "changes", "expected"),
    [
        ("", [("min", False)], "45 60/90 120 | min"),
        ("", [("min", False), ("h", True)], "0.75 1/1.5 2 | h"),
        ("", [("min", False), ("h", True), ("s", True)], "2700 3600/5400 7200 | s"),
        ("", [("min", False), ("h", True), ("d", False)], "0.75 1/1.5 2 | d"),
        ("Minutes", [("h", True)], "0.75 1/1.5 2 | h"),
        ("Minutes", [("h", False)], "45 60/90 120 | h"),
        ("Minutes", [("h", True), ("min", True)], "45 60/90 120 | min"),
        ("Minutes", [("", False)], "45 60/90 120"),
    ],
)
def test_the_file_is_converted_or_relabelled_as_the_problem_was(planner, corner, changes, expected):
    planner.imports(corner + DUES)
    for unit, convert in changes:
        planner.sets(time_unit=unit, convert=convert)
    before = planner.problem
    assert (planner.reloads(), planner.problem) == ("nothing has changed.", before)
    assert planner.reloads(corner + DUES.replace("30", "45")) == "the time of 1 route changed."
    assert summary(planner.problem).split(" | ", 2)[2] == expected


def test_a_conversion_is_told_and_ends_when_the_file_names_another_unit(planner):
    planner.imports("Minutes" + BARE)
    planner.sets(time_unit="h", convert=True)
    planner.reloads(BARE)
    assert planner.problem.notices[1] == "The file counts its times in units of 1 min, as before."
    planner.reloads("Hours" + BARE)
    assert summary(planner.problem).endswith("30 60/90 120 | h")


def test_a_file_that_no_longer_names_its_unit_is_read_in_the_same(planner):
    planner.imports("Minutes" + BARE)
    assert planner.reloads(BARE) == "nothing has changed."


def test_a_moved_start_holds_when_the_file_changes_its_unit(planner):
    planner.imports(EXPORT)
    planner.sets(starts_at=datetime(2027, 3, 1, 7), keep_clock=True)
    planner.reloads(EXPORT.replace("(min)", "(h)").replace("180", "3"))
    assert planner.column(DUE) == "2"


def test_converting_times_that_are_out_of_date_does_not_make_them_current(planner):
    planner.imports(PLACES)
    planner.edits(SetTravel(HOUR_A_DEGREE))
    planner.problem, _ = SetDetails(time_unit="d").apply(planner.problem)
    planner.sets(time_unit="min", convert=True)
    assert rows(planner.problem.times) == "60 180/540 420"


def test_a_conversion_that_was_undone_is_forgotten(planner):
    planner.imports("Minutes" + BARE)
    revision = details_changed(planner.problem, {"time_unit": "h"}, convert=True)
    planner.problem, undo = revision.edit.apply(planner.problem)
    planner.edits(undo)
    assert planner.reloads() == "nothing has changed."


@pytest.mark.parametrize(
    ("keep_clock", "due", "ready"), [(True, "2 4", "0 1"), (False, "3 5", "0.5 2")]
)
def test_times_of_the_file_follow_a_moved_start_as_the_others_did(planner, keep_clock, due, ready):
    text = (
        "Minutes,Ash,Elm,Supply,Vehicle load,Turnaround,Ready\n"
        "North,30,60,5,1,15,30\nMill,90,120,6,1,90,120\nDemand,4,7\nDue,180,240\n"
    )
    planner.imports(text)
    planner.sets(starts_at=datetime(2027, 3, 1, 6))
    planner.sets(starts_at=datetime(2027, 3, 1, 7), keep_clock=keep_clock)
    planner.sets(time_unit="h", convert=True)
    assert planner.reloads(text.replace("240", "300")) == "the due time of Elm changed."
    assert (planner.column(DUE), planner.column(READY, SOURCES)) == (due, ready)
    assert planner.column(TURNAROUND, SOURCES) == "0.25 1.5"
    assert ("moved by 1 h" in planner.problem.notices[-1]) == keep_clock


def test_due_times_that_are_new_to_the_file_count_from_the_present_start(planner):
    planner.imports("Minutes" + BARE)
    planner.sets(starts_at=datetime(2027, 3, 1, 6))
    planner.sets(starts_at=datetime(2027, 3, 1, 7), keep_clock=True)
    planner.reloads("Minutes" + DUES)
    assert planner.column(DUE) == "180 240"


def test_a_due_time_of_the_file_before_the_moved_start_is_refused(planner):
    planner.imports(EXPORT)
    planner.sets(starts_at=datetime(2027, 3, 1, 7), keep_clock=True)
    with pytest.raises(InputError, match="due time of Ash would lie before the start"):
        planner.reloads(EXPORT.replace("180", "45"))


def test_details_follow_the_file_only_where_it_changed_them(planner):
    planner.imports(EXPORT)
    planner.sets(title="Mine", starts_at=datetime(2027, 3, 1, 7), keep_clock=True)
    assert planner.reloads() == "nothing has changed."
    text = EXPORT.replace("Week 1\n", "").replace("01T06", "08T06").replace("Goods unit,bags", "")
    assert planner.reloads(text) == (
        "the goods unit changed, the start changed and the due time of Ash changed."
    )
    problem = planner.problem
    assert (problem.title, problem.goods_unit) == ("Mine", "")
    assert (problem.starts_at, planner.column(DUE)) == (datetime(2027, 3, 8, 6), "180")


def test_a_closed_bridge_stays_closed(planner):
    save(example(), planner.path)
    planner.imports()
    planner.edits(SetTravel(example().roads.travel.with_closure(MILL_BRIDGE)))
    closed = edited(example(), SetTravel(planner.problem.roads.travel))
    assert planner.reloads() == "nothing has changed."
    assert planner.problem == closed != example()
    assert not is_out_of_date(planner.problem)
    assert not planner.problem.roads.typed(planner.problem.times).any()


def test_computed_and_typed_times_follow_their_places(planner):
    planner.imports(PLACES)
    planner.edits(SetTravel(HOUR_A_DEGREE), SetCells(Table.TIMES, [0], [1], 4))
    planner.reloads(
        "Times (h),Elm,Relation,Supply,Latitude,Longitude\n"
        "Mill,80,at most,9,0,10\nNorth,60,at most,9,0,0\n"
        "Relation,exactly\nDemand,7\nLatitude,0\nLongitude,3\n"
    )
    problem = planner.problem
    assert (rows(problem.times), rows(problem.roads.computed)) == ("7/4", "7/3")
    assert not is_out_of_date(problem)
    assert "computed, not read" in problem.notices[1]


@pytest.mark.parametrize(
    ("old", "new", "times"),
    [
        ("Relation,exactly,", "Quay,1,1,at most,9,0,5\nRelation,exactly,", "1 3/9 7/4 2"),
        ("9,0,10", "9,0,8", "1 3/7 5"),
        ("9,0,10", "9,,", "1 3/70 80"),
    ],
    ids=["added", "moved", "no longer on the map"],
)
def test_places_that_changed_put_the_times_out_of_date(planner, old, new, times):
    planner.imports(PLACES)
    planner.edits(SetTravel(HOUR_A_DEGREE))
    planner.reloads(PLACES.replace(old, new))
    assert is_out_of_date(planner.problem)
    assert rows(up_to_date(planner.problem).times) == times


def test_a_line_with_no_coordinates_has_the_times_of_the_file_until_it_gets_some(planner):
    planner.imports(text := PLACES.replace("9,0,10", "9,,"))
    planner.edits(SetTravel(HOUR_A_DEGREE))
    assert planner.reloads(text.replace("70", "75")) == "the time of 1 route changed."
    assert rows(planner.problem.times) == "1 3/75 80"
    assert rows(planner.problem.roads.typed(planner.problem.times)) == "0 0/1 1"
    planner.reloads(PLACES)
    assert rows(up_to_date(planner.problem).times) == "1 3/9 7"


def test_coordinates_that_the_file_brings_back_are_computed_anew(planner):
    planner.imports(PLACES)
    planner.edits(SetTravel(HOUR_A_DEGREE))
    cleared = SetLines(SOURCES, [1], fields={LAT: [np.nan], LON: [np.nan]})
    planner.problem = cleared.apply(planner.problem)[0]
    planner.reloads()
    assert rows(up_to_date(planner.problem).times) == "1 3/9 7"


def test_a_route_that_only_the_roads_open_keeps_its_cost(planner):
    planner.imports(PLACES.replace("50", "") + COSTS.replace("1", ""))
    planner.edits(SetTravel(HOUR_A_DEGREE), SetCells(Table.COSTS, [0], [0], 8))
    planner.edits(InsertLines([2], Lines.of(SOURCES, [1], fields={LAT: [0], LON: [5]})))
    assert planner.reloads() == "nothing has changed."
    assert summary(planner.problem).endswith("1 3/9 7/4 2 | h | costs 8 2/3 4/0 0")


def test_a_line_that_was_added_off_the_map_keeps_its_typed_times(planner):
    planner.imports(PLACES)
    added = InsertLines([2], Lines.of(SOURCES, [1]), {Table.TIMES: np.array([[5.0, 6]])})
    planner.edits(SetTravel(HOUR_A_DEGREE), added)
    planner.reloads()
    assert rows(planner.problem.times) == "1 3/9 7/5 6"


def test_lines_that_were_deleted_by_hand_come_back(planner):
    planner.imports(BARE)
    planner.edits(RemoveLines(SOURCES, [0]))
    assert planner.reloads() == "1 source added (North)."


def test_an_older_origin_knows_what_the_file_gave_by_its_headings(planner):
    planner.imports(DUES + COSTS)
    planner.edits(SetLines(SOURCES, [0], fields={READY: [5]}), SetTable(Table.PLAN, np.eye(2)))
    planner.forgets()
    assert planner.reloads(BARE) == "the due time of Ash and Elm changed and the costs removed."


def test_an_older_origin_of_times_alone_keeps_the_typed_amounts(planner):
    planner.imports(",Ash,Elm\nNorth,30,60\nMill,90,120\n")
    planner.edits(SetLines(SOURCES, [0, 1], None, ["<=", "between"], [5, 6], {LEAST: [np.nan, 2]}))
    planner.forgets()
    assert planner.reloads() == "nothing has changed."


def test_an_older_origin_has_to_be_told_the_unit_of_a_file_that_names_none(planner):
    planner.imports(BARE)
    planner.sets(time_unit="min")
    planner.sets(time_unit="h", convert=True)
    planner.forgets()
    with pytest.raises(Question, match=r"Which unit are the times in week\.csv in"):
        planner.reloads()
    assert planner.reloads(time_unit="min") == planner.reloads() == "nothing has changed."
    assert rows(planner.problem.times) == "0.5 1/1.5 2"


@pytest.mark.parametrize(
    "damage", [{"scale": 0}, {"scale": 10**400}, {"shift": "1"}, {"lines": [{}]}, {"given": []}]
)
def test_a_damaged_record_of_the_file_is_forgotten(tmp_path, damage):
    (planner := Planner(tmp_path, reopens=False)).imports(BARE)
    save(planner.problem, path := tmp_path / "a.tmtp")
    saved = json.loads(path.read_text("utf-8"))
    path.write_text(json.dumps(saved | {"origin": saved["origin"] | damage}))
    planner.forgets()
    assert load(path).origin == planner.problem.origin
