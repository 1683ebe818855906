"""Telling numbers that name things from numbers that measure them."""

import re

import numpy as np

from tmtp_desktop.formats.tables.detect.block import Block

_SAMPLE = 200


def _texts(line: Block) -> list[str]:
    sample = line[:_SAMPLE, :_SAMPLE]
    return [
        text
        for text, is_number in zip(sample.texts(), sample.numeric.flat, strict=True)
        if is_number
    ]


def counts_up(line: Block, least: int = 3) -> bool:
    """1, 2, 3 and so on, or from any start if there are at least `least` of them."""
    texts = _texts(line)
    if len(texts) < 2 or not all(text.isdecimal() for text in texts):
        return False
    values = [int(text) for text in texts]
    steady = values == list(range(values[0], values[0] + len(values)))
    return steady and (values[0] <= 1 or len(values) >= least)


def has_leading_zeros(line: Block) -> bool:
    return any(text[0] == "0" and text[:3].isdecimal() and len(text) > 2 for text in _texts(line))


def are_hyphenated(line: Block) -> bool:
    """As `1-5` is. Where no heading says that it is a range of amounts, it is a name."""
    return any(re.fullmatch(r"\d+-\d+", text) for text in _texts(line))


def are_codes(line: Block, values: Block) -> bool:
    """Whether a row or a column holds different ids, which are unlike the `values` beside it."""
    texts = _texts(line)
    if len(texts) < 2 or len(set(texts)) < len(texts):
        return False
    if counts_up(line, least=4) or (
        has_leading_zeros(line) and not has_leading_zeros(values[:9, :9])
    ):
        return True
    if not all(text.isdecimal() for text in texts) or len({len(text) for text in texts}) > 1:
        return False
    largest = float(np.nanmax(values[:20, :20].values(), initial=0))
    is_round = all(text.endswith("0") for text in texts)
    return len(texts[0]) >= 3 and not is_round and int(min(texts)) > largest


def same_ids(first: Block, second: Block) -> bool:
    texts = _texts(first)
    return len(set(texts)) == len(texts) > 1 and texts == _texts(second)
