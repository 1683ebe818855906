import contextlib
import importlib
import os
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

from tests.worker_jobs import count_to, hold_the_lock
from tmtp_desktop import Stopped, worker

ROOT = Path(__file__).resolve().parents[1]


def is_running(pid):
    if sys.platform == "win32":
        import _winapi

        with contextlib.suppress(OSError):
            handle = _winapi.OpenProcess(_winapi.SYNCHRONIZE, False, pid)
            return _winapi.WaitForSingleObject(handle, 0) == _winapi.WAIT_TIMEOUT
        return False
    if sys.platform == "linux":  # where an orphan may stay a zombie
        with contextlib.suppress(OSError):
            return ") Z " not in Path(f"/proc/{pid}/stat").read_text()
        return False
    return subprocess.run(["ps", "-p", str(pid)], capture_output=True).returncode == 0


def ends_soon(pid):
    give_up = time.monotonic() + 20
    while is_running(pid) and time.monotonic() < give_up:
        time.sleep(0.02)
    return not is_running(pid)


def script(folder, text):
    path = folder / "script.py"
    path.write_text(f"import sys\nsys.path.insert(0, {str(ROOT)!r})\n{text}")
    return [sys.executable, str(path)]


def test_calls_share_one_other_process():
    assert worker.call(os.getpid) == worker.call(os.getpid) != os.getpid()


def test_arrays_go_there_and_back():
    table = np.arange(1_000_000).reshape(1000, -1).T
    assert (worker.call(np.negative, table) == -table).all()


def test_progress_arrives_in_order_before_the_result():
    heard = []
    heard.append(worker.call(count_to, 3, on_progress=heard.append))
    assert heard == [0, 1, 2, 3]


def test_an_error_is_raised_in_the_caller_and_the_worker_goes_on():
    before = worker.call(os.getpid)
    with pytest.raises(ValueError, match="twelve"):
        worker.call(int, "twelve")
    assert worker.call(os.getpid) == before


def test_what_a_library_prints_is_not_taken_for_a_reply():
    assert worker.call(os.write, 1, b"Running HiGHS\n") == 14


def test_stop_ends_a_native_call_and_the_next_call_works():
    pids = []
    with pytest.raises(Stopped):
        worker.call(hold_the_lock, on_progress=pids.append, should_stop=lambda: bool(pids))
    assert ends_soon(pids[0])
    assert worker.call(abs, -2) == 2


def test_a_thread_that_waits_its_turn_stops_without_harming_the_other():
    began, stop, looks = threading.Event(), threading.Event(), iter([False, False, True])
    with ThreadPoolExecutor() as pool:
        first = pool.submit(
            worker.call, hold_the_lock, on_progress=lambda _: began.set(), should_stop=stop.is_set
        )
        assert began.wait(60)
        with pytest.raises(Stopped):
            worker.call(abs, -1, should_stop=looks.__next__)
        assert first.running()
        others = pool.map(lambda number: worker.call(abs, -number), range(20))
        stop.set()
        assert list(others) == list(range(20))
        assert isinstance(first.exception(), Stopped)


def test_a_death_in_a_call_is_told_in_plain_words():
    with pytest.raises(worker.WorkerDied, match="Nothing is lost"):
        worker.call(os._exit, 9)


def test_a_worker_that_died_while_idle_is_replaced_unnoticed():
    pid = worker.call(os.getpid)
    os.kill(pid, signal.SIGTERM)
    worker._idle[0].process.wait(20)
    assert worker.call(os.getpid) != pid


def test_a_script_with_no_main_guard_runs_once(tmp_path):
    text = "from tmtp_desktop import worker\nprint('began')\nprint(worker.call(abs, -7))"
    result = subprocess.run(script(tmp_path, text), capture_output=True, text=True, timeout=60)
    assert (result.stdout, result.stderr) == ("began\n7\n", "")


def test_the_worker_ends_in_a_native_call_when_its_parent_is_killed(tmp_path):
    text = (
        "from tests.worker_jobs import hold_the_lock\nfrom tmtp_desktop import worker\n"
        "worker.call(hold_the_lock, on_progress=lambda pid: print(pid, flush=True))"
    )
    with subprocess.Popen(script(tmp_path, text), stdout=subprocess.PIPE) as parent:
        pid = int(parent.stdout.readline())
        assert is_running(pid)
        parent.kill()
    assert ends_soon(pid)


def test_where_no_worker_can_start_the_call_runs_in_place(monkeypatch):
    monkeypatch.setattr(worker, "command", [])
    assert worker.call(os.getpid) == os.getpid()


def test_a_call_that_is_stopped_beforehand_spares_the_worker():
    before = worker.call(os.getpid)
    with pytest.raises(Stopped):
        worker.call(abs, -1, should_stop=lambda: True)
    assert worker.call(os.getpid) == before


@pytest.mark.skipif(sys.platform == "win32", reason="It has no process groups.")
def test_ctrl_c_in_the_terminal_does_not_reach_the_worker():
    assert worker.call(os.getpgrp) != os.getpgrp()


def test_closing_ends_the_idle_worker():
    pid = worker.call(os.getpid)
    worker.close()
    assert not is_running(pid)


def test_an_error_carries_the_workers_traceback():
    with pytest.raises(TypeError) as raised:
        worker.call(count_to, 1, 2, 3)
    assert "Traceback" in raised.value.__notes__[0]


def test_the_worker_imports_from_the_callers_path(tmp_path, monkeypatch):
    (tmp_path / "only_here.py").write_text("def answer():\n    return 42\n")
    monkeypatch.syspath_prepend(tmp_path)
    worker.close()
    assert worker.call(importlib.import_module("only_here").answer) == 42
