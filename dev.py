#!/usr/bin/env python3
"""Set up what a command needs, then run it. The only requirement is Python 3.11 or newer.

    python dev.py run [ARGS]        open the window; ARGS go to tmtp
    python dev.py test [ARGS]       run the tests; ARGS go to pytest
    python dev.py lint              check style, types and the direction of imports
    python dev.py bench [ARGS]      run the benchmarks
    python dev.py package [--check] build the bundle and its archive in dist/, and try them

Python packages go into a folder beside this file, named .venv-VERSION.
"""

from __future__ import annotations  # so that an older Python gets as far as being told so

import ctypes.util
import hashlib
import importlib.util
import os
import shlex
import shutil
import subprocess
import sys
import venv
from pathlib import Path

OLDEST_PYTHON = (3, 11)
PYTHON_VERSION = f"{sys.version_info.major}.{sys.version_info.minor}"
ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / f".venv-{PYTHON_VERSION}"
EXAMPLE = ROOT / "resources" / "examples" / "paper.tmtp"

# What Qt's wheels expect of a Linux system, with the Debian package that has each library.
QT_LIBRARIES = {
    "libEGL.so.1": "libegl1",
    "libGL.so.1": "libgl1",
    "libX11.so.6": "libx11-6",
    "libdbus-1.so.3": "libdbus-1-3",
    "libfontconfig.so.1": "libfontconfig1",
    "libglib-2.0.so.0": "libglib2.0-0",
    "libxkbcommon.so.0": "libxkbcommon0",
    "libzstd.so.1": "libzstd1",
}
# Qt starts without these, but cannot open a window on a screen.
SCREEN_LIBRARIES = {
    "libX11-xcb.so.1": "libx11-xcb1",
    "libwayland-cursor.so.0": "libwayland-cursor0",
    "libxcb-cursor.so.0": "libxcb-cursor0",
    "libxcb-icccm.so.4": "libxcb-icccm4",
    "libxcb-image.so.0": "libxcb-image0",
    "libxcb-keysyms.so.1": "libxcb-keysyms1",
    "libxcb-randr.so.0": "libxcb-randr0",
    "libxcb-render-util.so.0": "libxcb-render-util0",
    "libxcb-render.so.0": "libxcb-render0",
    "libxcb-shape.so.0": "libxcb-shape0",
    "libxcb-shm.so.0": "libxcb-shm0",
    "libxcb-sync.so.1": "libxcb-sync1",
    "libxcb-util.so.1": "libxcb-util1",
    "libxcb-xfixes.so.0": "libxcb-xfixes0",
    "libxcb-xkb.so.1": "libxcb-xkb1",
    "libxkbcommon-x11.so.0": "libxkbcommon-x11-0",
}


class SetupError(Exception):
    """Something that the user has to mend before the command can run."""


def run(arguments: list[str]) -> int:
    if not arguments and not has_display():
        say("There is no display for the window, so the example is solved in the terminal.")
        arguments = ["solve", str(EXAMPLE)]
    prepare_system(for_qt=needs_qt(arguments))
    # Not from ROOT: the user's file names are relative to where they are.
    return subprocess.call([environment(), "-m", "tmtp_desktop", *arguments])


def test(arguments: list[str]) -> int:
    prepare_system()
    return call(environment("test"), "-m", "pytest", *arguments)


def lint(arguments: list[str]) -> int:
    prepare_system(for_qt=False)
    python = environment("lint")
    checks = [
        [python, "-m", "ruff", "check", *arguments],
        [python, "-m", "ruff", "format", "--check"],
        [python, "-m", "mypy"],
        [str(Path(python).with_name("lint-imports"))],
    ]
    failed = [check for check in checks if call(*check)]
    return 1 if failed else 0


def bench(arguments: list[str]) -> int:
    prepare_system()
    return call(environment("bench"), "-m", "benchmarks", *arguments)


def package(arguments: list[str]) -> int:
    prepare_system(for_bundling=True)
    return call(environment("package"), "packaging/make_bundle.py", *arguments)


