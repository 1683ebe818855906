"""PyInstaller's recipe for the one-folder bundle on Linux, Windows and macOS."""

import sys
from pathlib import Path

from PyInstaller.building.api import COLLECT, EXE, PYZ
from PyInstaller.building.build_main import Analysis
from PyInstaller.building.datastruct import Tree
from PyInstaller.building.osx import BUNDLE
from PyInstaller.config import CONF
from PyInstaller.depend.bindepend import resolve_library_path
from PyInstaller.utils.hooks import copy_metadata

sys.path.insert(0, CONF["specpath"])

import contents
import notices
import systems
from product import FOLDER, NAME, PACKAGING, PROGRAM, RELEASE, ROOT, SYSTEM, VERSION

work = Path(CONF["workpath"])

analysis = Analysis(
    [PACKAGING / "launch.py"],
    pathex=[ROOT],
    datas=[
        (ROOT / "resources", "resources"),
        (ROOT / "docs", "docs"),
        *copy_metadata("pylmcf"),  # it looks up its own version
    ],
    hiddenimports=["nanobind_backend"],  # pylmcf imports it from compiled code
    excludes=contents.EXCLUDED_MODULES,
)
binaries, datas = contents.wanted(analysis.binaries), contents.wanted(analysis.datas)
binaries = contents.with_vendored_libraries(binaries)
if SYSTEM == "linux":
    binaries += [(name, resolve_library_path(name), "BINARY") for name in contents.GL_LOADERS]
    binaries = contents.linked(binaries)
    datas = contents.without_dead_links(datas, binaries)

notices.write_notices(work / "licenses", analysis.pure, binaries)
datas += Tree(work / "licenses", prefix="licenses")

modules = PYZ(analysis.pure)
icon = None if SYSTEM == "linux" else str(systems.draw_icon(work / "icon.png"))


def program(name, *, console):
    return EXE(
        modules,
        analysis.scripts,
        exclude_binaries=True,
        name=name,
        console=console,
        icon=icon,
        version=systems.windows_version(name) if SYSTEM == "windows" else None,
        upx=False,
    )


programs = [program(PROGRAM, console=SYSTEM != "macos")]
if SYSTEM == "windows":
    # There a program either opens a console or has no output, so each use gets its own.
    programs.append(program(NAME, console=False))

folder = COLLECT(*programs, binaries, datas, name=RELEASE, upx=False)
if SYSTEM == "macos":
    BUNDLE(
        folder,
        name=FOLDER,
        icon=icon,
        bundle_identifier=systems.IDENTIFIER,
        version=VERSION,
        info_plist=systems.MACOS_PROPERTIES,
    )
