"""Unpack an archive elsewhere, look through it, and use it with no Python on the path.

python packaging/check_bundle.py [ARCHIVE]
"""

import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from product import ARCHIVE, FOLDER, SYSTEM, program_in
from trial import Trial, require

_MOST_BYTES = 90_000_000
_REQUIRED = [
    "resources/icon.svg",
    "resources/examples/paper.tmtp",
    "docs/guide.md",
    *(f"licenses/{name}" for name in ("scipy/LICENSE.txt", "highspy/LICENSE.txt")),
    *(f"licenses/{name}" for name in ("osmium/libosmium.txt", "pyshp/LICENSE.TXT")),
    "licenses/NOTICES.txt",
    "licenses/Qt/LGPL-3.0.txt",
    "licenses/Qt/GPL-3.0.txt",
]
_REQUIRED_ON_LINUX = [
    *("libxcb-cursor.so.0", "libxcb-icccm.so.4", "libxcb-image.so.0", "libxcb-keysyms.so.1"),
    *("libxcb-render-util.so.0", "libxcb-shape.so.0", "libxkbcommon-x11.so.0", "libEGL.so.1"),
    "PySide6/Qt/plugins/printsupport/libcupsprintersupport.so",
]
# Named apart from the lists in `contents`, so that a slip there is caught here.
_FORBIDDEN = re.compile(
    r"^(ortools|pandas)$|readline|libcups\.|gnutls|virtualkeyboard"
    r"|Qt6?(Charts|DataVisualization|Graphs|Lottie|Network|Pdf|Qml|Quick|WaylandCompositor)",
    re.IGNORECASE,
)


def check_bundle(archive: Path) -> None:
    print(f"Checking {archive.name}.", flush=True)
    size = archive.stat().st_size
    require(size < _MOST_BYTES, f"the archive has {size:,} bytes.")
    with tempfile.TemporaryDirectory() as temporary:
        # Planners' folders have spaces and accents in their names.
        folder, desk = Path(temporary, "Mes données", FOLDER), Path(temporary, "desk")
        _unpack(archive, folder.parent)
        data = folder / ("Contents/Resources" if SYSTEM == "macos" else "_internal")
        _check_contents(folder, data)
        desk.mkdir()
        Trial(program_in(folder), desk).try_everything(data / "resources/examples/paper.tmtp")
    print("The bundle works.")


def _unpack(archive: Path, folder: Path) -> None:
    folder.mkdir()
    if SYSTEM == "windows":
        shutil.unpack_archive(archive, folder)
    else:
        subprocess.run(["tar", "-xf", archive, "-C", folder], check=True)


def _check_contents(folder: Path, data: Path) -> None:
    required = _REQUIRED + (_REQUIRED_ON_LINUX if SYSTEM == "linux" else [])
    missing = [name for name in required if not (data / name).is_file()]
    require(not missing, f"the bundle lacks {missing}.")
    paths = list(folder.rglob("*"))
    forbidden = [path.name for path in paths if _FORBIDDEN.search(path.name)]
    require(not forbidden, f"the bundle must not have {forbidden}.")
    dead_links = [path.name for path in paths if not path.exists()]
    require(not dead_links, f"these links lead nowhere: {dead_links}.")


if __name__ == "__main__":
    check_bundle(Path(sys.argv[1]) if sys.argv[1:] else ARCHIVE)
