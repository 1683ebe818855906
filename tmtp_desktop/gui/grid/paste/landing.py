"""Read copied cells into the places that were found for them, as one revision."""

from dataclasses import replace

import numpy as np

from tmtp_desktop.formats.paste.clipboard import number_format_of
from tmtp_desktop.formats.progress import Progress
from tmtp_desktop.formats.sheets.kinds import Kind
from tmtp_desktop.formats.sheets.sheet import Sheet
from tmtp_desktop.formats.tables.offers import Offer, offers_for
from tmtp_desktop.formats.values.guarding import unguarded
from tmtp_desktop.formats.values.numbers import NumberFormat, parse_signed
from tmtp_desktop.gui.grid.cells import CellRange, Grid, Part
from tmtp_desktop.gui.grid.editing.entries import Entries
from tmtp_desktop.gui.grid.editing.runner import PASTE, Revision
from tmtp_desktop.gui.grid.editing.structure import blank_lines
from tmtp_desktop.gui.grid.paste.placing import Placement, label, new_lines
from tmtp_desktop.gui.widgets.local_numbers import local_format
from tmtp_desktop.model.arrays import Floats, Ints
from tmtp_desktop.model.edits import Batch, Edit
from tmtp_desktop.model.errors import InputError
from tmtp_desktop.model.limits import check_size
from tmtp_desktop.model.names import NameIndex
from tmtp_desktop.model.problem import Table
from tmtp_desktop.model.side import Side
from tmtp_desktop.model.text import counted, listed, quoted

_NO_ROUTE_MARK = -1
_LEAST_BIG_MARK = 999


def landed(grid: Grid, placement: Placement, progress: Progress) -> Revision | None:
    """Grow the table as far as the cells reach, and write them."""
    growth = [len(new_lines(grid, placement, side)) for side in Side]
    _check_growth(grid, placement, growth)
    _check_repeats(placement)
    edits: list[Edit] = [
        blank_lines(grid.problem, side, grid.counts[side], growth[side])
        for side in Side
        if growth[side]
    ]
    grown = replace(grid, problem=Batch(edits).apply(grid.problem)[0])
    first_number = (int(Part.NAME in track.fields) for track in placement.tracks)
    entries = Entries(grown, _format_from(placement.clip, *first_number))
    _write_lines(entries, placement, grid.counts)
    rows, columns = placement.tracks
    taken, routes = (rows.taken, columns.taken), np.ix_(rows.lines, columns.lines)
    values = _read_routes(entries, placement.clip, taken, routes, progress)
    remark = _settle_marks(grown, routes, values)
    entries.set_routes(rows.lines, columns.lines, values)
    revision = entries.revision(PASTE, remark)
    if revision is None and not edits:
        return None
    added = listed([counted(growth[side], side.noun) for side in Side if growth[side]])
    notes = placement.note, added and f"Added {added}.", revision.note if revision else ""
    edit = Batch([*edits, revision.edit] if revision else edits)
    offers = _offers(grid, edit, values)
    return Revision(PASTE, edit, " ".join(filter(None, notes)), _covered(grown, placement), offers)


def routes_landed(grid: Grid, clip: Sheet, progress: Progress) -> Revision | None:
    """Write a list of source, destination and number. Routes that it leaves out stay."""
    rows = np.flatnonzero(clip.codes.any(axis=1))[int(clip.kinds[0, 2] == Kind.TEXT) :]
    ends = np.empty((2, len(rows)), dtype=np.int64)
    for side in Side:
        names = NameIndex(grid.problem.lines(side).names)
        for part in progress.part(side, 3).chunks(len(rows)):
            texts = (unguarded(clip.text(row, side)) for row in rows[part].tolist())
            ends[side, part] = [_line_named(names, side, text) for text in texts]
    routes, uses = np.unique(ends[0] * grid.counts[1] + ends[1], return_counts=True)
    if (uses > 1).any():
        route = grid.problem.route_name(*divmod(int(routes[uses.argmax()]), grid.counts[1]))
        raise InputError(f"{route} is in the copied cells twice. Keep one of the two.")
    entries = Entries(grid, _format_from(clip, 0, 2))
    places = ends[0][:, np.newaxis], ends[1][:, np.newaxis]
    values = _read_routes(entries, clip, (rows, np.array([2])), places, progress.part(2, 3))
    remark = _settle_marks(grid, places, values)
    (sources, down), (destinations, across) = (np.unique(end, return_inverse=True) for end in ends)
    old = grid.problem.table(grid.table)
    block = np.full((len(sources), len(destinations)), grid.table.blank)
    if old is not None:
        block[:] = old[np.ix_(sources, destinations)]
    block[down, across] = values[:, 0]
    entries.set_routes(sources, destinations, block)
    note = f"Pasted {counted(len(rows), 'route')} by name. {remark}".rstrip()
    revision = entries.revision(PASTE, note)
    return revision and replace(revision, offers=_offers(grid, revision.edit, values))


