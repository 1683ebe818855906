"""Workbooks with Solver's hidden names, and with no heading or sign that would give them away."""

import pytest
import xlsxwriter

from tests.formats.reading import SAMPLES, summary
from tmtp_desktop import load, solve

CELLS = {
    "B1": ["Ash", "Elm", "Oak"],
    "A2": ["North", 20, 0, 5, "=SUM(B2:D2)", 1, 60],
    "A3": ["Mill", 0, 30, 0, "=B3+C3+D3", 2, 50],
    "B4": ["=SUM(B2:B3)", "=SUM(C2:C3)", "=SUM(D2:D3)"],
    "B5": [20, 30, 5],
    "J7": [35, 65, 7],
    "J8": [45, 20, 9],
    "A10": ["=SUMPRODUCT(J7:L8,B2:D3)"],
}
SUMS = {"E2": 25, "E3": 30, "B4": 20, "C4": 30, "D4": 5, "A10": 1335}
USUAL = [("$E$2:$E$3", 1, "$G$2:$G$3"), ("$B$4:$D$4", 2, "$B$5:$D$5")]
TIMES = " | 35 65 7/45 20 9"


def model(path, constraints, cells=(), names=(), others=((1, 2, 3),), **choices):
    def reference(text):
        return f"=Model!{text}" if text.startswith("$") else f"={text}"

    with xlsxwriter.Workbook(path) as book:
        other = book.add_worksheet("Other")
        for row, values in enumerate(others):
            other.write_row(row, 0, values)
        sheet = book.add_worksheet("Model")
        for start, row in (CELLS | dict(cells)).items():
            for column, value in enumerate(row, ord(start[0])):
                cell = chr(column) + start[1:]
                sheet.write(
                    cell, value, *([None, SUMS.get(cell, 1)] if str(value)[0] == "=" else [])
                )
        defined = {
            "solver_adj": "$B$2:$D$3",
            "solver_opt": "$A$10",
            "solver_num": str(len(constraints)),
        }
        for number, parts in enumerate(constraints, 1):
            defined |= {
                f"solver_{key}{number}": str(part)
                for key, part in zip(("lhs", "rel", "rhs"), parts, strict=True)
            }
        for name, text in (defined | dict(names)).items():
            book.define_name(
                f"Model!{name}" if name.startswith("solver") else name, reference(text)
            )
    return load(path, **choices)


@pytest.mark.parametrize(
    ("constraints", "expected"),
    [
        (USUAL, "North<=60 Mill<=50 | Ash=20 Elm=30 Oak=5" + TIMES),
        (
            [
                ("$G$2:$G$3", 3, "$E$2:$E$3"),
                ("$B$4:$D$4", 3, "4"),
                ("$B$2:$D$3", 3, "0"),
                ("$B$2:$D$3", 4, '"integer"'),
            ],
            "North<=60 Mill<=50 | Ash>=4 Elm>=4 Oak>=4" + TIMES,
        ),
        (
            [
                ("$E$2", 2, "$G$2"),
                ("$B$4:$C$4", 1, "$B$5:$C$5"),
                ("$C$4", 3, "10"),
                ("$D$4", 2, "$D$5"),
            ],
            "North=60 Mill>=0 | Ash<=20 Elm=10-30 Oak=5" + TIMES,
        ),
        (
            [*USUAL, ("$D$3", 2, "0"), ("$B$2", 1, "$G$3")],
            "North<=60 Mill<=50 | Ash=20 Elm=30 Oak=5" + TIMES + " | capacities 50 - -/- - 0",
        ),
    ],
    ids=["ranges", "reversed, constant and whole", "cell by cell", "single routes"],
)
def test_the_model_gives_the_table_and_each_constraint(tmp_path, constraints, expected):
    assert summary(model(tmp_path / "a.xlsx", constraints)) == expected


def test_the_model_may_speak_in_the_workbooks_own_names(tmp_path):
    names = {"Rates": "$J$7:$L$8", "Loads": "$B$2:$D$3", "Stock": "$G$2:$G$3"}
    cells = {"A10": ["=A11+100"], "A11": ["=SUMPRODUCT(Loads*Rates)"]}
    problem = model(tmp_path / "a.xlsx", [("$E$2:$E$3", 1, "Stock"), USUAL[1]], cells, names)
    assert summary(problem) == "North<=60 Mill<=50 | Ash=20 Elm=30 Oak=5" + TIMES


def test_headings_of_the_limits_turn_the_model(tmp_path):
    problem = model(tmp_path / "a.xlsx", USUAL, {"G1": ["Demand"], "A5": ["Supply"]})
    assert summary(problem) == "Ash=20 Elm=30 Oak=5 | North<=60 Mill<=50 | 35 45/65 20/7 9"


def test_a_table_of_times_comes_before_the_costs_that_solver_minimises(tmp_path):
    cells = {"I6": ["Unit cost"], "A13": ["Hours", "Ash", "Elm", "Oak"]}
    cells |= {"A14": ["North", 1, 2, 3], "A15": ["Mill", 4, 5, 6]}
    assert summary(model(tmp_path / "a.xlsx", USUAL, cells)) == (
        "North<=60 Mill<=50 | Ash=20 Elm=30 Oak=5 | 1 2 3/4 5 6 | h | costs 35 65 7/45 20 9"
    )


