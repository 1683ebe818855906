"""The key under the map."""

from collections.abc import Iterator

import numpy as np
from PySide6.QtCore import QPointF
from PySide6.QtGui import QPainter

from tmtp_desktop.gui.basemap import marks
from tmtp_desktop.gui.map.scene import Scene
from tmtp_desktop.gui.widgets.pens import KeyEntry, Pens, Sample
from tmtp_desktop.model.text import counted


def key_entries(scene: Scene) -> Iterator[KeyEntry]:
    """Only the marks that the scene has. The most needed come first."""
    if unplaced := int(np.isnan(scene.positions).any(axis=1).sum()):
        yield None, f"Not shown: {counted(unplaced, 'place')} with no coordinates"
    closures = [barrier.closure for barrier in scene.barriers]
    changes = [flow.change for flow in scene.flows]
    entries: list[tuple[object, Sample, str]] = [
        (True, marks.source, "source"),
        (True, marks.destination, "destination"),
        (max(changes, default=0) > 0, _line(change=1), "gains"),
        (min(changes, default=0) < 0, _line(change=-1), "loses"),
        (scene.cut_off.any(), marks.cut_off, "cut off"),
        ((scene.shares < 1).any(), marks.short, "short"),
        (any(each.is_slowest for each in scene.flows) and not scene.step, _line(True), "slowest"),
        (scene.in_proof.any(), marks.proof, "the proof"),
        (any(each.is_closed for each in closures), marks.closed, "closed"),
        (not all(each.is_closed for each in closures), marks.slowed, "slowed"),
        (scene.flows, _line(), "wider carries more"),
    ]
    yield from ((sample, text) for is_used, sample, text in entries if is_used)


def _line(slowest: bool = False, change: float = 0) -> Sample:
    def sample(painter: QPainter, centre: QPointF, pens: Pens) -> None:
        half = QPointF((0.35 if change > 0 else 0.55) * pens.em, 0)
        for pen in marks.flow_pens(pens, 0.25 * pens.em, change, slowest=slowest):
            painter.setPen(pen)
            painter.drawLine(centre - half, centre + half)

    return sample
