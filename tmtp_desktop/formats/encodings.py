"""Bytes to text, whatever program and system saved them."""

import codecs
import re
import unicodedata

from tmtp_desktop.model.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WESTERN = "cp1252"
_OTHER_LATIN = ("cp1250", "mac_roman", "cp850", "cp1254", "cp1257")
_OTHER_SCRIPTS = ["cp1251", "cp1253", "cp1255", "cp1256", "cp932", "gb18030", "cp949", "big5"]
_SAMPLE_BYTES = 200_000
_FOREIGN_WORD = re.compile(rb"[A-Za-z]*[\x80-\xff][A-Za-z\x80-\xff]*")
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19]")
_USUAL_SIGNS = "\xa0€£°–—‘’“”„«»×…§·"


def decode(data: bytes) -> tuple[str, tuple[str, ...]]:
    """The text, and a notice if its encoding had to be guessed."""
    encoding = _marked_encoding(data)
    notices: tuple[str, ...] = ()
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding:
            raise InputError(
                f"The text is damaged at byte {error.start + 1:,}. Save the file again as UTF-8."
            ) from None
        encoding = _legacy_encoding(data, error.start)
        text = data.decode(encoding, errors="replace")
        if encoding != _WESTERN or "\ufffd" in text:
            notices = (
                f"The file is not UTF-8, and was read as {encoding}. "
                "If names look wrong, save it again as UTF-8.",
            )
    sample = text[:2000]
    if len(_CONTROL.findall(sample)) > len(sample) / 20 + 8:
        raise InputError("This is neither text nor a workbook. Save it as CSV or .xlsx.")
    return text.lstrip("\ufeff"), notices


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero half of every digit and separator.
    even, odd = data[0:2000:2].count(0), data[1:2000:2].count(0)
    if max(even, odd) > len(data[:2000]) / 6 and min(even, odd) <= max(even, odd) / 10:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _legacy_encoding(data: bytes, first_foreign: int) -> str:
    sample = data[max(0, first_foreign - 100) :][:_SAMPLE_BYTES]
    words = _FOREIGN_WORD.findall(re.sub(rb"[A-Za-z]{40,}", b"a", sample))
    letters = b" ".join(words)
    if not re.search(rb"[\x80-\xff]{4}", letters):
        # Statistics guess badly on a few accents, so take the page that spells likely words.
        return min((_WESTERN, *_OTHER_LATIN), key=lambda page: _oddness(letters, page))
    from charset_normalizer import from_bytes

    best = from_bytes(letters, cp_isolation=[*_OTHER_SCRIPTS, "koi8_r", "cp866"]).best()
    return best.encoding if best else _WESTERN


def _oddness(letters: bytes, encoding: str) -> int:
    """How many characters would be out of place in names of towns."""
    text = letters.decode(encoding, errors="replace")
    odd = 0
    for before, character, after in zip(f" {text}", text, f"{text[1:]} ", strict=False):
        if character.isascii():
            continue
        if unicodedata.category(character) in ("Ll", "Lu"):
            odd += (character.isupper() and before.islower()) or character in "ƒµÿŸ"
        elif character in _USUAL_SIGNS:
            odd += character not in "\xa0’–" and after.isalpha()
        else:
            odd += 1 if character in "ºª²³" and not after.isalpha() else 2
    return odd
