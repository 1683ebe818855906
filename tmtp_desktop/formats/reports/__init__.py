"""An answer, written out to hand on. The PDF is drawn with Qt, so it is in `gui.reports`."""
