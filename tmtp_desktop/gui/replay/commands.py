"""The replay's actions and keys."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QObject, QSizeF, Qt, Signal
from PySide6.QtGui import QAction, QGuiApplication, QKeyEvent, QKeySequence, QShortcut
from PySide6.QtWidgets import QWidget

from tmtp_desktop.gui.replay.picture import StepPicture
from tmtp_desktop.gui.replay.playhead import Playhead
from tmtp_desktop.gui.storage import settings
from tmtp_desktop.gui.widgets.actions import make_action
from tmtp_desktop.gui.widgets.icons import icon
from tmtp_desktop.solver.solution import Start

_Slot = Callable[[], object]
_PICTURE_SIZE = QSizeF(64, 48)  # in lines of text: more than the panel has room for
_TERMS_KEY = "replay/paper_terms"
_OFFERS = {  # by the start that was used
    Start.QUICK: ("&Run the Open Loops", "A flow filled this table. Replay the paper's method."),
    Start.PREVIOUS: ("Show the Whole &Method", "Replay it from an empty table."),
    Start.PAPER: ("From the La&st Plan", "Replay what the edit called for."),
}


class ReplayCommands(QObject):
    copied = Signal(str)
    start_requested = Signal(object)
    """Carries the `Start` from which to reach the same plan again."""

    def __init__(self, playhead: Playhead, panel: QWidget) -> None:
        super().__init__(panel)
        self._playhead, self._panel = playhead, panel
        self._is_drawing = self._is_outdated = self._has_last_plan = False
        self.shows_own_plan = self.has_plan_to_draw_on = False

        def action(text: str, tip: str, slot: _Slot, keys: str = "", name: str = "") -> QAction:
            return make_action(panel, text, tip, slot, keys=filter(None, [keys]), icon_name=name)

        step, fall, phase = playhead.step, playhead.skip_to_fall, playhead.skip_phase
        rewind = partial(playhead.go_to_row, 0)
        self.first = action("&First Step", "Go to the first step", rewind, "Alt+Home", "first")
        self.back = action("Step &Back", "Go one step back", partial(step, -1), "Alt+Left", "back")
        self.play = action("&Play", "Play or pause the replay", self._toggle, "F8", "play")
        self.next = action("&Next Step", "Go one step on", partial(step, 1), "Alt+Right", "next")
        self.last = action("&Last Step", "Go to the end", self._finish, "Alt+End", "last")
        tip = "Go back to the previous loop that lowered the time"
        self.previous_fall = action(
            "Previous Fall &in Time", tip, partial(fall, -1), "Shift+F7", "rise"
        )
        tip = "Go to the next loop that lowers the time"
        self.next_fall = action("Next F&all in Time", tip, partial(fall, 1), "F7", "fall")
        tip = "Go back to where a phase of the solve begins"
        self.earlier_phase = action("&Earlier Phase", tip, partial(phase, -1), "Alt+PgUp")
        tip = "Skip the rest of this phase of the solve"
        self.later_phase = action("Next P&hase", tip, partial(phase, 1), "Alt+PgDown")
        tip = "Show or hide the steps of this phase in the list (Enter)"
        self.fold = action("F&old or Unfold Phase", tip, self._fold)
        tip = "Copy this step as a picture"
        self.copy = action("&Copy Step as Picture", tip, self._copy, "Ctrl+Shift+C", "picture")
        self.offer = action(*_OFFERS[Start.QUICK], self._ask_for_other_start)
        tip = "Shift amounts by hand, from the plan in the replay or from My Plan"
        self.draw = action("&Draw a Loop", tip, lambda: None, "Ctrl+L", "loop")
        tip = "Name the tables and rules of Agarwal and Sharma's paper"
        self.terms = action("Paper’s &Terms", tip, lambda: None, "F9")
        tip = "Give the replay the whole window, as for a projector"
        self.fill = action("Fill the Windo&w", tip, lambda: None, "F11", "fill")
        for switch in self.terms, self.fill:
            switch.setCheckable(True)
            switch.setIconVisibleInMenu(False)  # it would take the place of the tick
        self.terms.setChecked(bool(settings().value(_TERMS_KEY, False, bool)))
        self.terms.toggled.connect(lambda is_on: settings().setValue(_TERMS_KEY, is_on))

        self.transport = [self.first, self.back, self.play, self.next, self.last]
        self.falls = [self.previous_fall, self.next_fall]
        self.menu: list[QAction | None] = [
            *(*self.transport, None),
            *(*self.falls, self.earlier_phase, self.later_phase, self.fold, None),
            *(self.draw, self.offer, None),
            *(self.terms, self.fill, self.copy),
        ]
        self.all = list(filter(None, self.menu))
        self._by_key = {
            Qt.Key.Key_Home.value: self.first,
            Qt.Key.Key_Left.value: self.back,
            Qt.Key.Key_Space.value: self.play,
            Qt.Key.Key_Right.value: self.next,
            Qt.Key.Key_End.value: self.last,
            Qt.Key.Key_Return.value: self.fold,
            Qt.Key.Key_Enter.value: self.fold,
        }
        for signal in (playhead.moved, playhead.grew):
            signal.connect(self._enable)
        playhead.playing_changed.connect(self._name_play)
        self._enable()

    def hold_keys(self, window: QWidget) -> None:
        """The key of a disabled action would reach the grid, where Alt+Right is Right."""
        for action in (*self.transport, self.earlier_phase, self.later_phase):
            guard = QShortcut(action.shortcut(), window)
            guard.setEnabled(not action.isEnabled())
            action.enabledChanged.connect(lambda is_on, guard=guard: guard.setEnabled(not is_on))

    def set_drawing(self, is_drawing: bool) -> None:
        self._is_drawing = is_drawing
        self._enable()

    def set_own_plan(self, is_shown: bool) -> None:
        """Whether the user is looking at a plan of their own that keeps every limit."""
        if is_shown != self.shows_own_plan:  # the grid tells it at every move of its cursor
            self.shows_own_plan = is_shown
            self._enable()

    def set_answer(self, *, is_outdated: bool, has_last_plan: bool) -> None:
        self._is_outdated, self._has_last_plan = is_outdated, has_last_plan
        self._enable()

    def for_key(self, event: QKeyEvent) -> QAction | None:
        if event.matches(QKeySequence.StandardKey.Copy):
            return self.copy
        is_plain = not event.modifiers() & ~Qt.KeyboardModifier.KeypadModifier
        return self._by_key.get(event.key()) if is_plain else None

    def _enable(self) -> None:
        playhead, outline = self._playhead, self._playhead.outline
        frame = None if self._is_drawing else playhead.frame
        for action in (self.first, self.back, self.previous_fall, self.earlier_phase):
            action.setEnabled(bool(frame and playhead.row))
        for action in (self.next, self.last, self.next_fall, self.later_phase):
            action.setEnabled(bool(frame and not playhead.is_at_end))
        self.play.setEnabled(bool(frame) and len(outline) > 1)
        self.copy.setEnabled(bool(frame))
        self.fold.setVisible(outline.is_grouped)
        self.fold.setEnabled(bool(frame and outline.phase_of(playhead.index)))
        solution = frame.solution if frame and not self._is_outdated else None
        _, load = (frame.figures if frame else None) or (0, 0)
        self.has_plan_to_draw_on = bool(solution and frame and frame.is_finished and load)
        has_own = self.shows_own_plan and not self._is_drawing
        self.draw.setEnabled(self.has_plan_to_draw_on or has_own)
        used = solution.start if solution and solution.steps else Start.AUTO
        is_worth_it = used is not Start.PAPER or self._has_last_plan
        text, tip = _OFFERS.get(used, ("", ""))
        self.offer.setVisible(bool(text) and is_worth_it)
        self.offer.setText(text)
        self.offer.setToolTip(f"{tip} The plan stays as it is.")
        self.offer.setStatusTip(self.offer.toolTip())

    def _ask_for_other_start(self) -> None:
        if (frames := self._playhead.frames) is not None:
            self.start_requested.emit(
                Start.PREVIOUS if frames.start is Start.PAPER else Start.PAPER
            )

    def _name_play(self) -> None:
        word = "Pause" if self._playhead.is_playing else "Play"
        self.play.setText(f"&{word}")
        self.play.setIcon(icon(word.lower()))

    def _finish(self) -> None:
        self._playhead.go_to_row(len(self._playhead.outline) - 1)

    def _toggle(self) -> None:
        if self._playhead.is_playing:
            self._playhead.pause()
        else:
            self._playhead.play()

    def _fold(self) -> None:
        if phase := self._playhead.outline.phase_of(self._playhead.index):
            self._playhead.fold(phase)

    def _copy(self) -> None:
        if (frame := self._playhead.frame) is not None:
            size, font = _PICTURE_SIZE * self._panel.fontMetrics().height(), self._panel.font()
            picture = StepPicture(frame, font, size, has_terms=self.terms.isChecked())
            QGuiApplication.clipboard().setImage(picture.image())
            self.copied.emit(f"“{frame.counter}” was copied as a picture.")
