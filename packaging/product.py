"""The names that the spec, the build and the checks must agree on."""

import platform
import sys
from pathlib import Path

from tmtp_desktop.version import __version__

ROOT = Path(__file__).resolve().parents[1]
PACKAGING = ROOT / "packaging"

NAME = "TMTP Desktop"
PROGRAM = "tmtp"
VERSION = __version__
COPYRIGHT = next(
    line for line in (ROOT / "LICENSE").read_text("utf-8").splitlines() if "Copyright" in line
)

SYSTEM = {"win32": "windows", "darwin": "macos"}.get(sys.platform, sys.platform)
RELEASE = f"{PROGRAM}-{VERSION}-{SYSTEM}-{platform.machine().lower()}"
FOLDER = f"{NAME}.app" if SYSTEM == "macos" else RELEASE
"""What the archive unpacks to."""
ARCHIVE = ROOT / "dist" / f"{RELEASE}.{'tar.xz' if SYSTEM == 'linux' else 'zip'}"


def program_in(folder: Path) -> Path:
    """The program that works from a terminal."""
    places = {"windows": f"{PROGRAM}.exe", "macos": f"Contents/MacOS/{PROGRAM}"}
    return folder / places.get(SYSTEM, PROGRAM)
