import numpy as np
import pytest
from PySide6.QtCore import QPointF

from tmtp_desktop.gui.basemap.corners import scale_bar
from tmtp_desktop.gui.basemap.viewport import Projection, Viewport


def test_the_plane_is_web_mercator_in_degrees():
    # In EPSG:3857, 45° north is at 5,621,521.49 m, and a degree is 111,319.49 m.
    x, y = Projection().flat(np.array([45.0, 10.0]))
    assert (x, y) == pytest.approx((10, -5_621_521.49 / 111_319.49))
    assert Projection().point(x, y) == (45, 10)


def test_places_on_both_sides_of_the_date_line_are_neighbours():
    fiji = np.array([[-17.0, 179.5], [-17.0, -179.5]])
    projection = Projection.around(fiji)
    west, east = projection.flat(fiji)
    assert east[0] - west[0] == pytest.approx(1)
    assert projection.point(*east) == (-17, -179.5)


@pytest.mark.parametrize("points", [[[3, 4]], [[-90, -180], [90, 179]], [[0, 0], [np.nan, np.nan]]])
def test_a_fitted_view_holds_every_known_point(points):
    flat = Projection().flat(np.array(points, dtype=float))
    pixels = Viewport.fitting(flat, 800, 500).pixels(flat)
    assert not ((pixels < 0) | (pixels > (800, 500))).any()
    assert np.isfinite(pixels[0]).all()


def test_zooming_keeps_what_is_under_the_pointer():
    viewport, pointer = Viewport(10, 20, 500, 800, 500), QPointF(100, 450)
    closer = viewport.zoomed(3, pointer)
    assert closer.scale == 1500
    assert closer.flat(pointer) == pytest.approx(viewport.flat(pointer))


def test_the_scale_bar_allows_for_latitude():
    # At 60° north, a degree of longitude is 55.6 km.
    x, y = Projection().flat(np.array([60.0, 0.0]))
    length, text = scale_bar(Viewport(x, y, 556, 800, 500), 120)
    assert (length, text) == (pytest.approx(100, abs=0.1), "10 km")
