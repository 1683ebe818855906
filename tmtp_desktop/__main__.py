"""`python -m tmtp_desktop` is the `tmtp` command."""

import sys

from tmtp_desktop.cli import main

sys.exit(main())
