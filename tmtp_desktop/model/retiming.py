"""Counting all of a problem's times in another unit, or from another start."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from tmtp_desktop.model.arrays import Floats
from tmtp_desktop.model.decimals import FLOAT_ERROR, SECONDS, round_to_digits, significant
from tmtp_desktop.model.edits import Edit, Put, SetLines, SetTable
from tmtp_desktop.model.errors import InputError
from tmtp_desktop.model.problem import Problem, Table
from tmtp_desktop.model.side import Side
from tmtp_desktop.model.text import isolated
from tmtp_desktop.model.values import MeasureKind


def unit_scale(old_unit: str, unit: str) -> float:
    return SECONDS[old_unit] / SECONDS[unit] if old_unit and unit else 1


def retiming(problem: Problem, unit: str, scale: float, shift: float = 0) -> Iterator[Edit]:
    """Multiply each time by `scale`, which gives `unit`, and count from a start `shift` later.

    A source that was ready before the start is ready at once. A due time there raises `InputError`.
    """
    length = SECONDS.get(unit, 1)

    def converted(times: Floats, shift: float = 0) -> Floats:
        seconds = times * significant(scale * length)
        whole = np.rint(seconds)
        is_whole = np.isclose(seconds, whole, rtol=FLOAT_ERROR / 4, atol=0)  # as 0:07 is
        return (np.where(is_whole, whole, seconds) - round(shift * length, 6)) / length

    if scale == 1 and not shift:
        return
    if origin := problem.origin:
        total = round(origin.shift * scale + shift, 12)  # so that there and back is no shift
        yield Put(origin=replace(origin, scale=origin.scale * scale, shift=total))
    if scale != 1:
        yield SetTable(Table.TIMES, converted(problem.times))
        if roads := problem.roads:
            # Typed times are told from computed ones by their difference, so both are converted.
            round_to_digits(computed := converted(roads.computed))
            done = roads.computed_for
            done = (done[0], unit) if done and done[1] == problem.time_unit else None
            yield Put(roads=replace(roads, computed=computed, computed_for=done))
    for lines in map(problem.lines, Side):
        fields = {}
        for field, values in lines.fields.items():
            if field.measure.kind in (MeasureKind.DURATION, MeasureKind.MOMENT):
                times = converted(values, shift * (field.measure.kind is MeasureKind.MOMENT))
                if lines.side is Side.DESTINATIONS and (times < 0).any():
                    raise InputError(
                        f"The {field.measure.noun} of {isolated(lines.names[np.argmax(times < 0)])}"
                        " would lie before the start. Start earlier, or change it first."
                    )
                fields[field] = np.maximum(times, 0)
        yield SetLines(lines.side, range(len(lines)), fields=fields)
