from tmtp_desktop.gui.widgets.choosing import (
    PROBLEM_SUFFIX,
    TABLE_FILTERS,
    choose_to_open,
    choose_to_save,
)

__all__ = ["PROBLEM_SUFFIX", "TABLE_FILTERS", "choose_to_open", "choose_to_save"]
