"""The bundle's entry point."""

import os
import sys

from tmtp_desktop.cli import main

if sys.platform == "linux":
    # The loader has read this by now. A browser started from Help must not load the bundle's Qt.
    os.environ.pop("LD_LIBRARY_PATH", None)
    if users_own := os.environ.pop("LD_LIBRARY_PATH_ORIG", None):
        os.environ["LD_LIBRARY_PATH"] = users_own

sys.exit(main())
