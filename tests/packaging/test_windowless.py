import sys

import pytest
from windowless import run_without_console


@pytest.fixture
def log(tmp_path, monkeypatch):
    monkeypatch.setenv("TMTP_HOME", str(tmp_path / "home"))
    return tmp_path / "home" / "output.log"


def lacking_a_library():
    raise ImportError("DLL load failed for Łukasz")


def refusing():
    print("Error: The window cannot open.", file=sys.stderr)
    return 2


@pytest.mark.parametrize(
    ("main", "status", "words"),
    [(lacking_a_library, 1, "failed for Łukasz"), (refusing, 2, "cannot open")],
)
def test_a_failure_is_shown_and_logged(log, main, status, words):
    shown = []
    assert run_without_console(main, shown.append) == status
    assert words in shown[0]
    assert str(log) in shown[0]
    assert words in log.read_text("utf-8")


def test_neither_a_warning_nor_an_earlier_failure_is_shown(log):
    shown = []
    run_without_console(refusing, lambda _: None)
    assert run_without_console(lambda: refusing() - 2, shown.append) == 0
    assert run_without_console(lambda: 3, shown.append) == 3
    assert not shown


def test_a_failure_is_shown_where_no_log_can_be_written(log):
    log.mkdir(parents=True)
    shown = []
    run_without_console(lacking_a_library, shown.append)
    assert "DLL load failed" in shown[0]
