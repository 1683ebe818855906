"""dev.py, with its commands recorded instead of run. `.ci/run` runs them."""

import re
import sys
import tomllib
from pathlib import Path

import pytest

import dev

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="About Linux's system libraries.")


class Machine:
    """A Debian system on which every command succeeds, except those with a `failing` word."""

    def __init__(self):
        self.commands, self.failing, self.absent_libraries = [], set(), set()

    def call(self, *command, quietly=False):
        self.commands.append(command)
        return int(any(word in self.failing for word in command))

    def having(self, word):
        return [command for command in self.commands if word in command]


@pytest.fixture
def machine(tmp_path, monkeypatch):
    def create(folder, **_):
        for python in ("bin/python", "Scripts/python.exe"):
            (folder / python).parent.mkdir(parents=True, exist_ok=True)
            (folder / python).touch()

    machine = Machine()
    for name in ("pyproject.toml", "constraints.txt"):
        (tmp_path / name).touch()
    monkeypatch.setattr(dev, "ROOT", tmp_path)
    monkeypatch.setattr(dev, "ENVIRONMENT", tmp_path / ".venv")
    monkeypatch.setattr(dev, "call", machine.call)
    monkeypatch.setattr(dev, "can_load", lambda name: name not in machine.absent_libraries)
    monkeypatch.setattr(dev.subprocess, "call", lambda command: machine.call(*command))
    monkeypatch.setattr(dev.venv, "create", create)
    monkeypatch.setattr(dev.shutil, "which", lambda name: name)
    monkeypatch.setattr(dev.os, "geteuid", lambda: 1000, raising=False)
    return machine


def test_packages_are_installed_once_and_again_when_the_requirements_change(machine):
    dev.main(["test"])
    dev.main(["run", "--version"])
    dev.main(["test", "-x"])
    assert len(machine.having("pip")) == 1
    assert machine.commands[-1][1:] == ("-m", "pytest", "-x")
    (dev.ROOT / "constraints.txt").write_text("numpy==2.0")
    dev.main(["test"])
    assert len(machine.having(".[test]")) == 2


def test_other_versions_are_tried_where_the_tested_ones_do_not_install(machine):
    machine.failing = {"--constraint"}
    assert dev.main(["bench"]) == 0
    assert ["--constraint" in command for command in machine.having("pip")] == [True, False]


def test_a_failed_install_stops_the_command_and_is_tried_again_next_time(machine):
    machine.failing = {"pip"}
    assert dev.main(["test"]) == 1
    assert not machine.having("pytest")
    machine.failing, machine.commands = set(), []
    assert dev.main(["test"]) == 0
    assert machine.having("pip")


def test_a_checkout_under_a_polish_name_is_found_whatever_the_code_page(machine, monkeypatch):
    root = dev.ROOT / "Łukasz"
    link = root / ".venv/Lib/site-packages/_editable_impl_tmtp_desktop.pth"
    link.parent.mkdir(parents=True)
    for name in ("pyproject.toml", "constraints.txt"):
        (root / name).touch()
    monkeypatch.setattr(dev, "ROOT", root)
    monkeypatch.setattr(dev, "ENVIRONMENT", root / ".venv")
    monkeypatch.setattr(dev, "call", lambda *_: not link.write_text(str(root), "utf-8"))
    dev.environment()
    assert (link.parent / link.read_text("cp1252")).resolve() == root.resolve()


def test_lint_runs_every_check_and_fails_if_one_does(machine):
    machine.failing = {"ruff"}
    assert dev.main(["lint"]) == 1
    assert machine.having("mypy")


@on_linux
def test_with_no_display_run_says_so_and_solves_the_example(machine, monkeypatch, capsys):
    monkeypatch.delenv("DISPLAY", raising=False)
    monkeypatch.delenv("WAYLAND_DISPLAY", raising=False)
    assert dev.main(["run"]) == 0
    assert machine.commands[-1][-2:] == ("solve", str(dev.EXAMPLE))
    assert dev.EXAMPLE.is_file()
    assert "no display" in capsys.readouterr().err


@on_linux
def test_only_the_missing_libraries_are_installed_where_that_takes_no_password(machine):
    machine.absent_libraries = {"libxcb-cursor.so.0"}
    assert dev.main(["test"]) == 0
    (install,) = machine.having("--yes")
    assert install[:2] == ("sudo", "--non-interactive")
    assert [word for word in install if word.startswith("lib")] == ["libxcb-cursor0"]


@on_linux
@pytest.mark.parametrize(
    ("library", "package", "status"),
    [("libEGL.so.1", "libegl1", 1), ("libxcb-cursor.so.0", "libxcb-cursor0", 0)],
)
def test_without_the_right_it_prints_the_command_and_stops_only_if_qt_cannot_start(
    machine, capsys, library, package, status
):
    machine.absent_libraries, machine.failing = {library}, {"sudo"}
    assert dev.main(["test"]) == status
    assert re.search(rf"sudo apt-get install .* {package}\n", capsys.readouterr().err)
    assert not machine.having("apt-get")


@on_linux
def test_one_command_installs_both_the_libraries_and_venv(machine, monkeypatch, capsys):
    machine.absent_libraries, machine.failing = {"libxcb-cursor.so.0"}, {"sudo"}
    with monkeypatch.context() as patch:
        patch.setattr(dev.importlib.util, "find_spec", lambda _: None)
        assert dev.main(["test"]) == 1
    assert f"python{dev.PYTHON_VERSION}-venv libxcb-cursor0\n" in capsys.readouterr().err


def test_an_unknown_command_gets_the_list_of_commands(capsys):
    assert dev.main(["start"]) == 2
    assert "python dev.py run" in capsys.readouterr().out


def test_every_requirement_has_a_tested_version():
    def names(lines):
        return {re.match(r"[\w-]*", line)[0].lower().replace("_", "-") for line in lines}

    root = Path(dev.__file__).parent
    project = tomllib.loads((root / "pyproject.toml").read_text("utf-8"))["project"]
    groups = [project["dependencies"], *project["optional-dependencies"].values()]
    tested = names((root / "constraints.txt").read_text("utf-8").splitlines())
    assert names(line for group in groups for line in group) <= tested


@on_linux
@pytest.mark.parametrize(("report", "status"), [("plan.xlsx", 0), ("plan.pdf", 1)])
def test_solving_in_the_terminal_needs_qts_libraries_only_for_a_pdf(machine, report, status):
    machine.absent_libraries, machine.failing = {"libEGL.so.1"}, {"sudo"}
    assert dev.main(["run", "solve", "plan.tmtp", "--output", report]) == status
