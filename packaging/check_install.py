"""Install from git, then from a wheel, in a new environment elsewhere, and use each copy.

Git gives the last commit, and the wheel is built from the files as they are.
"""

import os
import subprocess
import tempfile
import venv
from pathlib import Path

from trial import Trial, require

_ROOT = Path(__file__).resolve().parents[1]


def check_installs(folder: Path) -> None:
    environment = folder / "environment"
    venv.create(environment, symlinks=os.name != "nt", with_pip=True)
    scripts = environment / ("Scripts" if os.name == "nt" else "bin")

    def pip(*arguments: str | Path) -> None:
        command = [str(scripts / "python"), "-m", "pip", "--quiet", "--disable-pip-version-check"]
        subprocess.run([*command, *arguments], cwd=folder, check=True)

    pip("wheel", "--no-deps", "--wheel-dir", folder, _ROOT)
    (wheel,) = folder.glob("*.whl")
    for index, source in enumerate((f"git+{_ROOT.as_uri()}", str(wheel))):
        print(f"Installing {source}", flush=True)
        pip("install", "--constraint", _ROOT / "constraints.txt", source)
        data = next(environment.rglob("site-packages/tmtp_desktop/data"))
        require((data / "resources/icon.svg").is_file(), "the icon was not installed.")
        desk = folder / f"desk-{index}"
        desk.mkdir()
        Trial(scripts / "tmtp", desk).try_everything(data / "resources/examples/paper.tmtp")
        pip("uninstall", "--yes", "tmtp-desktop")
    print("Both installs work.")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        check_installs(Path(temporary))
