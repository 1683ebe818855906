"""Whatever the command says, a name in Hebrew stands in it isolated."""

import re
from dataclasses import replace

import pytest

from tmtp_desktop import load, save
from tmtp_desktop.cli import main
from tmtp_desktop.model.edits import Batch, SetDetails, SetLines
from tmtp_desktop.resources import EXAMPLES

ALEF = "\u05d0"


def in_hebrew(problem):
    edits = [SetDetails(title="", goods_unit=ALEF * 3)]
    for lines in (problem.sources, problem.destinations):
        names = [f"{ALEF} {number}" for number in range(len(lines))]
        edits.append(SetLines(lines.side, range(len(lines)), names))
    return Batch(edits).apply(problem)[0]


@pytest.mark.parametrize(
    "arguments",
    [
        "solve shared.tmtp --trace",
        "solve short.tmtp",
        "solve paper.tmtp --trace",
        "compare paper.tmtp shared.tmtp",
    ],
)
def test_no_name_can_reorder_the_words_around_it(arguments, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    shared = in_hebrew(load(EXAMPLES / "short_of_rice.tmtp"))
    save(shared, "shared.tmtp")
    save(replace(shared, shortage=""), "short.tmtp")
    save(in_hebrew(load(EXAMPLES / "paper.tmtp")), "paper.tmtp")
    main(arguments.split())
    said = "".join(capsys.readouterr())
    assert ALEF in said
    outside = re.sub("\u2068[^\u2069]*\u2069", "", said)
    assert [line for line in outside.splitlines() if ALEF in line] == []