def test_a_constraint_that_no_problem_can_hold_is_named_and_a_deleted_one_is_not(tmp_path):
    constraints = [*USUAL, ("$A$10", 1, "900"), ("$E$2", 2, "1")]
    problem = model(tmp_path / "a.xlsx", constraints, names={"solver_num": "3"})
    assert problem.sources.amounts.tolist() == [60, 50]
    assert problem.notices[0] == "Left out Solver's constraint on A10: it is no supply or demand."


def test_an_old_workbook_gives_its_constraints_without_its_formulas():
    problem = load(SAMPLES / "libreoffice" / "solver.xls")
    assert summary(problem) == "North<=60 Mill<=50 | Ash=20 Elm=30 Oak=5" + TIMES


@pytest.mark.parametrize("name", ["solver_binary.xlsx", "libreoffice/solver_binary.ods"])
def test_a_binary_plan_carries_at_most_one_on_each_route(name):
    # Every source must use two routes, and the second fastest of O3 takes 8.
    problem = load(SAMPLES / name)
    assert (problem.capacities == 1).all()
    assert solve(problem).time == 8


@pytest.mark.parametrize(
    ("more", "capacities"),
    [
        ([("$B$2:$C$2", 5, '"binary"')], "1 1 -/- - -"),
        ([("$B$2:$C$2", 5, '"binary"'), ("$B$2:$D$2", 1, "9")], "1 1 9/- - -"),
        ([("$J$7:$L$8", 3, "$B$2:$D$3")], "35 65 7/45 20 9"),
    ],
    ids=["binary", "the tightest of two", "reversed"],
)
def test_each_limit_on_a_route_holds(tmp_path, more, capacities):
    problem = model(tmp_path / "a.xlsx", [*USUAL, *more])
    assert summary(problem).endswith(f"capacities {capacities}")
    assert not [notice for notice in problem.notices if "Solver" in notice]


@pytest.mark.parametrize(
    ("more", "names", "told"),
    [
        ([("$B$2:$D$2", 6, '"alldifferent"')], {}, '"B2:D2 dif"'),
        ([("$F$2", 5, '"binary"')], {}, '"F2 bin"'),
        ([("$B$2", 3, "5")], {}, "constraint on B2"),
        ([("$B$2", 1, "$C$2")], {}, "constraint on B2"),
        ([("$E$2", 2, "$C$4")], {}, "constraint on E2"),
        ([("$E$2", 1, "$A$10")], {}, "constraint on E2"),
        ([("$E$2:$F$2", 1, "70")], {}, "constraint on F2"),
        ([], {"solver_typ": "3"}, "a given value"),
        ([], {"solver_neg": "2"}, "negative shipments"),
    ],
)
def test_what_no_problem_can_hold_is_told_and_changes_nothing(tmp_path, more, names, told):
    problem = model(tmp_path / "a.xlsx", [*USUAL, *more], names=names)
    assert summary(problem) == "North<=60 Mill<=50 | Ash=20 Elm=30 Oak=5" + TIMES
    assert told in problem.notices[0]


def test_a_model_that_forbids_negative_shipments_itself_needs_no_notice(tmp_path):
    problem = model(tmp_path / "a.xlsx", [*USUAL, ("$B$2:$D$3", 3, "0")], names={"solver_neg": "2"})
    assert not [notice for notice in problem.notices if "Solver" in notice]


@pytest.mark.parametrize(("demand", "is_told"), [(20, False), (20.5, True)])
def test_whole_shipments_are_told_of_only_if_a_plan_could_break_them(tmp_path, demand, is_told):
    constraints = [*USUAL, ("$B$2:$D$3", 4, '"integer"')]
    problem = model(tmp_path / "a.xlsx", constraints, {"B5": [demand, 30, 5]})
    assert any("whole shipments" in notice for notice in problem.notices) == is_told


@pytest.mark.parametrize(
    ("constraints", "names"),
    [
        (USUAL[:1], {}),
        (USUAL, {"solver_adj": "$B$2:$D$3,Model!$F$2:$F$3"}),
        (USUAL, {"solver_adj": "$B$2:$B$3"}),
    ],
    ids=["one side", "more changing cells", "a column"],
)
def test_a_model_that_is_not_used_has_its_constraints_named(tmp_path, constraints, names):
    constraints = [*constraints, ("$B$2:$D$3", 5, '"binary"')]
    cells = {"G1": ["Supply"], "A5": ["Demand"], "J6": ["Time"]}
    notice = model(tmp_path / "a.xlsx", constraints, cells, names).notices[0]
    assert '"E2:E3 <= G2:G3"' in notice
    assert '"B2:D3 bin"' in notice


def test_a_correction_does_not_silence_what_was_left_out(tmp_path):
    problem = model(tmp_path / "a.xlsx", [*USUAL, ("$B$2", 3, "5")], swap=True)
    assert "constraint on B2" in problem.notices[0]


def test_the_model_holds_for_times_on_another_sheet(tmp_path):
    others = [["Time", "Ash", "Elm", "Oak"], ["North", 1, 2, 3], ["Mill", 4, 5, 6]]
    cells = {"A10": ["=SUMPRODUCT(Other!B2:D3,B2:D3)"], "J7": [], "J8": []}
    problem = model(tmp_path / "a.xlsx", [*USUAL, ("$B$2", 5, '"binary"')], cells, others=others)
    assert summary(problem) == (
        "North<=60 Mill<=50 | Ash=20 Elm=30 Oak=5 | 1 2 3/4 5 6 | capacities 1 - -/- - -"
    )
