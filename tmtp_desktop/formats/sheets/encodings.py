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
_OTHER_SCRIPTS = ["cp1251", "cp1253", "cp1255", "cp1256", "koi8_r", "cp866"]
# The byte pairs of each language's everyday characters. Korean's lie within those of Chinese.
_EVERYDAY = {
    "cp932": rb"[\x81-\x83\x88-\x98][\x40-\xfc]",
    "cp949": rb"[\xb0-\xc8][\xa1-\xfe]",
    "gb18030": rb"[\xa1-\xa3\xb0-\xd7][\xa1-\xfe]",
    "big5": rb"[\xa1-\xc6][\x40-\x7e\xa1-\xfe]",
}
# Tense initials, the rarer vowels, and all finals but the six that Sino-Korean words end in.
_RARE_JAMO = {
    *"\u1101\u1104\u1108\u110a\u110d\u1164\u116b\u1170",
    *map(chr, range(0x11A8, 0x11C3)),
} - {*"\u11a8\u11ab\u11af\u11b7\u11b8\u11bc"}
_SAMPLE_BYTES = 200_000
_FOREIGN_WORD = re.compile(rb"[A-Za-z]*[\x80-\xff][A-Za-z\x80-\xff]*")
_STRAY_BYTE = re.compile("[\udc80-\udcff]")
_WESTERN_LETTER = re.compile("[À-ÿ≤≥]")
_RELATION = re.compile(r'(?<![^\s,;|"])[≤≥≦≧](?![^\s\d,;|"])')
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19]")
_USUAL_SIGNS = "\xa0€£°–—‘’“”„«»×…§·"


def decode(data: bytes, chosen: str | None = None) -> tuple[str, tuple[str, ...]]:
    """The text, and a notice if no encoding is `chosen` and one had to be guessed."""
    if chosen is not None:
        try:
            return data.decode(chosen).lstrip("\ufeff"), ()
        except UnicodeError:
            raise InputError(f"The text is not in {chosen}. Choose another encoding.") from None
    encoding = _marked_encoding(data)
    notices: tuple[str, ...] = ()
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding not in (None, "utf-8-sig"):
            raise InputError(
                f"The text is damaged at byte {error.start + 1:,}. Save the file again as UTF-8."
            ) from None
        text, notices = _decode_legacy(data, error.start, is_marked=encoding is not None)
    sample = text[:2000]
    if len(_CONTROL.findall(sample)) > len(sample) / 20 + 8:
        raise InputError("This is neither text nor a workbook. Save it as CSV or .xlsx.")
    return text.lstrip("\ufeff"), notices


def _decode_legacy(
    data: bytes, first_foreign: int, *, is_marked: bool
) -> tuple[str, tuple[str, ...]]:
    cure = "If names look wrong, choose its encoding."
    sample = data[:_SAMPLE_BYTES].decode(errors="surrogateescape")
    strays = len(_STRAY_BYTE.findall(sample))
    if is_marked or len(_WESTERN_LETTER.findall(sample)) >= max(1, strays):
        text = _STRAY_BYTE.sub(_as_western, data.decode(errors="surrogateescape"))
        return text, (f"The file mixes UTF-8 with another encoding. {cure}",)
    encoding = _legacy_encoding(data, first_foreign)
    text = data.decode(encoding, errors="replace")
    if encoding == _WESTERN and "\ufffd" not in text:
        return text, ()
    return text, (f"The file is not UTF-8, and was read as {encoding}. {cure}",)


def _as_western(stray: re.Match[str]) -> str:
    return stray[0].encode(errors="surrogateescape").decode(_WESTERN, errors="replace")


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
    # Windows-1252 has no signs for relations, so a page in which some stand alone is the one.
    for page in ("gb18030", "cp949", "cp932", "big5", "mac_roman"):
        if len(_RELATION.findall(sample.decode(page, errors="replace"))) > (page == "mac_roman"):
            return page
    if east_asian := _east_asian_page(sample):
        return east_asian
    words = _FOREIGN_WORD.findall(re.sub(rb"[A-Za-z]{40,}", b"a", sample))
    letters = b" ".join(words)
    if not re.search(rb"[\x80-\xff]{4}", letters):
        # Statistics guess badly on a few accents, so take the page that spells likely words.
        return min((_WESTERN, *_OTHER_LATIN), key=lambda page: _oddness(letters, page))
    from charset_normalizer import from_bytes

    best = from_bytes(letters, cp_isolation=_OTHER_SCRIPTS).best()
    return best.encoding if best else _OTHER_SCRIPTS[0]


def _east_asian_page(sample: bytes) -> str | None:
    """The page in which nearly all foreign bytes pair up as everyday characters."""
    for page, pair in _EVERYDAY.items():
        rest = re.sub(
            rb"(?<![A-Za-z])(?:%b){2,}|(?<![A-Za-z])%b(?![a-z])" % (pair, pair), b"", sample
        )
        before, after = (len(re.findall(rb"[\x80-\xff]", each)) for each in (sample, rest))
        fits = before >= 4 and after <= before / 20 and re.search(rb"(?:%b){2}" % pair, sample)
        if fits and (page != "cp949" or _reads_as_korean(sample.decode(page, errors="replace"))):
            return page
    return None


def _reads_as_korean(text: str) -> bool:
    """Chinese read as Korean gives syllables at random, half of them with a rare letter."""
    syllables = [unicodedata.normalize("NFD", each) for each in set(re.findall("[가-힣]", text))]
    return sum(not _RARE_JAMO.isdisjoint(each) for each in syllables) <= len(syllables) / 5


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