def _line_named(names: NameIndex, side: Side, name: str) -> int:
    if (line := names.find(name)) is None:
        raise _unknown(side, name)
    return line


def _unknown(side: Side, name: str) -> InputError:
    cure = "Mend the name, or add it on the Times tab."
    return InputError(f"No {side.noun} is named {quoted(name)}. {cure}")


def _format_from(clip: Sheet, row: int, column: int) -> NumberFormat:
    """What the cells from here on show. A name such as `1,5` is no evidence."""
    numbers = replace(clip, codes=clip.codes[row:, column:], plain=clip.plain[row:, column:])
    return number_format_of(numbers, local_format())


def _check_growth(grid: Grid, placement: Placement, growth: list[int]) -> None:
    check_size(*(grid.counts[side] + growth[side] for side in Side))
    for side in Side:
        if not growth[side] or grid.table is Table.TIMES:
            continue
        if placement.is_by_name:
            first = int(new_lines(grid, placement, side)[0])
            raise _unknown(side, label(placement.clip, side, first))
        way = "row" if side is grid.down else "column"
        raise InputError(
            f"The cells reach {counted(growth[side], way)} past the last {side.noun}. "
            f"Copy fewer, or add {side.plural} on the Times tab first."
        )


def _check_repeats(placement: Placement) -> None:
    for side, track in zip(Side, placement.tracks, strict=True):
        _, firsts = np.unique(track.lines, return_index=True)
        if len(firsts) < len(track.lines):
            name = label(placement.clip, side, int(np.delete(track.taken, firsts)[0]))
            raise InputError(f"{quoted(name)} is in the copied cells twice. Keep one of the two.")


def _write_lines(entries: Entries, placement: Placement, known: tuple[int, int]) -> None:
    """A blank name changes nothing, nor does one that found its line among the `known` ones."""
    grid, clip = entries.grid, placement.clip
    for side in Side:
        track = placement.tracks[side]
        for field, across in placement.tracks[side.other].fields.items():
            if not grid.accepts(field):
                continue
            for at, line in zip(track.taken.tolist(), track.lines.tolist(), strict=True):
                text = label(clip, side, at, across)
                is_matched = placement.is_by_name and line < known[side]
                if field is not Part.NAME or (text and not is_matched):
                    entries.set_lines(side, [line], entries.read_line(text, side, line, field))


def _read_routes(
    entries: Entries,
    clip: Sheet,
    taken: tuple[Ints, Ints],
    routes: tuple[Ints, ...],
    progress: Progress,
) -> Floats:
    """A bad cell is named by the route it was meant for. `routes` broadcast to the block."""
    last_read = ""

    def read(text: str) -> float:
        nonlocal last_read
        last_read = text
        is_mark = entries.grid.table is Table.TIMES and parse_signed(text) == _NO_ROUTE_MARK
        return _NO_ROUTE_MARK if is_mark else entries.read_number(text)

    try:
        return clip.values(*taken, read, entries.number_format, progress)
    except InputError:
        is_bad = clip.codes[np.ix_(*taken)] == clip.words.index(last_read)
        row, column = (np.broadcast_to(end, is_bad.shape).flat[is_bad.argmax()] for end in routes)
        entries.read_route(last_read, entries.grid.route_address(row, column))
        raise


def _settle_marks(grid: Grid, routes: tuple[Ints, ...], values: Floats) -> str:
    """Mend, in place, other programs' marks that can mean only one thing. Returns a remark."""
    times, capacities = grid.problem.times, grid.problem.capacities
    if grid.table is Table.CAPACITIES and capacities is not None:
        # A dash was read as 0. On a closed route it only repeats that there is no route.
        values[(values == 0) & np.isnan(times[routes]) & np.isnan(capacities[routes])] = np.nan
    is_mark = values == _NO_ROUTE_MARK
    values[is_mark] = np.nan
    count = int(is_mark.sum())
    return f"{_NO_ROUTE_MARK} was read as no route, in {counted(count, 'cell')}." if count else ""


def _offers(grid: Grid, edit: Edit, values: Floats) -> tuple[Offer, ...]:
    """Those of an imported table, if the pasted times could hold a mark such as 0 or 9999."""
    if grid.table is Table.TIMES and ((values == 0) | (values >= _LEAST_BIG_MARK)).any():
        return offers_for(edit.apply(grid.problem)[0])
    return ()


def _covered(grid: Grid, placement: Placement) -> CellRange | None:
    spans = []
    for side, track in zip(Side, placement.tracks, strict=True):
        shown = [field for field in track.fields if field in (Part.NAME, *grid.tails[side.other])]
        places = [grid.across(side.other, field) for field in shown]
        places += [line + 1 for line in track.lines.tolist()]
        if not places:
            return None
        spans.append(range(min(places), max(places) + 1))
    return CellRange(*grid.turn((spans[0], spans[1])))
