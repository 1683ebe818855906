from tmtp_desktop.analysis.narration import PHASE_NAMES

__all__ = ["PHASE_NAMES"]
