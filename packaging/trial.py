"""Use a copy of `tmtp` as a planner would, away from the checkout. Standard library only."""

import json
import os
import shutil
import subprocess
import sys
import zipfile
from collections.abc import Sequence
from pathlib import Path

_SECONDS_ALLOWED = 180
# Whatever could lead the program to a Python, a Qt or a screen other than the one meant.
_LEFT_OUT = ("PYTHON", "VIRTUAL_ENV", "QT_", "LD_", "DYLD_", "DISPLAY", "WAYLAND_DISPLAY")


def require(condition: object, complaint: str) -> None:
    if not condition:
        sys.exit(f"FAILED: {complaint}")


class Trial:
    """`folder` is an empty one, to work in."""

    def __init__(self, program: Path, folder: Path) -> None:
        self._program, self._folder = program, folder

    def try_everything(self, example: Path) -> None:
        """`example` is the copy's own file of the paper's example."""
        self._run("--version")
        self.try_self_tests()
        for table in ("table.xlsx", "table.csv"):
            self._run("convert", str(example), table)
            answer = json.loads(self._run("solve", table, "--json"))
            measures = answer["time"], answer["load"], answer["total"]
            require(measures == (9, 80, 2320), f"{table} was solved to {measures}.")
        require(
            json.loads(self._run("tradeoff", "table.xlsx", "--json"))["points"], "no trade-off."
        )
        self._write_reports()

    def try_self_tests(self) -> None:
        self._self_test("offscreen")
        if sys.platform == "linux":
            require(shutil.which("xvfb-run"), "xvfb-run is missing. Install xvfb and xauth.")
            self._self_test("xcb", under=["xvfb-run", "--auto-servernum"])
        elif sys.platform == "darwin":
            self._self_test("cocoa")
        else:  # where a bundle has a second program, with no console
            window = self._program.with_name("TMTP Desktop.exe")
            Trial(window if window.exists() else self._program, self._folder)._self_test("windows")

    def _self_test(self, platform: str, under: Sequence[str] = ()) -> None:
        picture = f"{platform}.png"
        output = self._run("self-test", "--screenshot", picture, platform=platform, under=under)
        require(platform in output, f"the window did not open on {platform}:\n{output}")
        require((self._folder / picture).is_file(), f"there is no {picture}.")

    def _write_reports(self) -> None:
        self._run("solve", "table.xlsx", "--output", "report.xlsx")
        with zipfile.ZipFile(self._folder / "report.xlsx") as workbook:
            summary = workbook.read("xl/worksheets/sheet1.xml")
        require(b"<v>2320</v>" in summary, "the workbook's summary lacks the total.")
        self._run("solve", "table.xlsx", "--trace", "--output", "report.pdf")
        pdf = (self._folder / "report.pdf").read_bytes()
        require(pdf.startswith(b"%PDF") and b"/FontFile" in pdf, "the PDF has no text.")

    def _run(self, *arguments: str, platform: str = "", under: Sequence[str] = ()) -> str:
        print(" ".join([" ", self._program.stem, *arguments]), flush=True)
        environment = {
            name: value for name, value in os.environ.items() if not name.startswith(_LEFT_OUT)
        }
        environment["TMTP_HOME"] = str(self._folder)
        if platform:
            environment["QT_QPA_PLATFORM"] = platform
        command = [str(self._program), *arguments]
        if under:  # which needs its own tools on the path
            command = [*under, "env", f"PATH={self._folder}", *command]
        else:
            environment["PATH"] = str(self._folder)
        result = subprocess.run(
            command,
            cwd=self._folder,
            env=environment,
            capture_output=True,
            encoding="utf-8",
            errors="replace",
            timeout=_SECONDS_ALLOWED,
        )
        succeeded = result.returncode == 0 and "Traceback" not in result.stderr
        require(succeeded, f"exit status {result.returncode}.\n{result.stdout}{result.stderr}")
        return result.stdout
