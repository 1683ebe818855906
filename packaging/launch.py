"""The bundle's entry point, and that of its worker process."""

import os
import sys

from windowless import run_without_console


def start() -> int:
    from tmtp_desktop import worker

    if sys.argv[1:2] == ["--worker"]:
        worker.serve()
        return 0
    worker.command = [sys.executable, "--worker"]
    if sys.platform == "linux":
        # The loader has read this by now. A browser started from Help must not load the bundle's
        # Qt, and the worker is told to set the path up afresh.
        os.environ.pop("LD_LIBRARY_PATH", None)
        if users_own := os.environ.pop("LD_LIBRARY_PATH_ORIG", None):
            os.environ["LD_LIBRARY_PATH"] = users_own
        os.environ["PYINSTALLER_RESET_ENVIRONMENT"] = "1"

    from tmtp_desktop.cli import main

    return main()


sys.exit(run_without_console(start) if sys.stderr is None else start())
