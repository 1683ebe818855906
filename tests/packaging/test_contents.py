"""The other systems' files appear here by name, since only the Linux bundle is built in CI."""

from pathlib import Path

import contents
import pytest


@pytest.mark.parametrize(
    "place",
    [
        "PySide6/Qt/lib/libQt6Core.so.6",
        "PySide6/QtWidgets.abi3.so",
        "PySide6/Qt/plugins/platforms/libqxcb.so",
        "PySide6/Qt/plugins/printsupport/libcupsprintersupport.so",
        "libxcb-cursor.so.0",
        "libzstd.so.1",
        r"PySide6\Qt6Gui.dll",
        r"PySide6\QtSvg.pyd",
        r"PySide6\plugins\platforms\qwindows.dll",
        "PySide6/Qt/lib/QtCore.framework/Versions/A/QtCore",
        "PySide6/Qt/plugins/platforms/libqcocoa.dylib",
        "QtGui",
        "pyqtgraph/Qt/QtCore/__init__.py",
        "resources/examples/paper.tmtp",
    ],
)
def test_what_the_program_needs_is_kept(place):
    assert contents.is_wanted(place)


@pytest.mark.parametrize(
    "place",
    [
        "PySide6/Qt/lib/libQt6Quick.so.6",
        "PySide6/Qt/lib/libQt6NotYetInvented.so.6",
        "PySide6/Qt/plugins/platforminputcontexts/libqtvirtualkeyboardplugin.so",
        "PySide6/Qt/translations/qt_de.qm",
        "libxcb.so.1",
        "libcups.so.2",
        "libstdc++.so.6",
        r"PySide6\Qt6VirtualKeyboard.dll",
        r"PySide6\opengl32sw.dll",
        r"PySide6\plugins\tls\qschannelbackend.dll",
        "PySide6/Qt/lib/QtNetwork.framework/Resources",
        "QtQml",
    ],
)
def test_the_rest_of_qt_and_the_desktops_own_libraries_are_left_out(place):
    assert not contents.is_wanted(place)


def test_a_library_is_kept_only_while_something_links_to_it(monkeypatch):
    links = {"/qt/xcb.so": ["liba.so", "libc.so.6"], "/lib/liba.so": ["libb.so"]}
    monkeypatch.setattr(contents, "_links_to", lambda source: links.get(source, []))
    needed = [
        ("PySide6/Qt/plugins/platforms/libqxcb.so", "/qt/xcb.so", "BINARY"),
        ("liba.so", "/lib/liba.so", "BINARY"),
        ("libb.so", "/lib/libb.so", "BINARY"),
        ("other.libs/libb.so", "/other.libs/libb.so", "BINARY"),
    ]
    assert contents.linked([*needed, ("libgtk.so", "/lib/libgtk.so", "BINARY")]) == needed


def test_each_package_keeps_its_own_copy_of_a_dll_that_two_of_them_ship(tmp_path):
    def entry(place, kind="BINARY"):
        (tmp_path / place).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / place).touch()
        return str(Path(place)), str(tmp_path / place), kind

    found = [
        entry("flow/core/flow.pyd", "EXTENSION"),
        entry("backend/backend.pyd", "EXTENSION"),
        entry("backend.libs/msvcp140-a4.dll"),
    ]
    lost = entry("flow.libs/msvcp140-a4.dll")
    entry("unused.libs/other.dll")
    assert contents.with_vendored_libraries(found) == [*found, lost]
