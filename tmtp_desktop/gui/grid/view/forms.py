"""How the grid writes its numbers: one form to a table, and one to each field."""

from math import isnan

import numpy as np

from tmtp_desktop.model.arrays import Floats
from tmtp_desktop.model.decimals import SECONDS
from tmtp_desktop.model.fields import LEAST, LineField
from tmtp_desktop.model.lines import Lines
from tmtp_desktop.model.problem import Problem
from tmtp_desktop.model.text import TimeForm, cell_form, duration_form, moment_form, number
from tmtp_desktop.model.values import Kind


def amount_text(lines: Lines, line: int) -> str:
    least, amount = lines[LEAST].item(line), lines.amounts.item(line)
    text = "?" if isnan(amount) else number(amount)
    return text if isnan(least) else f"{number(least)}–{text}"


def time_form(sample: Floats | None, unit: str) -> TimeForm:
    """The form that suits a `sample`. An endless decimal that it missed is still made readable."""
    if sample is not None and unit == "s" and (sample >= SECONDS["h"]).any():
        return duration_form(sample.ravel(), unit)  # since nobody reads 8100 as 2 h 15 min
    form = cell_form(() if sample is None else sample, unit)
    if form is not number:
        return form
    return lambda value: (number if round(value, 5) == value else cell_form([float(value)], unit))(
        value
    )


def field_form(problem: Problem, field: LineField) -> TimeForm:
    values = np.concatenate([problem.lines(side)[field] for side in field.sides])
    if field.measure.kind is Kind.MOMENT:
        return moment_form(values, problem)
    if field.measure.kind is Kind.DURATION:
        return duration_form(values, problem.time_unit)
    # Five decimals of a degree are about a metre.
    return (lambda value: f"{float(value):.5f}") if field.measure.kind is Kind.DEGREES else number
