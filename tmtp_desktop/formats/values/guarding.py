"""Keeping a name exactly itself, and plain text, on its way through a spreadsheet.

Cells lose their outer spaces and line breaks when they are read, and a spreadsheet runs a CSV cell
that starts like a formula. A leading apostrophe, the spreadsheets' own sign for text, guards both.
"""

import contextlib
import json
import re
import unicodedata

_FORMULA = re.compile(r"'*[=+\-@].", re.DOTALL)
_INVISIBLE = re.compile("[\x00-\x08\x0e-\x1f\x7f\u200b\ufeff\ufffe\uffff]")
_TEXT_FORMULA = re.compile(r'="([^"]+)"')  # how exports keep the zeros of an id
_FRAGILE = re.compile(
    r"""_x[0-9A-Fa-f]{4}_     # a workbook's escape for a character
    | ^(?=.{17})\d+[.,]\d+$   # a decimal that is too long for a float
    | ^="                     # a text formula
    | ^(?i:sep=)              # Excel's declaration of a separator
    """,
    re.VERBOSE,
)


def tidied(text: str) -> str:
    """Text as a cell holds it: on one line, with single spaces, and accents composed."""
    return unicodedata.normalize("NFC", " ".join(_INVISIBLE.sub("", text).split()))


def guarded(text: str, *, formulas: bool = True) -> str:
    """What to write so that `unguarded` gives `text`. A workbook needs no guard for `formulas`."""
    if tidied(text) != text or text.startswith("'\"") or _FRAGILE.search(text):
        return "'" + json.dumps(text).replace(" ", r"\u0020").replace("_", r"\u005f")
    if _FORMULA.match(text) and (formulas or text.startswith("'")):
        return "'" + text
    return text


def unguarded(cell: str) -> str:
    """The text that a cell stands for. A name such as `'s-Hertogenbosch` keeps its apostrophe."""
    if cell.startswith("'\""):
        with contextlib.suppress(ValueError):
            return str(json.loads(cell[1:]))
    if cell.startswith('="') and (formula := _TEXT_FORMULA.fullmatch(cell)):
        return formula[1]
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell) else cell


def quoted_cell(text: str, special: str = ',;"') -> str:
    """A cell of delimited text, in quotation marks if it holds any `special` character."""
    if any(character in text for character in special):
        return '"' + text.replace('"', '""') + '"'
    return text
