from tmtp_desktop.gui.widgets.progress import ProgressDialog, wait_for

__all__ = ["ProgressDialog", "wait_for"]
