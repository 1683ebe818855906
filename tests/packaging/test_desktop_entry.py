import os
import shutil
import subprocess
import sys

import pytest
from product import PACKAGING

from tmtp_desktop.resources import RESOURCES

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="For Linux desktops.")


@pytest.fixture
def data(tmp_path):
    return tmp_path / "share"


@pytest.fixture
def install(tmp_path, data):
    def run(folder, *arguments):
        bundle = tmp_path / folder
        shutil.copytree(PACKAGING / "linux", bundle / "desktop", dirs_exist_ok=True)
        shutil.copytree(RESOURCES, bundle / "_internal" / "resources", dirs_exist_ok=True)
        environment = os.environ | {"XDG_DATA_HOME": str(data)}
        command = [bundle / "desktop" / "install.sh", *arguments]
        return subprocess.run(command, env=environment, capture_output=True, text=True)

    return run


def test_the_entry_points_at_the_bundle_and_can_be_removed(install, tmp_path, data):
    assert install("R&D tools").returncode == 0
    entry = (data / "applications" / "tmtp-desktop.desktop").read_text()
    assert f'Exec="{tmp_path}/R&D tools/tmtp" %f' in entry.splitlines()
    assert len(list(data.rglob("tmtp-desktop.*"))) == 3
    assert install("R&D tools", "--remove").returncode == 0
    assert not list(data.rglob("tmtp-desktop.*"))


@pytest.mark.skipif(
    not (shutil.which("desktop-file-validate") and shutil.which("update-mime-database")),
    reason="Needs desktop-file-utils and shared-mime-info.",
)
def test_the_desktops_own_tools_accept_the_entry_and_the_file_type(install, data):
    install("tmtp")
    entry = data / "applications" / "tmtp-desktop.desktop"
    assert subprocess.check_output(["desktop-file-validate", entry]) == b""
    assert "application/x-tmtp:*.tmtp" in (data / "mime" / "globs2").read_text()
    assert "x-tmtp=tmtp-desktop.desktop" in (data / "applications" / "mimeinfo.cache").read_text()


def test_a_folder_that_an_entry_cannot_name_is_refused(install, data):
    result = install("100% tools")
    assert (result.returncode, "Move it" in result.stderr) == (1, True)
    assert not data.exists()
