import subprocess
import sys

import pytest

from tmtp_desktop.resources import DOCS


def test_the_script_makes_a_screenshot_and_a_short_animation(tmp_path):
    image = pytest.importorskip("PIL.Image")
    subprocess.run([sys.executable, DOCS / "images" / "capture.py", tmp_path], check=True)
    with image.open(tmp_path / "map.png") as screenshot:
        assert screenshot.size == (1366, 768)
    with image.open(tmp_path / "replay.gif") as animation:
        assert animation.n_frames > 30
    assert (tmp_path / "replay.gif").stat().st_size < 1_000_000
