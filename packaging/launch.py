"""The bundle's entry point."""

import os
import sys

from tmtp_desktop import worker
from tmtp_desktop.cli import main

if sys.argv[1:2] == ["--worker"]:
    worker.serve()
    sys.exit()
worker.command = [sys.executable, "--worker"]
# The worker must set up its own library path, since this process gives that up below.
os.environ["PYINSTALLER_RESET_ENVIRONMENT"] = "1"

if sys.platform == "linux":
    # The loader has read this by now. A browser started from Help must not load the bundle's Qt.
    os.environ.pop("LD_LIBRARY_PATH", None)
    if users_own := os.environ.pop("LD_LIBRARY_PATH_ORIG", None):
        os.environ["LD_LIBRARY_PATH"] = users_own

sys.exit(main())
