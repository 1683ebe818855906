"""The rows of a replay. A long one is grouped by phase, and a folded phase is one row."""

from collections.abc import Collection

import numpy as np

from tmtp_desktop.analysis.frames import Frames
from tmtp_desktop.model.arrays import Ints
from tmtp_desktop.solver.step import Phase

_MOST_LINES_UNGROUPED = 20  # the start takes about a step for each line


class Outline:
    """Of the frames that there are when it is made. The list, the slider and Play go by its rows.

    A folded phase keeps its first frame, and the plan that it ends on.
    """

    def __init__(self, frames: Frames | None, folded: Collection[Phase] = ()) -> None:
        self.is_grouped = frames is not None and sum(frames.problem.shape) > _MOST_LINES_UNGROUPED
        self.phases = frames.phases() if frames else {}
        self.folded = {phase for phase in folded if self.is_grouped and phase in self.phases}
        is_shown = np.ones(len(frames or ()), dtype=bool)
        for phase in self.folded:
            assert frames is not None
            span = self.phases[phase]
            is_shown[span.start + 1 : span.stop - (frames[span[-1]].step is None)] = False
        self.indexes: Ints = np.flatnonzero(is_shown)
        """The frame of each row."""
        self.headings = {
            self.row_of(span.start): phase for phase, span in self.phases.items() if self.is_grouped
        }
        """The phase that begins at a row."""

    def __len__(self) -> int:
        return len(self.indexes)

    def row_of(self, index: int) -> int:
        """A frame that is folded away has the row of its phase."""
        return int(self.indexes.searchsorted(index, side="right")) - 1

    def phase_of(self, index: int) -> Phase | None:
        """None for the answer."""
        return next((phase for phase, span in self.phases.items() if index in span), None)
