"""Places without coordinates, with nobody to ask: the choices place them or leave them out."""

from collections.abc import Sequence
from dataclasses import replace

from tmtp_desktop.formats.choices import MOST_ALTERNATIVES, Answer, Choices, Question
from tmtp_desktop.formats.lists.places.place import Place, PlaceList
from tmtp_desktop.formats.values.coordinates import parse_pair
from tmtp_desktop.model.errors import InputError
from tmtp_desktop.model.names import caseless
from tmtp_desktop.model.roads import Travel
from tmtp_desktop.model.text import bare_number, isolated, listed, quoted
from tmtp_desktop.roads.gazetteer import Landmark
from tmtp_desktop.roads.landmarks import look_up

_SKIP = Answer("Leave out the rows without coordinates", {"skip_unplaced": True})
_LOOK_UP = Answer("Put each name that has one match there", {"look_up": True})


def placed(listing: PlaceList, travel: Travel, choices: Choices) -> PlaceList:
    """With a point for each place. Raises `InputError`, mostly as a `Question`."""
    places = _with_given_points(listing.places, choices)
    lost = [at for at, place in enumerate(places) if place.unread]
    notices = list[str]()
    if lost and travel.file and (choices.look_up or not choices.skip_unplaced):
        matches = dict(zip(lost, look_up(travel, [places[at].name for at in lost]), strict=True))
        sure = {at: found[0] for at, found in matches.items() if len(found) == 1}
        lines = [f"  {isolated(places[at].name)}: {_told(each)}" for at, each in sure.items()]
        if sure and not choices.look_up:
            text = f"{_fault(places, lost)} The roads file has one match for each of these:"
            answers = [_LOOK_UP, _SKIP] if len(lost) < len(places) else [_LOOK_UP]
            raise Question("\n".join([text, *lines, "What is to be done?"]), answers)
        for at, landmark in sure.items():
            places[at] = places[at].at(landmark.point)
        notices += ["\n".join(["These places were put where their names are:", *lines])] * bool(
            sure
        )
        for at, found in matches.items():
            if len(found) > 1 and not choices.skip_unplaced:
                raise _which(places[at], found)
        lost = [at for at in lost if at not in sure]
    if lost and {places[at].side for at in lost} - {p.side for p in places if not p.unread}:
        raise InputError(
            f"{_fault(places, lost)} That leaves nothing to plan. Give columns headed lat and lon, "
            "or --roads with an OpenStreetMap file in which to look the names up."
        )
    if lost and not choices.skip_unplaced:
        text = f'{_fault(places, lost)} Write them in the list, or as --place "NAME=LAT,LON".'
        raise Question(text, [_SKIP])
    if lost:
        labels = listed([places[at].label for at in lost], most=len(lost))
        notices.append(f"These rows have no usable coordinates, and are not in the plan: {labels}.")
    kept = tuple(place for place in places if not place.unread)
    return replace(listing, places=kept, notices=(*listing.notices, *notices))


def _with_given_points(places: Sequence[Place], choices: Choices) -> list[Place]:
    found = list(places)
    for name, text in choices.place.items():
        named = [at for at, place in enumerate(places) if caseless(place.name) == caseless(name)]
        if not named:
            raise InputError(f"--place: the list has no place named {quoted(name)}.")
        try:
            point = parse_pair(text)
        except InputError as error:
            raise InputError(f"--place for {quoted(name)}: {error}") from None
        # Of two with one name, the one that has its coordinates keeps them.
        for at in [at for at in named if places[at].unread] or named:
            found[at] = places[at].at(point)
    return found


def _fault(places: Sequence[Place], lost: Sequence[int]) -> str:
    first, *others = (places[at] for at in lost)
    likewise = f" Likewise {listed([each.name or each.row for each in others])}." if others else ""
    return f"{first.label}: {first.unread}{likewise}"


def _which(place: Place, found: Sequence[Landmark]) -> Question:
    answers = [
        Answer(each.name, {"place": {place.name: _degrees(each)}}, each.description)
        for each in found[:MOST_ALTERNATIVES]
    ]
    text = f"{place.label}: the roads file has {len(found):,} places of this name. Which is it?"
    return Question(text, [*answers, _SKIP])


def _told(landmark: Landmark) -> str:
    return f"{landmark.label}, at {_degrees(landmark)}"


def _degrees(landmark: Landmark) -> str:
    return ",".join(bare_number(round(each, 5)) for each in landmark.point)
