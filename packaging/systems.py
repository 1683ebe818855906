"""What Windows and macOS want to be told about a program."""

from pathlib import Path
from typing import Any

from product import COPYRIGHT, NAME, VERSION
from PySide6.QtCore import QBuffer, Qt
from PySide6.QtGui import QImage, QImageWriter, QPainter
from PySide6.QtSvg import QSvgRenderer

from tmtp_desktop.resources import APP_ICON

IDENTIFIER = "org.tmtp.desktop"
_PROBLEM_TYPE = f"{IDENTIFIER}.problem"
_ICON_SIDE = 1024
_US_ENGLISH, _UNICODE = 0x0409, 1200


def draw_icon(path: Path) -> Path:
    """As a PNG, which PyInstaller turns into the system's own kind of icon."""
    image = QImage(_ICON_SIDE, _ICON_SIDE, QImage.Format.Format_ARGB32)
    image.fill(Qt.GlobalColor.transparent)
    with QPainter(image) as painter:
        QSvgRenderer(str(APP_ICON)).render(painter)
    buffer = QBuffer()  # Qt would not tell of a full disk
    QImageWriter(buffer, b"png").write(image)
    path.write_bytes(buffer.data().data())
    return path


def draw_windows_icon(path: Path) -> Path:
    from PIL import Image

    with Image.open(draw_icon(path.with_suffix(".png"))) as picture:
        picture.save(path)
    return path


def windows_version(program: str) -> Any:
    """The resource behind Properties > Details."""
    # Imported here, as it needs a package that PyInstaller installs only on Windows.
    from PyInstaller.utils.win32 import versioninfo as info

    numbers = (*map(int, VERSION.split(".")[:3]), 0)
    strings = {
        "FileDescription": NAME,
        "FileVersion": VERSION,
        "InternalName": program,
        "LegalCopyright": COPYRIGHT,
        "OriginalFilename": f"{program}.exe",
        "ProductName": NAME,
        "ProductVersion": VERSION,
    }
    table = info.StringTable(
        f"{_US_ENGLISH:04X}{_UNICODE:04X}", [info.StringStruct(*each) for each in strings.items()]
    )
    return info.VSVersionInfo(
        ffi=info.FixedFileInfo(filevers=numbers, prodvers=numbers),
        kids=[
            info.StringFileInfo([table]),
            info.VarFileInfo([info.VarStruct("Translation", [_US_ENGLISH, _UNICODE])]),
        ],
    )


MACOS_PROPERTIES = {
    "CFBundleDisplayName": NAME,
    "CFBundleVersion": VERSION,
    "NSHumanReadableCopyright": COPYRIGHT,
    "NSHighResolutionCapable": True,
    "LSApplicationCategoryType": "public.app-category.business",
    "CFBundleDocumentTypes": [
        {
            "CFBundleTypeName": "TMTP problem",
            "CFBundleTypeRole": "Editor",
            "LSHandlerRank": "Owner",
            "LSItemContentTypes": [_PROBLEM_TYPE],
        }
    ],
    "UTExportedTypeDeclarations": [
        {
            "UTTypeIdentifier": _PROBLEM_TYPE,
            "UTTypeDescription": "TMTP problem",
            "UTTypeConformsTo": ["public.json"],
            "UTTypeTagSpecification": {"public.filename-extension": ["tmtp"]},
        }
    ],
}
