import os
import sys

import pytest
from PySide6.QtGui import QImage

from tmtp_desktop import InputError, Problem, save
from tmtp_desktop.gui.replay.panel import ReplayPanel
from tmtp_desktop.gui.self_test import run_self_test, session
from tmtp_desktop.gui.self_test.libraries import JOBS
from tmtp_desktop.gui.storage import HOME_VARIABLE


@pytest.fixture(autouse=True)
def jobs(monkeypatch):
    """The libraries' jobs take seconds, so only the tests that name them run any."""
    monkeypatch.setattr(session, "JOBS", jobs := {})
    return jobs


def test_it_passes_takes_a_picture_and_leaves_the_users_things_alone(path, home, capsys, jobs):
    jobs.update(JOBS)
    picture, before = path.with_suffix(".png"), path.stat().st_mtime_ns
    assert run_self_test(path, picture) == 0
    output = capsys.readouterr().out
    assert all(words in output for words in ("9 h", "roads", "fleet", "worker", "PDF"))
    assert QImage(picture).width() == 1366
    assert path.stat().st_mtime_ns == before
    assert (os.environ[HOME_VARIABLE], list(home.iterdir())) == (str(home), [])


def test_it_fails_on_a_fault_that_qt_would_swallow(monkeypatch, capsys):
    monkeypatch.setattr(ReplayPanel, "add_step", lambda *_: 1 / 0)
    assert run_self_test() == 1
    assert "ZeroDivisionError" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("library", "job"),
    [("pylmcf", "a flow"), ("highspy", "a fleet"), ("sqlite3", "the other readers")],
)
def test_a_missing_library_fails_its_job_by_name(library, job, tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, library, None)
    with pytest.raises(ImportError, match=library):
        JOBS[job](tmp_path)


@pytest.mark.parametrize("job", [lambda _: False, lambda _: __import__("absent")])
def test_it_fails_if_a_job_does(jobs, job, capsys):
    jobs["roads"] = job
    assert run_self_test() == 1
    assert "failed: roads" in capsys.readouterr().err


def test_a_problem_with_no_plan_gives_status_3(path):
    save(Problem.from_arrays([[1]], [1], [2]), path)
    assert run_self_test(path) == 3


def test_a_draft_is_bad_input(path):
    save(Problem.from_arrays([[1]], [None], [2]), path)
    with pytest.raises(InputError, match="O1"):
        run_self_test(path)


def test_a_picture_that_cannot_be_written_is_bad_input(tmp_path):
    with pytest.raises(InputError, match="folder does not exist"):
        run_self_test(None, tmp_path / "missing" / "window.png")


def test_what_was_assumed_about_a_table_is_told(tmp_path, capsys):
    table = tmp_path / "table.csv"
    table.write_text("From,Shop,Supply\nFarm,4,30\nDemand,25,\n")
    assert run_self_test(table) == 0
    assert "No relations" in capsys.readouterr().err