def environment(extra: str = "") -> str:
    """The Python of an environment that has the project and the packages of `extra`."""
    python = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    stamps = list(ENVIRONMENT.glob("installed-*")) if python.exists() else []
    stamp, wanted = ENVIRONMENT / f"installed-{extra or 'project'}", fingerprint()
    # Any extra brings the project itself.
    if any(each.read_text("ascii") == wanted for each in stamps if each == stamp or not extra):
        return str(python)
    if not stamps:
        say(f"Making the environment {ENVIRONMENT.name}.")
        venv.create(ENVIRONMENT, clear=True, symlinks=os.name != "nt", with_pip=True)
    say("Installing Python packages. This needs the network, and may take a few minutes.")
    point_at_checkout()  # or an install that broke off could keep Python from starting
    install = [str(python), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    install += ["--editable", f".[{extra}]" if extra else "."]
    if call(*install, "--constraint", "constraints.txt"):
        say("The tested versions cannot be installed here. Trying those that suit this system.")
        if call(*install):
            raise SetupError("The packages could not be installed. The reason is above.")
    point_at_checkout()
    stamp.write_text(wanted, "ascii")
    return str(python)


def point_at_checkout() -> None:
    """Make the editable install's path relative, and so plain ASCII.

    It is written in UTF-8, but on Windows Python 3.11 reads it in the ANSI code page.
    """
    for packages in ("Lib/site-packages", "lib/*/site-packages"):
        for link in ENVIRONMENT.glob(f"{packages}/*tmtp_desktop.pth"):
            link.write_text(os.path.relpath(ROOT, link.parent), "ascii")


def fingerprint() -> str:
    """Changes when an install is out of date: other requirements, or a checkout that moved."""
    requirements = [(ROOT / name).read_bytes() for name in ("pyproject.toml", "constraints.txt")]
    return hashlib.sha256(b"\0".join([os.fsencode(ROOT), *requirements])).hexdigest()


def prepare_system(*, for_qt: bool = True, for_bundling: bool = False) -> None:
    """Install the Linux packages that are missing, all at once so that one command does it."""
    if sys.platform != "linux":
        return
    needed = missing_packages(QT_LIBRARIES) if for_qt else []
    # Debian and Ubuntu keep parts of their own Python in separate packages.
    if importlib.util.find_spec("ensurepip") is None:
        needed.append(f"python{PYTHON_VERSION}-venv")
    if for_bundling:
        if sys.base_prefix == "/usr" and not ctypes.util.find_library(f"python{PYTHON_VERSION}"):
            needed.append(f"libpython{PYTHON_VERSION}")
        if shutil.which("objdump") is None:
            needed.append("binutils")
    packages = needed + (missing_packages(SCREEN_LIBRARIES) if for_qt else [])
    if packages and not install_system_packages(packages) and needed:
        raise SetupError("Run this command again when they are installed.")


def missing_packages(libraries: dict[str, str]) -> list[str]:
    return [name for library, name in libraries.items() if not can_load(library)]


def can_load(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True


def install_system_packages(packages: list[str]) -> bool:
    """Install Debian packages if that takes no password. Else say how, and return false."""
    if shutil.which("apt-get") is None:
        say(f"Install what your system has for these Debian packages: {' '.join(packages)}")
        return False
    install = ["apt-get", "install", "--yes", "--no-install-recommends", *packages]
    as_root = root_prefix()
    if as_root is not None:
        say(f"Installing system packages: {' '.join(packages)}")
        # One unreachable source fails the update, though the others may have all that is needed.
        call(*as_root, "apt-get", "update", "-qq")
        if call(*as_root, "env", "DEBIAN_FRONTEND=noninteractive", *install, "-qq") == 0:
            return True
    say("System packages are missing. This installs them:\n")
    say(f"    sudo apt-get update && sudo {shlex.join(install)}\n")
    return False


def root_prefix() -> list[str] | None:
    """What to put before a command to run it as root, or None if that would need a password."""
    if sys.platform != "win32" and os.geteuid() == 0:
        return []
    sudo = ["sudo", "--non-interactive"]
    if shutil.which("sudo") and call(*sudo, "true", quietly=True) == 0:
        return sudo
    return None


def needs_qt(arguments: list[str]) -> bool:
    """Only the window and a PDF report do."""
    if arguments[:1] in (["solve"], ["tradeoff"], ["compare"], ["convert"]):
        return any(argument.lower().endswith(".pdf") for argument in arguments)
    return True


def has_display() -> bool:
    variables = ("DISPLAY", "WAYLAND_DISPLAY")
    return sys.platform in ("win32", "darwin") or any(map(os.environ.get, variables))


def call(*command: str, quietly: bool = False) -> int:
    return subprocess.run(command, cwd=ROOT, capture_output=quietly).returncode


def say(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


def main(arguments: list[str]) -> int:
    commands = {command.__name__: command for command in (run, test, lint, bench, package)}
    if not arguments or arguments[0] not in commands:
        print(__doc__)
        return 0 if arguments in (["-h"], ["--help"]) else 2
    if sys.version_info < OLDEST_PYTHON:
        say(f"This is Python {PYTHON_VERSION}. Run dev.py with Python 3.11 or newer.")
        return 1
    try:
        return commands[arguments[0]](arguments[1:])
    except SetupError as error:
        say(str(error))
        return 1
    except KeyboardInterrupt:
        return 130


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
