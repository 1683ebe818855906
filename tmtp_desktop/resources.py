"""Where the files that ship with the program are: in a bundle, in a wheel or in a checkout."""

import sys
from pathlib import Path


def _root() -> Path:
    if bundle := getattr(sys, "_MEIPASS", None):
        return Path(bundle)
    package = Path(__file__).resolve().parent
    wheel_data = package / "data"
    return wheel_data if wheel_data.is_dir() else package.parent


RESOURCES = _root() / "resources"
DOCS = _root() / "docs"
LICENSES = _root() / "licenses"
"""The licence texts of the bundled libraries. Only a bundle has this folder."""

APP_ICON = RESOURCES / "icon.svg"
EXAMPLES = RESOURCES / "examples"
PAPER_EXAMPLE = EXAMPLES / "paper.tmtp"
