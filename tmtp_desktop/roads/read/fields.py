"""A layer's fields as OpenStreetMap's tags, undoing what an export does to their names."""

import itertools
import json
import re
from collections.abc import Mapping
from functools import lru_cache
from typing import Any, NamedTuple

from tmtp_desktop.model.roads import VehicleKind
from tmtp_desktop.roads import access, profile

Pairs = tuple[tuple[str, str], ...]

_PACKED_FIELDS = ("other_tags", "all_tags")  # GDAL's, as an hstore or as JSON
_TEXT = r'"((?:[^"\\]|\\.)*+)"'
_PACKED_TAG = re.compile(rf"\s*+[{{,]?\s*+{_TEXT}\s*+(?:=>|:)\s*+{_TEXT}")
_ESCAPE = re.compile(r"\\(.)")
_SHAPEFILE_NAME = 10  # letters
_NUMBERED = re.compile(r"(.{8})[_\d]\d")  # the second and later names that are cut alike
_KEYS = {key.replace(":", "_"): key for key in sorted(profile.KEYS)}
_ONEWAY = {"f": "yes", "ft": "yes", "t": "-1", "tf": "-1", "b": "no"}


class Fields(NamedTuple):
    tags: dict[str, str]
    unclear: tuple[str, ...]
    """The fields that keep a vehicle out, though their cut name fits several tags."""
    is_cut_short: bool
    """Whether tags that were packed into one field did not all fit."""


def read_fields(properties: Mapping[str, Any]) -> Fields:
    tags: dict[str, str] = {}
    ambiguous, unclear, is_cut_short = [], [], False
    for field, value in properties.items():
        if value is None or not (text := str(value).strip()):
            continue
        if (name := field.lower()) in _PACKED_FIELDS:
            packed = json.dumps(value, ensure_ascii=False) if isinstance(value, dict) else text
            unpacked, is_cut_short = _unpacked(packed)
            tags = unpacked | tags
        elif len(keys := _keys_for(name)) == 1:
            tags[keys[0]] = text
        else:
            ambiguous.append((name, text.lower()))
    tags |= {key: tags[key].lower() for key in profile.KEYS.intersection(tags)}
    if oneway := tags.get("oneway", "").removesuffix(".0"):
        tags["oneway"] = _ONEWAY.get(oneway, oneway)
    for name, text in ambiguous:
        known = tuple(pair for pair in tags.items() if pair[0] in access.KEYS)
        if restrictions := _restrictions(known, name, text):
            tags |= restrictions
            unclear.append(name)
    return Fields(tags, tuple(unclear), is_cut_short)


@lru_cache(maxsize=2**12)
def _restrictions(known: Pairs, name: str, value: str) -> dict[str, str]:
    """The tags that a field may stand for, as far as they close the road and open nothing."""

    def passing(added: dict[str, str]) -> set[tuple[VehicleKind, str]]:
        cases = itertools.product(VehicleKind, access.DIRECTIONS)
        return {(v, way) for v, way in cases if access.may_drive(v, dict(known) | added, way)}

    return {key: value for key in _keys_for(name) if passing({key: value}) < passing({})}


@lru_cache(maxsize=2**12)
def _keys_for(name: str) -> list[str]:
    """The tags that a field may stand for."""
    spelt = name.replace(":", "_")
    if spelt in _KEYS or len(name) != _SHAPEFILE_NAME:
        return [_KEYS.get(spelt, name)]
    numbered = _NUMBERED.fullmatch(spelt)
    keys = [
        key for full, key in _KEYS.items() if full.startswith(numbered[1] if numbered else spelt)
    ]
    if numbered:
        return keys if len(keys) > 1 else [name]
    # `motor_vehi` is the tag itself, and not one of its rarer forms.
    return keys[:1] if keys and all(key.startswith(keys[0]) for key in keys) else keys or [name]


def _unpacked(text: str) -> tuple[dict[str, str], bool]:
    """Also whether the text ends within a tag."""
    tags, at = {}, 0
    while found := _PACKED_TAG.match(text, at):
        tags[found[1]], at = _ESCAPE.sub(r"\1", found[2]), found.end()
    return tags, bool(text[at:].strip("{ }"))
