"""Wrap a Windows bundle's folder in an installer. NSIS does so on any system.

python packaging/make_installer.py FOLDER
"""

import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path, PureWindowsPath

from product import COPYRIGHT, NAME, PACKAGING, PROGRAM, ROOT, VERSION
from systems import draw_windows_icon

_USUAL_PLACE = r"C:\Program Files (x86)\NSIS"


def find_nsis() -> str | None:
    return shutil.which("makensis") or shutil.which("makensis", path=_USUAL_PLACE)


def installer_of(bundle: Path) -> Path:
    return ROOT / "dist" / f"{bundle.name}-setup.exe"


def make_installer(nsis: str, bundle: Path) -> None:
    installer = installer_of(bundle)
    installer.parent.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as temporary:
        listing = Path(temporary, "removals.nsh")
        listing.write_text("\n".join(removals(bundle)), "utf-8")
        names = {
            "NAME": NAME,
            "PROGRAM": PROGRAM,
            "VERSION": VERSION,
            "COPYRIGHT": COPYRIGHT,
            "BUNDLE": bundle.resolve(),
            "KILOBYTES": sum(path.stat().st_size for path in bundle.rglob("*")) // 1024,
            "ICON": draw_windows_icon(Path(temporary, "icon.ico")),
            "REMOVALS": listing,
            "INSTALLER": installer,
        }
        definitions = [f"-D{name}={value}" for name, value in names.items()]
        script = PACKAGING / "windows" / "installer.nsi"
        subprocess.run([nsis, "-V2", "-WX", *definitions, script], check=True)
    print(f"Wrote {installer.relative_to(ROOT)} ({installer.stat().st_size / 1e6:.1f} MB).")


def removals(bundle: Path) -> Iterator[str]:
    """The uninstaller's commands. A folder comes after its contents, and goes only if empty."""
    for path in sorted(bundle.rglob("*"), reverse=True):
        place = str(PureWindowsPath(path.relative_to(bundle))).replace("$", "$$")
        yield f'{"RMDir" if path.is_dir() else "Delete"} "$INSTDIR\\{place}"'


if __name__ == "__main__":
    make_installer(find_nsis() or sys.exit("NSIS is not installed."), Path(sys.argv[1]))
