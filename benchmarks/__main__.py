"""Run the benchmarks that are named, or all of them."""

import subprocess
import sys

NAMES = (
    "against_peer",
    "method",
    "solving_again",
    "growth",
    "sharing",
    "tradeoff",
    "importing",
    "roads",
    "window",
    "map",
    "stopping",
)

if unknown := set(sys.argv[1:]) - set(NAMES):
    sys.exit(f"There is no benchmark {min(unknown)}. Choose from {', '.join(NAMES)}.")
for name in sys.argv[1:] or NAMES:
    print(f"## {name}\n", flush=True)
    # Each has a process of its own, so that none pays for another's memory or imports.
    program = f"from benchmarks.{name} import main; main()"
    if status := subprocess.call([sys.executable, "-c", program]):
        sys.exit(status)
