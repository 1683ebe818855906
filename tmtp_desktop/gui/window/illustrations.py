"""The parts whose drawings go into the PDF."""

from tmtp_desktop.gui.map.page import map_pictures
from tmtp_desktop.gui.replay.picture import step_pictures
from tmtp_desktop.gui.timeline.page import timeline_pictures
from tmtp_desktop.gui.widgets.pens import Illustrations

ILLUSTRATIONS = Illustrations(steps=step_pictures, figures=(map_pictures, timeline_pictures))
