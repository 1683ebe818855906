"""Build the bundle in build/, and its archive in dist/; on Windows, an installer too."""

import argparse
import os
import shutil
import subprocess
import sys
import tarfile
from pathlib import Path

from check_bundle import check_bundle
from check_installer import check_installer
from make_installer import find_nsis, installer_of, make_installer
from product import ARCHIVE, FOLDER, PACKAGING, ROOT, SYSTEM

_BUILD = ROOT / "build"


def build() -> Path:
    places = ["--workpath", str(_BUILD / "work"), "--distpath", str(_BUILD)]
    command = [sys.executable, "-m", "PyInstaller", "--noconfirm", "--clean", "--log-level=WARN"]
    # Looking for modules starts Qt.
    environment = os.environ | {"QT_QPA_PLATFORM": "offscreen"}
    subprocess.run([*command, *places, str(PACKAGING / "tmtp.spec")], check=True, env=environment)
    folder = _BUILD / FOLDER
    if SYSTEM != "macos":  # a file added to a signed .app would break its signature
        shutil.copy(ROOT / "LICENSE", folder / "LICENSE.txt")
        shutil.copy(PACKAGING / "README.txt", folder)
    if SYSTEM == "linux":
        shutil.copytree(PACKAGING / "linux", folder / "desktop")
    return folder


def pack(folder: Path) -> None:
    ARCHIVE.parent.mkdir(exist_ok=True)
    ARCHIVE.unlink(missing_ok=True)
    if SYSTEM == "linux":
        with tarfile.open(ARCHIVE, "w:xz") as archive:
            archive.add(folder, folder.name, filter=_without_owner)
    elif SYSTEM == "macos":  # Python's zip would lose the links inside Qt's frameworks
        subprocess.run(["ditto", "-c", "-k", "--keepParent", folder, ARCHIVE], check=True)
    else:
        shutil.make_archive(str(ARCHIVE.with_suffix("")), "zip", folder.parent, folder.name)


def _without_owner(member: tarfile.TarInfo) -> tarfile.TarInfo:
    member.uid = member.gid = 0
    member.uname = member.gname = ""
    return member


def main() -> None:
    parser = argparse.ArgumentParser(prog="python dev.py package", description=__doc__)
    parser.add_argument("--check", action="store_true", help="then unpack it elsewhere and try it")
    options = parser.parse_args()
    print("Building the bundle.", flush=True)
    folder = build()
    print("Packing it.", flush=True)
    pack(folder)
    print(f"Wrote {ARCHIVE.relative_to(ROOT)} ({ARCHIVE.stat().st_size / 1e6:.1f} MB).", flush=True)
    if options.check:
        check_bundle(ARCHIVE)
    if SYSTEM == "windows":
        if (nsis := find_nsis()) is None:
            print("NSIS is not installed, so no installer was made.")
            return
        make_installer(nsis, folder)
        if options.check:
            check_installer(installer_of(folder))


if __name__ == "__main__":
    main()
