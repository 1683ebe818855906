"""Paint the rows of the list of steps as a timeline, under the headings of their phases."""

from PySide6.QtCore import QObject, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QPainter, QPalette
from PySide6.QtWidgets import QStyle, QStyledItemDelegate, QStyleOptionViewItem

from tmtp_desktop.analysis.frame import AnswerFrame, Frame, PlanFrame
from tmtp_desktop.analysis.frames import Frames
from tmtp_desktop.analysis.narration import PHASE_NAMES, step_subject
from tmtp_desktop.gui.replay.chart import phase_colour
from tmtp_desktop.gui.replay.labels import brief_moment
from tmtp_desktop.gui.replay.playhead import Playhead
from tmtp_desktop.gui.widgets.callbacks import contained
from tmtp_desktop.gui.widgets.pens import LEFT, RIGHT, Face, Pens, centred, diamond, pill, stroke
from tmtp_desktop.gui.widgets.read_only_table import Index
from tmtp_desktop.model.side import Side
from tmtp_desktop.model.text import counted, isolated, number
from tmtp_desktop.solver.solution import Start
from tmtp_desktop.solver.step import Phase

_FILLINGS = {
    Start.QUICK: "Filled by a flow",
    Start.PLAN: "Your own plan",
    Start.PREVIOUS: "The last plan",
}
_MARGINS = 3.1  # in ems, beside the number: on the left and right, and around the dot


def phase_heading(frames: Frames, phase: Phase) -> tuple[str, str]:
    """Its name, and how many steps it has."""
    name = _FILLINGS.get(frames.start) if phase is Phase.START else None
    return name or PHASE_NAMES[phase], counted(len(frames.steps_of(phase)), "step")


def shortened(name: str, face: Face, width: float) -> str:
    """A number at the end stays whole, since a part of it would name another place."""
    if face.width(name) <= width:
        return name
    stem = name.rstrip("0123456789")
    ending = name[len(stem) :]
    kept = face.elided(stem, width - face.width(ending))
    return (kept or "…" * bool(stem)) + ending


