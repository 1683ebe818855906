"""What goes into the bundle, out of all that PyInstaller finds.

Qt's parts are chosen by name, so that a new release of Qt cannot slip in a GPL-only module.
"""

import re
import subprocess
from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path, PurePosixPath

Entry = tuple[str, str, str]
"""PyInstaller's record of a file: its place in the bundle, where it comes from, and its kind."""

# pyqtgraph imports OpenGL and Test. The last three are what the platform plug-ins link to.
QT_MODULES = {
    *("Core", "Gui", "Widgets", "Svg", "PrintSupport"),
    *("OpenGL", "OpenGLWidgets", "Test"),
    *("DBus", "XcbQpa", "WaylandClient"),
}
QT_PLUGINS = {
    "iconengines": {"qsvgicon"},
    "imageformats": {"qgif", "qico", "qsvg"},
    "platforminputcontexts": {
        "composeplatforminputcontextplugin",
        "ibusplatforminputcontextplugin",
    },
    "platforms": {"qcocoa", "qoffscreen", "qwayland", "qwindows", "qxcb"},
    "platformthemes": {"qxdgdesktopportal"},
    "printsupport": {"cupsprintersupport"},
    "styles": {"qmacstyle"},
    "wayland-decoration-client": {"adwaita", "bradient"},
    "wayland-shell-integration": {"xdg-shell"},
}

_SPARE_SCIPY = [
    *("cluster", "datasets", "differentiate", "fft", "fftpack", "integrate", "interpolate"),
    *("io", "misc", "ndimage", "odr", "optimize", "signal", "stats"),
]
EXCLUDED_MODULES = [
    # Roads need scipy.sparse and scipy.spatial, which load linalg, special and constants.
    *(f"scipy.{part}" for part in _SPARE_SCIPY),
    *("ortools", "requests", "pandas", "PIL", "matplotlib", "numba", "h5py"),
    *("pytest", "hypothesis", "mypy", "setuptools", "pygments", "rich"),
    *("pyqtgraph.examples", "pyqtgraph.jupyter", "pyqtgraph.opengl"),
    *("PySide6.QtNetwork", "PySide6.QtUiTools"),
    # Nothing uses the network or a prompt, and GNU Readline is under the GPL.
    *("ssl", "_ssl", "_hashlib", "readline", "curses", "tkinter"),
]

# Every Linux desktop has these, and they must match its drivers, its fonts and its services.
# One without libcups has no printer either, and Qt passes over the plug-in that needs it.
DESKTOP_LIBRARIES = re.compile(
    r"lib(stdc\+\+|gcc_s|z|glib-2\.0|gthread-2\.0|dbus-1|fontconfig|freetype|X11|X11-xcb|xcb"
    r"|cups)\.so"
)
# Qt will not load without these, though nothing here draws with them. They are only the thin
# layer that finds a driver, which PyInstaller takes for the driver and leaves out.
GL_LOADERS = ("libEGL.so.1", "libGL.so.1", "libGLX.so.0", "libGLdispatch.so.0")

_QT_MODULE = re.compile(r"(?:^|/)(?:lib)?Qt6?([A-Z]\w*)(?:\.|$)")
_QT_PLUGIN = re.compile(r"PySide6/(?:Qt/)?plugins/([^/]+)/(?:lib)?([^/.]+)")


def is_wanted(place: str) -> bool:
    """Whether a file belongs in the bundle, as far as its place there tells."""
    place = place.replace("\\", "/")
    if plugin := _QT_PLUGIN.search(place):
        return plugin[2] in QT_PLUGINS.get(plugin[1], ())
    if not place.startswith("pyqtgraph/") and (module := _QT_MODULE.search(place)):
        return module[1] in QT_MODULES
    name = PurePosixPath(place).name
    is_spare = "/translations/" in place or name in ("opengl32sw.dll", "direct_url.json")
    return not is_spare and not DESKTOP_LIBRARIES.match(name)


def wanted(entries: Iterable[Entry]) -> list[Entry]:
    return [entry for entry in entries if is_wanted(entry[0])]


def with_vendored_libraries(binaries: list[Entry]) -> list[Entry]:
    """With the whole `.libs` folder of each package that has compiled code here.

    A wheel loads its libraries from its own such folder. Where two wheels ship one of the same
    name, PyInstaller may keep a single copy, and the other package cannot be imported.
    """
    entries = {Path(entry[0]): entry for entry in binaries}
    for place, source, kind in binaries:
        parts = Path(place).parts
        if kind == "EXTENSION" and len(parts) > 1:
            packages = Path(source).parents[len(parts) - 1]
            for library in packages.glob(f"{parts[0]}.libs/*"):
                own_place = library.relative_to(packages)
                entries.setdefault(own_place, (str(own_place), str(library), "BINARY"))
    return list(entries.values())


def linked(binaries: list[Entry]) -> list[Entry]:
    """Linux only: without the libraries that were found for something that is now left out."""
    by_name = defaultdict(list)  # two wheels may each load their own copy
    for place, source, _ in binaries:
        by_name[Path(place).name].append(source)
    waiting = [
        source
        for place, source, kind in binaries
        if kind == "EXTENSION" or "/plugins/" in place or place.startswith("libpython")
    ]
    needed = set()
    while waiting:
        if (source := waiting.pop()) not in needed:
            needed.add(source)
            waiting += [each for name in _links_to(source) for each in by_name[name]]
    return [entry for entry in binaries if entry[1] in needed]


def without_dead_links(entries: list[Entry], binaries: list[Entry]) -> list[Entry]:
    """On Linux, PyInstaller links to nested libraries from the bundle's top folder."""
    places = {place for place, _, _ in binaries}
    return [entry for entry in entries if entry[2] != "SYMLINK" or entry[1] in places]


def _links_to(binary: str) -> list[str]:
    headers = subprocess.check_output(["objdump", "--private-headers", binary], text=True)
    return re.findall(r"NEEDED\s+(\S+)", headers)
