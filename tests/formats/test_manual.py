"""The examples in the manual's page on files."""

import re
from pathlib import Path

import pytest

from tests.formats.reading import read, rows
from tmtp_desktop import save
from tmtp_desktop.formats.choices import FLAGS
from tmtp_desktop.formats.problem_file.problem import read_problem
from tmtp_desktop.formats.values.numbers import parse_number, parse_relation, parse_time

PAGE = (Path(__file__).parents[2] / "docs" / "files.md").read_text("utf-8")
TABLES = re.findall(r"(?s)```csv\n(.*?)```", PAGE)
(PROBLEM_FILE,) = re.findall(r"(?s)```json\n(.*?)```", PAGE)
PROBLEM = read_problem(PROBLEM_FILE)


def examples_of(what):
    return re.findall("`(.*?)`", re.search(rf"(?m)^\| {what} \|(.*)", PAGE)[1])


@pytest.mark.parametrize("text", TABLES, ids=lambda text: text.splitlines()[0])
def test_every_layout_shows_the_same_problem(text):
    problem = read(text)
    assert rows(problem.times) == rows(PROBLEM.times)
    for ours, shown in (
        (problem.sources, PROBLEM.sources),
        (problem.destinations, PROBLEM.destinations),
    ):
        assert (ours.relations, list(ours.amounts)) == (shown.relations, list(shown.amounts))


@pytest.mark.parametrize(
    ("name", "shown"), [("a.csv", TABLES[-1]), ("a.tmtp", PROBLEM_FILE)], ids=["csv", "tmtp"]
)
def test_saving_writes_what_is_shown(tmp_path, name, shown):
    save(PROBLEM, tmp_path / name)
    assert (tmp_path / name).read_text("utf-8-sig") == shown


def test_the_examples_of_cells_mean_what_the_page_says():
    assert {*map(parse_number, examples_of("numbers"))} == {1.5, 1234.5, 1234, 1000, 4.5}
    assert {parse_time(text, "min") for text in examples_of("an hour and a half")} == {90}
    assert {str(parse_time(text, "")) for text in examples_of("no route")} == {"nan"}
    for words in ("at most", "at least", "exactly"):
        assert {parse_relation(text).words for text in examples_of(words)} == {words}


def test_the_page_lists_every_flag_and_marks_those_that_repeat():
    listed = dict(re.findall(r"`(--[a-z-]+)[ A-Z=,]*`( \*|)(?=,| \|)", PAGE))
    assert {flag.name: " *" * flag.repeats for flag in FLAGS} == listed
