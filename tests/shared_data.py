"""Public data that is not part of the project. Tests that read it skip where it is absent."""

from pathlib import Path

SHARED = Path(__file__).resolve().parents[2] / "shared"