class StepRows(QStyledItemDelegate):
    """A row has its step's number, a dot that is filled once passed, and a title.

    Where the names are too long for that, a route's source and destination each get a line.
    """

    def __init__(self, playhead: Playhead, parent: QObject) -> None:
        super().__init__(parent)
        self._playhead = playhead
        self.pens = Pens(QFont(), QPalette())
        self.has_terms = self.has_two_lines = False

    @property
    def heading_height(self) -> int:
        return round(2 * self.pens.em)

    def measure(self, width: float) -> int:
        """Choose between one line and two, and give a row's height."""
        if (frames := self._playhead.frames) is not None:
            names = (max(frames.problem.lines(side).names, key=len) for side in Side)
            longest = self.pens.plain.width(f"{' → '.join(names)}: reroute 100")
            self.has_two_lines = longest > width - self._digits - _MARGINS * self.pens.em
        return round((2.9 if self.has_two_lines else 1.8) * self.pens.em)

    def lines(self, frame: Frame, width: float) -> list[tuple[str, str]]:
        """The text on the left and the figure on the right of each of a row's lines."""
        problem, step, face = frame.problem, frame.step, self.pens.plain
        if isinstance(frame, PlanFrame) and frame.figures:
            time, load = brief_moment(frame.figures[0], problem), number(frame.figures[1])
            if self.has_terms:
                return self._laid_out(frame.z_value, f"Σx = {load}")
            is_new_time = frame.before is None or frame.is_faster
            return self._laid_out(frame.title, time if is_new_time else f"load {load}")
        if not (step and self.has_two_lines and (route := step_subject(step))):
            return [(frame.title, "")]
        change = next(cell.change for cell in step.cells if cell[:2] == route)
        figure = f"{'+' if change > 0 else '−'}{number(step.theta)}"
        source, destination = (problem.lines(side).names[route[side]] for side in Side)
        source = shortened(source, face, width - self.pens.small.width(f"  {figure}"))
        destination = shortened(destination, face, width - face.width("→ "))
        return [(isolated(source), figure), (f"→ {isolated(destination)}", "")]

    @contained
    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        frames, outline, row = self._playhead.frames, self._playhead.outline, index.row()
        if frames is None or row >= len(outline):
            return
        pens, rect, phase = self.pens, QRectF(option.rect), outline.headings.get(row)
        heading = QRectF(rect.left(), rect.top(), rect.width(), self.heading_height)
        is_folded = phase in outline.folded
        painter.save()
        painter.fillRect(rect, pens.paper)  # over the style's own mark of the selection
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        if phase and not is_folded:
            rect.setTop(heading.bottom())
        if row == self._playhead.row:
            has_focus = option.state & QStyle.StateFlag.State_HasFocus
            painter.setPen(stroke(pens.colours.accent, 1) if has_focus else Qt.PenStyle.NoPen)
            painter.setBrush(pens.colours.used)
            painter.drawRoundedRect(rect.adjusted(3.5, 1.5, -3.5, -1.5), 4, 4)
        inside = 0.6 * pens.em, 0, -0.7 * pens.em, 0
        if phase:
            self._heading(painter, heading.adjusted(*inside), frames, phase, is_folded=is_folded)
        if not is_folded:
            self._frame(painter, rect.adjusted(*inside), frames[outline.indexes.item(row)], row)
        painter.restore()

    def _laid_out(self, text: str, figure: str) -> list[tuple[str, str]]:
        return [(text, ""), (figure, "")] if self.has_two_lines else [(text, figure)]

    @property
    def _digits(self) -> float:
        frames = self._playhead.frames
        return self.pens.small.width("0") * len(str(len(frames.steps) if frames else 0))

    def _heading(
        self, painter: QPainter, rect: QRectF, frames: Frames, phase: Phase, *, is_folded: bool
    ) -> None:
        pens, centre = self.pens, QPointF(rect.left() + 0.4 * self.pens.em, rect.center().y())
        corners = (-0.2, -0.35), (0.3, 0), (-0.2, 0.35)
        points = [QPointF(x, y) if is_folded else QPointF(y, x) for x, y in corners]
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(phase_colour(pens, phase))
        painter.drawPolygon([centre + point * pens.em for point in points])
        line = rect.adjusted(1.1 * pens.em, 0, 0, 0)
        name, count = phase_heading(frames, phase)
        fits = pens.small_bold.width(f"{name} {count}") <= line.width()
        self._line(painter, line, pens.small_bold, pens.ink, name, count if fits else "")

    def _frame(self, painter: QPainter, rect: QRectF, frame: Frame, row: int) -> None:
        pens, em = self.pens, self.pens.em
        if frame.step is not None:
            count = QRectF(rect.left(), rect.top(), self._digits, rect.height())
            pens.small.write(painter, count, str(frame.done + 1), pens.colours.muted, RIGHT)
        self._dot(painter, rect.adjusted(self._digits + 0.3 * em, 0, 0, 0), frame, row)
        rect.adjust(self._digits + 1.8 * em, 0, 0, 0)
        lines = self.lines(frame, rect.width())
        line = centred(
            rect.center() - QPointF(0, 0.6 * em * (len(lines) - 1)), rect.width(), 1.4 * em
        )
        face = pens.bold if isinstance(frame, AnswerFrame) else pens.plain
        ink = pens.colours.slowest if isinstance(frame, PlanFrame) else pens.ink
        for text, figure in lines:
            self._line(painter, line, face, ink, text, figure)
            line.translate(0, 1.2 * em)

    def _line(
        self, painter: QPainter, rect: QRectF, face: Face, ink: QColor, text: str, figure: str
    ) -> None:
        pens = self.pens
        pens.small.write(painter, rect, figure, pens.colours.muted, RIGHT)
        rest = rect.adjusted(0, 0, -pens.small.width(f" {figure}") * bool(figure), 0)
        face.write(painter, rest, text, ink, LEFT)

    def _dot(self, painter: QPainter, rect: QRectF, frame: Frame, row: int) -> None:
        pens, outline = self.pens, self._playhead.outline
        centre = QPointF(rect.left() + 0.6 * pens.em, rect.center().y())
        top = rect.top() if row else centre.y()
        bottom = rect.bottom() if row < len(outline) - 1 else centre.y()
        painter.setPen(stroke(pens.tint(pens.ink, 0.22), 1.2))
        painter.drawLine(QPointF(centre.x(), top), QPointF(centre.x(), bottom))
        if (phase := outline.phase_of(outline.indexes.item(row))) is None:
            diamond(painter, centre, 0.5 * pens.em, pens.colours.proof)
        elif isinstance(frame, PlanFrame):
            diamond(painter, centre, 0.4 * pens.em, pens.colours.slowest)
        else:
            colour, size = phase_colour(pens, phase), 0.6 * pens.em
            fill = colour if row <= self._playhead.row else pens.paper
            pill(painter, centred(centre, size, size), fill, stroke(colour, 1.3))
