"""The licence texts of everything in the bundle, and NOTICES.txt, which lists them.

The list follows from the files that really go in, and a library with no text stops the build.
"""

import json
import platform
import re
import shutil
import subprocess
import sys
import sysconfig
from collections.abc import Iterable, Iterator
from importlib import metadata
from pathlib import Path
from typing import NamedTuple

from contents import Entry
from product import NAME, PACKAGING, ROOT, SYSTEM, VERSION

# The texts that a library's own package leaves out, in a folder named as the library.
_SUPPLIED = PACKAGING / "licenses"
_QT_PACKAGES = {"pyside6-essentials", "pyside6", "shiboken6"}
_ALWAYS_INSIDE = {"pyinstaller"}  # the program that starts the bundle is its work
_LICENCE_FILE = re.compile(r"(third_party_)?(licen[cs]e|copying|notice)", re.IGNORECASE)

_PREFACE = """\
{name} {version} is under the MIT License. It comes with the libraries listed below.
The folder of each one, beside this file, has its copyright notices and licence texts.

Qt and Qt for Python (PySide6, Shiboken) are copyright The Qt Company Ltd and other
contributors, and are used under the GNU Lesser General Public License, version 3.
They are unchanged, and are loaded as shared libraries from the folders PySide6 and shiboken6.
You may replace them with your own build, and reverse engineer this program to debug it.
Their source code is at:

    https://download.qt.io/archive/qt/{qt_series}/{qt}/single/
    https://download.qt.io/official_releases/QtForPython/pyside6/PySide6-{pyside}-src/

"""


class Library(NamedTuple):
    """`texts` maps a file's name in the library's folder to its contents."""

    name: str
    version: str
    licence: str
    texts: dict[str, bytes]


def write_notices(folder: Path, modules: Iterable[Entry], binaries: list[Entry]) -> None:
    """Fill `folder` anew, for a bundle of these Python modules and binaries."""
    from PySide6 import QtCore, __version__

    qt = QtCore.qVersion()
    libraries = [
        Library("tmtp-desktop", VERSION, "MIT", _read([ROOT / "LICENSE"])),
        Library("Qt", qt, "LGPL-3.0-only", _supplied("Qt")),
        _python(),
        *_python_packages([*modules, *binaries]),
        *(_system_packages(binaries) if SYSTEM == "linux" else ()),
    ]
    if missing := [library.name for library in libraries if not library.texts]:
        sys.exit(f"No licence text was found for {', '.join(missing)}. Add one to {_SUPPLIED}.")
    shutil.rmtree(folder, ignore_errors=True)
    for library in libraries:
        for name, text in library.texts.items():
            path = folder / library.name / name
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(text)
    preface = _PREFACE.format(
        name=NAME, version=VERSION, qt=qt, qt_series=qt.rpartition(".")[0], pyside=__version__
    )
    rows = [f"{each.name} {each.version}: {each.licence}\n" for each in libraries]
    (folder / "NOTICES.txt").write_text(preface + "".join(rows), "utf-8")


def _python() -> Library:
    homes = (Path(sysconfig.get_path("stdlib")), Path(sys.base_prefix))
    texts = _read(path for home in homes for path in home.glob("LICENSE.txt"))
    return Library("Python", platform.python_version(), "PSF-2.0", texts)


def _python_packages(entries: Iterable[Entry]) -> Iterator[Library]:
    owners = metadata.packages_distributions()
    tops = {re.split(r"[./\\]", place)[0] for place, _, _ in entries}
    names = {re.sub(r"[_.]", "-", name).lower() for top in tops for name in owners.get(top, ())}
    for name in sorted((names | _ALWAYS_INSIDE) - _QT_PACKAGES - {"tmtp-desktop"}):
        package = metadata.distribution(name)
        texts = _supplied(name)
        for file in package.files or ():
            if _LICENCE_FILE.match(file.name) and file.suffix not in (".py", ".pyc"):
                inside = [part for part in file.parts[1:] if part != "licenses"]
                texts["-".join(inside)] = file.read_binary()
            elif file.name.endswith(".cyclonedx.json"):
                texts["components.txt"] = _components(file.read_text("utf-8")).encode()
        yield Library(name, package.version, _licence_name(package), texts)


def _licence_name(package: metadata.Distribution) -> str:
    names = [
        *package.metadata.get_all("License-Expression", []),
        *package.metadata.get_all("License", []),
        *(
            each.rpartition(":: ")[2]
            for each in package.metadata.get_all("Classifier", [])
            if each.startswith("License")
        ),
    ]
    return str(names[0]).partition("\n")[0] if names else "see its folder"


def _components(bill_of_materials: str) -> str:
    """The libraries compiled into a package, from the list that it carries."""
    return "".join(
        f"{each['name']} {each['version']}, by {each.get('author', 'its authors')}: "
        f"{', '.join(licence.get('expression', '') for licence in each.get('licenses', ()))}\n"
        for each in json.loads(bill_of_materials)["components"]
    )


def _system_packages(binaries: Iterable[Entry]) -> Iterator[Library]:
    """The Debian packages whose libraries were copied."""
    names = [
        place
        for place, source, kind in binaries
        if kind == "BINARY"
        and source.startswith(("/lib", "/usr/lib"))
        and not place.startswith("libpython")
    ]
    if not names:
        return
    if shutil.which("dpkg-query") is None:
        sys.exit("Build the Linux bundle on Debian or Ubuntu, whose packages have their licences.")
    # By name, since the database may have /lib where the loader has /usr/lib.
    owners = _dpkg_query("--search", *(f"*/{name}" for name in names))
    for package in sorted({line.partition(":")[0] for line in owners.splitlines()}):
        version = _dpkg_query("--show", "--showformat=${Version}\n", package).split()[0]
        texts = _supplied(package) or _read(Path("/usr/share/doc", package).glob("copyright"))
        yield Library(package, version, "see its folder", texts)


def _dpkg_query(*arguments: str) -> str:
    return subprocess.check_output(["dpkg-query", *arguments], text=True)


def _supplied(name: str) -> dict[str, bytes]:
    return _read((_SUPPLIED / name).glob("*"))


def _read(paths: Iterable[Path]) -> dict[str, bytes]:
    return {path.name: path.read_bytes() for path in paths}
