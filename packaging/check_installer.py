"""On Windows: install, use, install again and uninstall, as the present user.

python packaging/check_installer.py INSTALLER
"""

import contextlib
import os
import subprocess
import sys
import tempfile
from pathlib import Path

from product import NAME, program_in
from trial import Trial, require

_ENTRY = r"Software\Microsoft\Windows\CurrentVersion\Uninstall\TMTPDesktop"
_SUFFIX = r"Software\Classes\.tmtp"


def check_installer(installer: Path) -> None:
    print(f"Checking {installer.name}.", flush=True)
    require(_setting(_ENTRY, "DisplayName") is None, f"this would replace your own {NAME}.")
    shortcut = Path(os.environ["APPDATA"], "Microsoft/Windows/Start Menu/Programs", f"{NAME}.lnk")
    with tempfile.TemporaryDirectory() as temporary:
        folder, desk = Path(temporary, "Łukasz Nowak", NAME), Path(temporary)
        # NSIS takes its last argument as it stands, spaces and all, so it cannot be quoted.
        install = f'"{installer}" /S /D={folder}'
        uninstaller, work = folder / "Uninstall.exe", folder / "_internal/docs/my own.tmtp"
        subprocess.run(install, check=True)
        try:
            work.touch()
            subprocess.run(install, check=True)
            require(shortcut.is_file(), "there is no entry in the Start menu.")
            opener = _setting(rf"Software\Classes\{_setting(_SUFFIX)}\shell\open\command")
            require(opener == f'"{folder / NAME}.exe" "%1"', f"a .tmtp file opens with {opener}.")
            Trial(program_in(folder), desk).try_self_tests()
        finally:
            # `_?=` makes it finish before it returns, though then it cannot remove itself.
            subprocess.run(f'"{uninstaller}" /S _?={folder}', check=True)
        left = {path for path in folder.rglob("*") if path.is_file()} - {uninstaller}
        require(left == {work}, f"only the user's work should be left, and there is {left}.")
        traces = shortcut.exists(), _setting(_SUFFIX), _setting(_ENTRY, "DisplayName")
        require(not any(traces), f"the uninstaller left {traces}.")
    print("The installer works.")


def _setting(key: str, name: str = "") -> str | None:
    if sys.platform == "win32":
        import winreg

        with contextlib.suppress(OSError), winreg.OpenKey(winreg.HKEY_CURRENT_USER, key) as opened:
            return str(winreg.QueryValueEx(opened, name)[0])
    return None


if __name__ == "__main__":
    check_installer(Path(sys.argv[1]).resolve())
