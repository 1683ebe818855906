"""What can be read in several ways is asked, and each answer's flags lead to its reading."""

import json
import shlex

import numpy as np
import pytest

from tests.formats.reading import SAMPLES, read, summary
from tmtp_desktop import InputError, load, solve
from tmtp_desktop.cli import main
from tmtp_desktop.formats.choices import Question

MISREAD = SAMPLES / "misread"
EXPECTED = json.loads((MISREAD / "expected.json").read_text("utf-8"))
TIMES = "Hours,Ash,Elm\nNorth,1,2\nMill,3,4\n"
QUESTIONS = [
    (
        "from,to,walk time,drive time\nA,X,50,5\nA,Y,60,9\nB,X,70,7",
        "Which column is the travel time?",
        {"--cells times=C": "A B | X Y | 50 60/70 -", "--cells times=D": "A B | X Y | 5 9/7 -"},
    ),
    (
        "Road,Ash,Elm\nNorth,1,2\nMill,3,4\n\nRiver,Ash,Elm\nNorth,5,6\nMill,7,8",
        "Which cells are the travel times?",
        {
            "--cells times=B2:C3": "North Mill | Ash Elm | 1 2/3 4",
            "--cells times=B6:C7": "North Mill | Ash Elm | 5 6/7 8",
        },
    ),
    (
        "from,to,by road,time\nA,X,no,1\nA,X,yes,4\nA,Y,no,2\nA,Y,yes,",
        "Which rows count",
        {
            '--only "by road=no"': "A | X Y | 1 2",
            '--only "by road=yes"': "A | X Y | 4 -",
            "--repeats fastest": "A | X Y | 1 2",
            "--repeats mean": "A | X Y | 2.5 2",
            "--repeats slowest": "A | X Y | 4 2",
        },
    ),
    (
        TIMES + "\nShop,Demand\nAsh,5\nElm,7\nAsh,5",
        '"Ash" is listed twice',
        {
            "--add-up": "North Mill | Ash=10 Elm=7 | 1 2/3 4 | h",
            "--cells demand=none": "North Mill | Ash Elm | 1 2/3 4 | h",
        },
    ),
    (
        "from,to,time,demand\nA,X,1,5\nA,X,1,6\nA,Y,2,7\nB,X,3,5\nB,X,3,6\nB,Y,4,7",
        'the demand of X is "5" in row 2 and "6" in row 3',
        {"--add-up": "A B | X=11 Y=7 | 1 2/3 4", "--cells demand=none": "A B | X Y | 1 2/3 4"},
    ),
    (
        TIMES + "Demand,5,7\n\nSite,Rent\nNorth,40\nMill,60",
        "Do any of these cells hold the supply?",
        {
            "--cells supply=B7:B8": "North<=40 Mill<=60 | Ash=5 Elm=7 | 1 2/3 4 | h",
            "--cells supply=none": "North Mill | Ash=5 Elm=7 | 1 2/3 4 | h",
        },
    ),
    (
        "7,6,8,20\n13,11,10,45\nDemand,10,25,15",
        "one number more than the demand",
        {
            "--cells times=A1:C2": "O1<=20 O2<=45 | D1=10 D2=25 D3=15 | 7 6 8/13 11 10",
            "--cells times=B1:D2": "7 13 | D1=10 D2=25 D3=15 | 6 8 20/11 10 45",
        },
    ),
    (
        "from,to,time\nSt. Ives,X,1\nSt Ives,Y,2\nMill,X,3",
        'Are "St. Ives" and "St Ives" one source?',
        {
            "--spellings join": "St. Ives Mill | X Y | 1 2/3 -",
            "--spellings keep": "St. Ives St Ives Mill | X Y | 1 -/- 2/3 -",
        },
    ),
    (
        ",A,B\nP,-1,2\nQ,3,-1.0",
        '"-1" is negative',
        {"--no-route=-1": "P Q | A B | - 2/3 -"},
    ),
    (
        "from,to,metres,seconds\nA,A,0,0\nA,X,0,0\nB,X,900,70",
        "What does 0 mean here?",
        {"--zero no-route": "A B | A X | 0 -/- 70 | s", "--zero time": "A B | A X | 0 0/- 70 | s"},
    ),
    (
        TIMES + "\nCapacities,Ash,Elm\nNorth,-,5\nMill,6,7",
        "what does the dash mean?",
        {
            "--dash zero": "North Mill | Ash Elm | 1 2/3 4 | h | capacities 0 5/6 7",
            "--dash no-limit": "North Mill | Ash Elm | 1 2/3 4 | h | capacities - 5/6 7",
            "--cells capacities=none": "North Mill | Ash Elm | 1 2/3 4 | h",
        },
    ),
]


