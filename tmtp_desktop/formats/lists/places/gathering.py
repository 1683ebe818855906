"""The places of a file and of the lists that come with it, with nobody to ask."""

import operator
from collections.abc import Iterator
from dataclasses import replace

from tmtp_desktop.formats.choices import FOR_PLACES_ONLY, Choices
from tmtp_desktop.formats.disk import FilePath
from tmtp_desktop.formats.lists.amount_columns import possible_amounts
from tmtp_desktop.formats.lists.places.columns import PlaceFinder
from tmtp_desktop.formats.lists.places.listing import PlaceFile
from tmtp_desktop.formats.lists.places.place import Place, PlaceList
from tmtp_desktop.formats.lists.proposals import states_roles
from tmtp_desktop.formats.lists.roles import AMOUNT_ROLES, EASTING, SIDE
from tmtp_desktop.formats.lists.words import KIND, words_of
from tmtp_desktop.formats.progress import Progress
from tmtp_desktop.formats.sheets.sheet import Book
from tmtp_desktop.formats.tables.detect.block import Block
from tmtp_desktop.model.errors import InputError
from tmtp_desktop.model.names import NameIndex, caseless
from tmtp_desktop.model.side import Side
from tmtp_desktop.model.text import quoted

_USEFUL = {
    *("sheet", "supply", "demand", "column", "source", "only", "add_up", "skip_hidden", "correct"),
    *("no_route_from", "time_unit", "decimal", "encoding"),
    *FOR_PLACES_ONLY,
}


def gathered(
    path: FilePath, choices: Choices, progress: Progress
) -> tuple[PlaceList, dict[Side, Book]]:
    """The places, and each side's list that only gives amounts for them. Raises `InputError`."""
    main = PlaceFile.open(path, choices, progress.between(0, 0.5))
    listing, others, amounts = main.read(progress.between(0.5, 1)), PlaceList(), {}
    # The sheet and the corrected cells are the main file's.
    for_lists, given = replace(choices, sheet=None, skip_sheet=(), correct={}), list[Side]()
    for side, other_path in zip(Side, (choices.supply, choices.demand), strict=True):
        if other_path is None:
            continue
        file = replace(PlaceFile.open(other_path, for_lists), side=side)
        if _gives_amounts(file, listing):
            amounts[side] = file.book
        else:
            others += file.read()
            given.append(side)
    # Lists of amounts are read as they are for a table, where `cells` says which column it is.
    choices.refuse_all_but(_USEFUL | ({"cells"} if amounts else set()), "a list of places")
    if len(given) == 1:
        listing = _on_the_other_side(main, listing, given[0])
    for side, book in amounts.items():
        listing = _with_side_by_name(listing, side, book)
    listing = _with_chosen_sources(listing, choices) + others
    _check_headings(listing, choices, list(amounts.values()))
    if choices.utm_zone and not any(each.having(EASTING) for each in listing.lists):
        raise InputError("--utm-zone does nothing for a list without eastings. Leave it out.")
    for question in listing.questions:
        raise question
    return listing + PlaceList(notices=() if amounts else tuple(_hints(listing))), amounts


def _hints(listing: PlaceList) -> Iterator[str]:
    for columns in listing.lists:
        if not columns.having(*AMOUNT_ROLES) and possible_amounts(columns):
            yield columns.about('No column gives amounts. Name one with --column "HEADING=amount".')


def _gives_amounts(file: PlaceFile, listing: PlaceList) -> bool:
    """Whether it has no coordinates, and most of its names are in the main list."""
    finders = [PlaceFinder(Block.of(each), file.choices) for each in file.book.sheets]
    if file.is_layer or any(each.with_coordinates() for each in finders):
        return False
    lists = [*filter(None, (each.with_names() for each in finders))]
    names = NameIndex(listing.names)
    lines = [column.sample for each in lists for column in each.all]
    lines += [[column.heading for column in each.all[1:]] for each in lists]  # names may run across
    known = ([names.find(text) is not None for text in line] for line in lines)
    return not lists or any(2 * sum(each) > len(each) for each in known)


def _on_the_other_side(main: PlaceFile, listing: PlaceList, given: Side) -> PlaceList:
    """The main list has the side that no other list gave, unless it states roles or has both."""
    has_roles = any(states_roles(column) for each in listing.lists for column in each.having(SIDE))
    if has_roles or {place.side for place in listing.places} >= set(Side):
        return listing.with_side(given.other)
    return replace(main, side=given.other).read()


def _with_side_by_name(listing: PlaceList, side: Side, book: Book) -> PlaceList:
    named = {caseless(text) for sheet in book.sheets for text in sheet.words}
    places = (
        replace(each, side=side) if each.side is None and caseless(each.name) in named else each
        for each in listing.places
    )
    return replace(listing, places=tuple(places))


def _with_chosen_sources(listing: PlaceList, choices: Choices) -> PlaceList:
    """Those with a chosen name or role send, and those of no known side then receive."""
    if not choices.source:
        return listing
    keys = [{*map(caseless, (each.name, each.role, *_kinds(each)))} for each in listing.places]
    for name in choices.source:
        if not any(caseless(name) in each for each in keys):
            raise InputError(
                f"--source: the list has no place with the name or role {quoted(name)}."
            )
    chosen = {*map(caseless, choices.source)}
    sends = [bool(each & chosen) for each in keys]
    others = [place.side is Side.SOURCES for place in listing.places]
    # In a collection the farms send, and what looked like the source is all there is to receive.
    if not all(both := [*map(operator.or_, sends, others)]):
        sends = both
    places = (
        replace(place, side=Side.SOURCES if is_source else Side.DESTINATIONS)
        for place, is_source in zip(listing.places, sends, strict=True)
    )
    return replace(listing, places=tuple(places))


def _kinds(place: Place) -> list[str]:
    """What it has under headings such as `Type`, though those tell no sides."""
    return [text for heading, text in place.others.items() if KIND & {*words_of(heading)}]


def _check_headings(listing: PlaceList, choices: Choices, books: list[Book]) -> None:
    """A choice holds for every list that has its column, so no single list can miss it."""
    texts = {caseless(text) for book in books for sheet in book.sheets for text in sheet.words}
    for key in (*choices.column, *choices.only):
        if caseless(key) not in texts and not any(each.find(key) for each in listing.lists):
            raise InputError(f"No column is headed {quoted(key)}.")
