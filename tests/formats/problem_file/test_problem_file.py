import contextlib
import json
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.formats.reading import SAMPLES, summary
from tmtp_desktop import InputError, Problem, load, save, solve
from tmtp_desktop.formats.problem_file import json_cursor
from tmtp_desktop.formats.problem_file.problem import read_problem
from tmtp_desktop.model.roads import Roads, Travel

SAVED = SAMPLES / "version_1.tmtp"
TEXT = SAVED.read_text("utf-8")
JSON = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=3),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.just("name"), inner),
    max_leaves=6,
)


def test_a_file_saved_by_version_1_still_opens():
    problem = load(SAVED)
    assert summary(problem) == (
        "North<=60.5 Köln | Ash=40 0071.10>=0.000125 Elm<=45 | 35 - 0/45.25 20 1e-10 | min | "
        "costs 1.5 - 0/2 3 4 | capacities - - 10/0 2.5 - | plan 40 0 0/0 0.5 0"
    )
    assert (problem.title, problem.sources.vehicle_loads[0]) == ('Flood relief, "Süd"', 12.5)


def test_saving_writes_the_same_text_with_a_table_row_to_a_line(tmp_path):
    save(load(SAVED), tmp_path / "again.tmtp")
    assert (tmp_path / "again.tmtp").read_text("utf-8") == TEXT


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_problem_file_is_known_by_its_content_in_any_encoding(tmp_path, encoding):
    (tmp_path / "problem.txt").write_text(TEXT, encoding)
    assert load(tmp_path / "problem.txt") == load(SAVED)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"version": 1', '"version": 3', "newer than this program"),
        ('"version": 1', '"version": 3, "costz": 1', "newer than this program"),
        ('"version": 1', '"version": 0', "must be the number 1 or 2"),
        ('"version": 1', '"version": 1, "plan": 3', '"plan" must be a list'),
        ('"title"', "".join(f'"x{n}": 0, ' for n in range(101)) + '"title"', "fields are unknown"),
        ('"name": "Elm",', "", 'destination 3 has no "name"'),
        ('"Elm"', '["Elm"]', '"name" of destination 3 must be text'),
        ('"Elm",', '"Elm", "vehicle_load": 2,', 'destination 3 has a "vehicle_load"'),
        ('"Elm",', '"Elm", "amount": 2,', '"amount" is given twice'),
        ("[35, null, 0],", "[35, null, 0];", "expected a comma"),
        ("[35, null, 0]", f"[{'9' * 400}, 1, 1]", "far too many digits"),
        ('"format": "tmtp"', '"format": "other"', "not a problem file"),
        ("[35, null, 0]", "[35, NaN, 0]", "Line 16, column 8: NaN is not a finite number"),
        ("[35, null, 0]", '[35, "5", 0]', 'row 1 of "times" has the text "5" in column 2'),
        ("[35, null, 0]", "[35, true, 0]", "has true in column 2"),
        ("[35, null, 0]", "[35, -1, 0]", "from North to 0071.10 is -1"),
        ("[2, 3, 4]", "[2, 3]", 'row 2 of "costs" has 2 values'),
        ("[2, 3, 4]", "[2, null, 4]", "cost from Köln to 0071.10 is missing"),
        ('"capacities"', '"capacites"', 'Did you mean "capacities"'),
        ('"plan"', '"costs"', "given twice"),
        ('"Elm"', '"Ash"', "both named"),
        ("12.5}", "0}", "vehicle load of North is 0"),
        ("]\n}", "]", "ends too early"),
        ("[35, null, 0]", "[" * 100_000, "nested too deeply"),
        ("[35, null, 0]", f"[{'9' * 5000}, 1, 1]", "too many digits"),
    ],
    ids=lambda value: value[:20],
)
def test_a_malformed_file_is_refused_with_the_place_and_the_cause(old, new, message):
    with pytest.raises(InputError, match=message):
        read_problem(TEXT.replace(old, new))


@pytest.mark.parametrize(
    ("limit", "message"),
    [
        ("formats.problem_file.problem.MAX_LINES", "more destinations than the limit"),
        ("model.limits.MAX_CELLS", "cells"),
    ],
)
def test_a_file_past_a_limit_is_refused_before_the_rest_is_read(monkeypatch, limit, message):
    monkeypatch.setattr(f"tmtp_desktop.{limit}", 2)
    with pytest.raises(InputError, match=message):
        read_problem(TEXT[: TEXT.index("45.25")])


def test_a_table_that_is_written_in_several_pieces_reads_back(tmp_path):
    problem = Problem.from_arrays(np.arange(160_000).reshape(400, 400), [1] * 400, [1] * 400)
    save(problem, tmp_path / "large.tmtp")
    assert load(tmp_path / "large.tmtp") == problem


def test_an_origin_that_names_no_file_is_left_out_with_a_notice():
    problem = read_problem(TEXT.replace('"title"', '"origin": "Kenya", "title"'))
    assert '"origin"' in problem.notices[0]


def test_an_unknown_field_is_left_out_with_a_notice():
    problem = read_problem(TEXT.replace('"title"', '"author": "me", "title"'))
    assert '"author"' in problem.notices[0]


@given(st.integers(0, len(TEXT)), st.integers(0, 9), st.text('[]{}",:-.e019 n\\', max_size=4))
def test_damaged_text_is_refused_or_is_json(start, length, insert):
    text = TEXT[:start] + insert + TEXT[start + length :]
    with contextlib.suppress(InputError):
        assert len(read_problem(text).times) == len(json.loads(text)["sources"])


@given(st.sampled_from(list(json.loads(TEXT))), JSON)
def test_any_value_in_any_field_is_refused_or_read(key, value):
    with contextlib.suppress(InputError):
        assert read_problem(json.dumps({**json.loads(TEXT), key: value})).shape == (2, 3)


def test_fields_that_grow_with_the_table_read_back_at_any_length(tmp_path, monkeypatch):
    monkeypatch.setattr(json_cursor, "_LARGEST_VALUE", 2000)
    times = np.ones((40, 40))
    problem = Problem.from_arrays(times, [1] * 40, [1] * 40)
    pending = Roads.pending(Travel(straight_speed=30), times)
    problem = replace(problem, roads=replace(pending, kept=times > 0))
    save(problem, path := tmp_path / "typed.tmtp", solution=solve(problem))
    again = load(path)
    assert (again.roads.typed(again.times).sum(), len(again.answer.loads)) == (1600, 40)
