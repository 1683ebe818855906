import json
import shutil
from dataclasses import replace

import pytest

from tests.formats.reading import summary
from tmtp_desktop import load, save
from tmtp_desktop.formats.choices import UNCHOSEN
from tmtp_desktop.formats.tables.reloading import TableFile, reopen

ROUTES = "from,to,walk time,drive time\nA,X,50,5\nA,Y,60,9\nB,X,70,7\n"
TABLE = "Week 1,Ash,Elm,Supply\nNorth,1,2,5\nMill,3,4,6\nDemand,4,7\n"


def reloaded(path, before, after, **choices):
    """The new reading, or None if the user must look."""
    path.write_text(before)
    source = TableFile.open(path, UNCHOSEN.updated(choices))
    origin = source.problem(source.preview()).origin
    path.write_text(after)
    _, found, is_as_before = reopen(replace(origin, choices=json.loads(json.dumps(origin.choices))))
    return summary(found.problem) if is_as_before else None


@pytest.mark.parametrize(
    ("before", "after", "choices", "expected"),
    [
        (ROUTES, ROUTES + "C,Y,80,8\n", {"cells": "times=D"}, "A B C | X Y | 5 9/7 -/- 8"),
        (ROUTES, ROUTES.replace("walk time,drive", "drive time,walk"), {"cells": "times=D"}, None),
        (ROUTES, ROUTES + "C,Y,80,8\n", {"cells": "times=D2:D4"}, None),
        (
            TABLE,
            TABLE.replace("k 1", "k 2").replace("Demand,4", "Quay,8,9,1\nDemand,5"),
            {},
            "North=5 Mill=6 Quay=1 | Ash=5 Elm=7 | 1 2/3 4/8 9",
        ),
        (TABLE, TABLE.replace("Demand", "Quay,8,9,1\nDemand"), {"cells": "times=B2:C3"}, None),
        (TABLE, "Plan\n" + TABLE, {}, None),
        (
            TABLE.replace(",2,", ",2ish,"),
            TABLE.replace(",2,", ",2ish,"),
            {"correct": "C2=9"},
            "North=5 Mill=6 | Ash=4 Elm=7 | 1 9/3 4",
        ),
        (
            TABLE.replace(",2,", ",2ish,"),
            TABLE,
            {"correct": "C2=9"},
            "North=5 Mill=6 | Ash=4 Elm=7 | 1 2/3 4",
        ),
    ],
    ids=[
        "more routes",
        "columns moved",
        "routes past a typed range",
        "one more source",
        "a source past a typed range",
        "table moved",
        "same bad cell",
        "mended cell",
    ],
)
def test_a_newer_file_is_read_alike_unless_its_headings_moved(
    tmp_path, before, after, choices, expected
):
    assert reloaded(tmp_path / "week.csv", before, after, **choices) == expected


def test_a_saved_problem_finds_its_origin_after_both_were_moved(tmp_path):
    (old := tmp_path / "old").mkdir()
    (old / "times.csv").write_text(ROUTES)
    (old / "stock.csv").write_text("A,1\nB,2")
    source = TableFile.open(
        old / "times.csv", UNCHOSEN.updated({"cells": "times=D", "supply": old / "stock.csv"})
    )
    save(source.problem(source.preview()), old / "plan.tmtp")
    shutil.move(old, tmp_path / "new")
    _, again, is_as_before = reopen(load(tmp_path / "new" / "plan.tmtp").origin)
    assert is_as_before
    assert summary(again.problem) == "A=1 B=2 | X Y | 5 9/7 -"
