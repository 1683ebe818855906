"""Numbers as the user would type them, with the system's decimal mark."""

from math import isnan

from PySide6.QtCore import QLocale

from tmtp_desktop.formats.values.numbers import NumberFormat
from tmtp_desktop.model.text import bare_number


def local_format() -> NumberFormat:
    return NumberFormat.COMMA if QLocale().decimalPoint() == "," else NumberFormat.POINT


def local_number(value: float) -> str:
    text = "" if isnan(value) else bare_number(value)
    return text.replace(".", ",") if local_format() is NumberFormat.COMMA else text