@pytest.mark.parametrize(("text", "asked", "readings"), QUESTIONS, ids=[q[1] for q in QUESTIONS])
def test_the_flags_of_each_answer_give_its_reading(tmp_path, text, asked, readings):
    table, saved = tmp_path / "table.csv", tmp_path / "saved.tmtp"
    table.write_text(text)
    with pytest.raises(Question) as raised:
        load(table)
    assert asked in raised.value.text
    assert [answer.flags for answer in raised.value.answers] == list(readings)
    for flags, expected in readings.items():
        assert flags in str(raised.value)
        assert main(["convert", str(table), str(saved), *shlex.split(flags)]) == 0
        assert summary(load(saved)) == expected


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("id,x,y,demand\n1,4,5,10\n2,7,1,20\n3,2,9,30", "name facts and not places"),
        (
            "name,kind,a,b,note,by\nP,big,1,2,new,Jo\nQ,low,3,4,old,Al\nR,mid,5,7,bad,Ed",
            "hold words",
        ),
        ("way,cost,risk,time\nLand,1,High,5\nAir,2,Low,6\nSea,3,Some,9", "no place comes twice"),
        (
            "Year,Jobs,Sales,Urban\n1990,1254493,0.6,75\n1991,1222740,1,76\n1992,1208067,1.3,77\n1993,1219253,1.5,78",
            "far apart in size",
        ),
        ("c = [\n [5, 6],\n [2, 3]\n];\nstock = [10, 20];", "OPL data"),
        ("Time,Ash,,Elm,\n,h,min,h,min\nP,1,30,0,45\nQ,2,0,1,15", "hours and minutes"),
        (",A,B,Sent,,Stock\nP,5,0,5,<=,9\nQ,0,7,7,<=,8\nGot,5,7\n,=,=\nDemand,5,7", "a plan"),
        ("param c := [*,*,oil]: A B := P 1 2;", "AMPL data .* in slices"),
    ],
)
def test_records_that_are_no_times_are_refused_with_the_cause(text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)


@pytest.mark.parametrize("name", EXPECTED)
def test_a_table_that_invites_a_misreading_is_read_right_or_asked_about(name):
    expected = EXPECTED[name]
    choices = {
        "other_sheet_blocks.xlsx": {"sheet": "Times"},
        "float_max.csv": {"no_route_from": 1_000_000},
        "order_lines_times.csv": {"demand": MISREAD / "order_lines.csv", "add_up": True},
        "nearly_the_same_name.csv": {"spellings": "keep"},
        "minus_one.csv": {"no_route": "-1"},
        "dead_routes.csv": {"zero": "no-route"},
        "never_calculated.xlsx": {"correct": {"B2": "35", "C2": "65"}},
        "numbered_blocks_merged.csv": {
            "cells": {"times": "C2:E4", "supply": "A8:A10", "demand": "C6:E6"}
        },
    }.get(name, {})
    if "reads" not in expected or ("may_ask_about" in expected and choices):
        with pytest.raises(Question):
            load(MISREAD / name, demand=choices.get("demand"))
    if "reads" in expected:
        problem = load(MISREAD / name, **choices)
        figures = {
            "sources": problem.shape[0],
            "destinations": problem.shape[1],
            "total_supply": np.nansum(problem.sources.amounts),
            "total_demand": np.nansum(problem.destinations.amounts),
            "times_sum": np.nansum(problem.times),
            "time": "time" in expected["reads"] and solve(problem).time,
        }
        assert {key: figures[key] for key in expected["reads"]} == expected["reads"]
        assert choices or "notice" not in expected or problem.notices


def test_the_sources_of_a_table_of_all_places_can_be_named():
    square = ",Ash,North,Elm\nAsh,0,1,2\nNorth,3,0,4\nElm,5,6,0"
    assert summary(read(square, source=["north", "Elm"])) == "North Elm | Ash | 3/5"
    with pytest.raises(InputError, match='no source named "Oak"'):
        read(square, source="Oak")


def test_the_measure_of_order_lines_is_chosen_in_their_own_file(tmp_path):
    (tmp_path / "times.csv").write_text(TIMES)
    (tmp_path / "orders.csv").write_text("Shop,Weight,Volume\nAsh,5,1\nElm,7,2\nAsh,4,3")
    files = {"path": tmp_path / "times.csv", "demand": tmp_path / "orders.csv", "add_up": True}
    with pytest.raises(Question, match=r"orders\.csv: Which cells hold the demand") as raised:
        load(**files)
    problems = [load(**files, **answer.choices) for answer in raised.value.answers]
    assert [each.destinations.amounts.tolist() for each in problems] == [[9, 7], [4, 2]]


def test_a_headed_list_in_another_file_turns_the_table(tmp_path):
    (tmp_path / "times.csv").write_text(TIMES)
    (tmp_path / "stock.csv").write_text("Depot,Stock\nAsh,5\nElm,7")
    problem = load(tmp_path / "times.csv", supply=tmp_path / "stock.csv")
    assert summary(problem) == "Ash=5 Elm=7 | North Mill | 1 3/2 4 | h"


@pytest.mark.parametrize(
    "wrong",
    [
        {"layout": "sideways"},
        {"cells": "times"},
        {"cells": "size=A1"},
        {"encoding": "hex"},
        {"colour": 1},
        {"only": "day=1"},
        {"mirror": True},
        {"correct": "Z9=1"},
    ],
)
def test_a_choice_that_cannot_apply_is_bad_input(wrong):
    with pytest.raises(InputError):
        read(TIMES, **wrong)


def test_a_list_in_another_file_makes_the_question_of_those_amounts_moot(tmp_path):
    (tmp_path / "times.csv").write_text(TIMES + "Demand,5,7\n\nSite,Rent\nNorth,40\nMill,60")
    (tmp_path / "stock.csv").write_text("North,4\nMill,8")
    problem = load(tmp_path / "times.csv", supply=tmp_path / "stock.csv")
    assert summary(problem) == "North=4 Mill=8 | Ash=5 Elm=7 | 1 2/3 4 | h"
