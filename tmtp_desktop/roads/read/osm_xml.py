"""What JOSM and Overpass add to OpenStreetMap's XML, which libosmium would miss or refuse."""

import re

from tmtp_desktop.model.errors import InputError

_DELETED = re.compile(
    rb"""<(?:node|way|relation)(?=\s)[^<>]*?\s(?:action=["']delete|visible=["']false)["']"""
    rb"(?:[^<]++|<(?!(?:node|way|relation)\s|/osm))*+"  # and all up to the next element
)
_FAILED = re.compile(rb"<remark>\s*runtime error")
_LOCATED = re.compile(rb"<nd\s[^<>]*?\blat=")
_MEMBERS_POINTS = re.compile(rb"<member\s[^<>]*+>(?:\s*+<nd\b[^<>]*+>)++")
_UNNUMBERED = re.compile(rb"<nd\s(?![^<>]*?\bref=)[^<>]*?\blat=")


def plain(xml: bytes) -> bytes:
    """A piece that holds whole elements, without the deleted ones and the members' points."""
    if _FAILED.search(xml):
        raise InputError(
            "Overpass ran out of time or memory before its answer was whole, so roads are "
            "missing. Ask again for a smaller area, or with a higher timeout."
        )
    if b"delete" in xml or b"false" in xml:
        xml = _DELETED.sub(b"", xml)
    if locates_its_ways(xml):
        xml = _MEMBERS_POINTS.sub(lambda found: found[0].partition(b">")[0] + b">", xml)
        if _UNNUMBERED.search(xml):
            raise InputError(
                "Its ways do not name their nodes, so the junctions are not known. "
                'Ask Overpass again, and end the query with "out geom;".'
            )
    return xml


def locates_its_ways(xml: bytes) -> bool:
    """Overpass's `out geom` writes the points into the ways, and no nodes."""
    return bool(_LOCATED.search(xml))
