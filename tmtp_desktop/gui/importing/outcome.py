"""What an import would give: its size and what was assumed, or the question that it raises."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np
from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QFormLayout, QWidget

from tmtp_desktop.formats.choices import Answer, Choices, Question
from tmtp_desktop.formats.sheets.sheet import CellError, cell_name
from tmtp_desktop.formats.tables.importing import Preview
from tmtp_desktop.gui.widgets.asking import Answers
from tmtp_desktop.gui.widgets.banner import Banner
from tmtp_desktop.gui.widgets.boxes import column
from tmtp_desktop.gui.widgets.labels import Heading, TonedLabel
from tmtp_desktop.gui.widgets.plain_text import plain_menu_text
from tmtp_desktop.model.problem import Problem, Table
from tmtp_desktop.model.side import Side
from tmtp_desktop.model.text import bare_number, counted, listed, number, quoted

_MOST_NOTICES = 4
_MOST_BOXES = 6
_LONGEST_LABEL = 50


class Outcome(Banner):
    """A box stands for each offer, and a ticked one for each answer, which unticking takes back."""

    chosen = Signal(object)
    """Carries the new `Choices`."""
    correction_wanted = Signal()

    def __init__(self) -> None:
        super().__init__("What was understood")
        self.summary = Heading()
        self.notices = TonedLabel(tone="plain")
        self.answers = Answers()
        self.boxes: dict[str, QCheckBox] = {}
        self._choices = Choices()
        self._toggled: dict[str, Choices] = {}
        self._reasons: dict[str, TonedLabel] = {}
        self._form = QFormLayout(boxes := QWidget(), verticalSpacing=2)
        self._form.setContentsMargins(0, 0, 0, 0)
        parts = self.summary, self.notices, self.answers, boxes
        column(*parts, into=self, margins=(0, 3, 0, 3), spacing=3)
        self.answers.answered.connect(self._answer)

    def show_preview(self, found: Preview, choices: Choices, remark: str = "") -> None:
        self._choices, error = choices, found.error
        if found.problem is not None:
            self.set_look("gain", "check")
            self._say(summary(found.problem), [remark, *found.problem.notices][not remark :])
        elif isinstance(error, Question):
            answers = list(error.answers)
            if isinstance(error, CellError) and error.sheet in found.book.sheets:
                answers.append(Answer(f"Correct {cell_name(*error.cell)}…", {}))
            self.show_error(error.text, answers)
        else:
            self.show_error(str(error))
        self._show_boxes(found.offers)

    def show_error(self, error: str, answers: Sequence[Answer] = ()) -> None:
        is_question = bool(answers) and "?" in error
        self.set_look(*(("accent", "info") if is_question else ("loss", "warning")))
        self._say(
            error, ["Correct how the file is read here, or mend it and open it again."], answers
        )

    def _say(self, heading: str, notices: Sequence[str], answers: Sequence[Answer] = ()) -> None:
        lines = list(notices[:_MOST_NOTICES])
        if rest := len(notices) - len(lines):
            lines.append(f"The import will show {counted(rest, 'more notice')}.")
        self.summary.say(heading)
        self.notices.say("\n".join(lines) or "Check the coloured cells, then import.")
        self.notices.setVisible(not answers)
        self.answers.show_answers(answers)

    def _show_boxes(self, offers: Sequence[Answer]) -> None:
        taken = dict([*_taken(self._choices)][-_MOST_BOXES:])
        self._toggled = taken | {each.label: self._choices.updated(each.choices) for each in offers}
        # While the boxes stay the same, the one that was ticked keeps the focus.
        if self._toggled.keys() != self.boxes.keys():
            while self._form.rowCount():
                self._form.removeRow(0)
            self.boxes = {label: self._add_box(label) for label in self._toggled}
        reasons = {each.label: each.reason for each in offers}
        for label, box in self.boxes.items():
            box.setChecked(label in taken)
            self._reasons[label].say(reasons.get(label, ""))

    def _add_box(self, label: str) -> QCheckBox:
        box = QCheckBox(plain_menu_text(label[:_LONGEST_LABEL]))
        box.clicked.connect(partial(self._toggle, label))
        self._reasons[label] = TonedLabel()
        self._form.addRow(box, self._reasons[label])
        return box

    def _toggle(self, label: str) -> None:
        self.chosen.emit(self._toggled[label])

    def _answer(self, answer: Answer) -> None:
        if answer.choices:
            self.chosen.emit(self._choices.updated(answer.choices))
        else:
            self.correction_wanted.emit()


def _taken(choices: Choices) -> Iterator[tuple[str, Choices]]:
    """Each choice that no field shows, in words, and the choices without it."""
    labels = {
        "repeats": f"Keep the {choices.repeats} of a repeated route",
        "add_up": "Add up the rows of each place",
        "spellings": f"{str(choices.spellings).title()} names that are spelt nearly alike",
        "skip_hidden": "Leave out what is hidden",
        "no_route_from": f"Treat {bare_number(choices.no_route_from or 0)} as no route",
        "zero": "Treat 0 as no route" if choices.zero == "no-route" else "Keep 0 as a time",
        "dash": "A dash is a capacity of 0" if choices.dash == "zero" else "A dash is no limit",
        "mirror": "Mirror the triangle",
    }
    for name in filter(labels.__contains__, choices.made()):
        yield labels[name], choices.updated({name: None})
    for mark in choices.no_route:
        rest = tuple(each for each in choices.no_route if each != mark)
        yield f"Read every {quoted(mark)} as no route", replace(choices, no_route=rest)
    for name, label in ("only", "{}: only {}"), ("correct", "Read {} as {}"):
        for key, text in (pairs := getattr(choices, name)).items():
            others = {each: pairs[each] for each in pairs if each != key}
            yield label.format(key, quoted(text)), replace(choices, **{name: others})  # type: ignore[arg-type]


def summary(problem: Problem) -> str:
    """The figures by which a planner can tell that the whole table arrived."""
    routes = problem.times.size - int(np.count_nonzero(np.isnan(problem.times)))
    sizes = [counted(len(problem.lines(side)), side.noun) for side in Side]
    extras = [table.value for table in problem.tables() if table is not Table.TIMES]
    with_extras = f", with {listed(extras)}" if extras else ""
    totals = ", ".join(_totals(problem)).capitalize()
    return f"{listed([*sizes, counted(routes, 'route')])}{with_extras}. {totals}."


def _totals(problem: Problem) -> Iterator[str]:
    for side in Side:
        amounts, noun = problem.lines(side).amounts, side.amount_noun
        missing = int(np.isnan(amounts).sum())
        if missing == len(amounts):
            yield f"no {noun} yet"
        elif missing:
            yield f"no {noun} yet for {counted(missing, side.noun)}"
        else:
            yield f"total {noun} {number(round(float(amounts.sum()), problem.decimals))}"
