import numpy as np
import pytest
from PySide6.QtGui import QFont

from tests.roads.drawing import network_of, way
from tmtp_desktop.gui.basemap.ground import Basemap
from tmtp_desktop.gui.basemap.road_painter import draw_roads
from tmtp_desktop.gui.basemap.viewport import Projection, Viewport
from tmtp_desktop.gui.widgets.pens import Pens
from tmtp_desktop.roads.gazetteer import Gazetteer

# Latitudes and longitudes, anticlockwise.
ISLAND = [(0, 0), (0, 2), (2, 2), (2, 0), (0, 0)]
FIJI = (
    [(-17, 179), (-17, 180), (-16, 180), (-16, 179), (-17, 179)],
    [(-17, -180), (-17, -179), (-16, -179), (-16, -180), (-17, -180)],
)


@pytest.fixture
def tinted(tmp_path, qapp):
    """Which of `points` are not the paper's colour, on a map of just those."""

    def tinted(coasts, points, density=1):
        points, pens = np.array(points, dtype=float), Pens.on_paper(QFont())
        coast = np.array([line[n : n + 2] for line in coasts for n in range(len(line) - 1)], float)
        projection = Projection.around(points)
        basemap = Basemap.of(network_of(tmp_path, [way((0, 0), (1, 0))]), projection)
        viewport = Viewport.fitting(projection.flat(points), 301, 200)
        image = draw_roads(basemap.with_landmarks(Gazetteer.of([], coast)), viewport, pens, density)
        pixels = (viewport.pixels(projection.flat(points)) * density).astype(int).tolist()
        return [image.pixelColor(*each) != pens.paper for each in pixels]

    return tinted


@pytest.mark.parametrize("density", [1, 1.5])
def test_the_sea_around_an_island_is_tinted(tinted, density):
    points = (1, 1), (1, -1), (1, 3), (3, 1), (0.1, 1.9)
    assert tinted([ISLAND], points, density) == [False, True, True, True, False]


def test_with_no_shore_in_sight_land_is_still_land_and_sea_is_sea(tinted):
    assert tinted([ISLAND], [(1, 1), (1.1, 1.1)]) == [False, False]
    assert tinted([ISLAND], [(1, 3), (1.1, 3.1)]) == [True, True]


@pytest.mark.parametrize("coast", [ISLAND[:-1], ISLAND[::-1]], ids=["cut", "an inland sea"])
def test_any_other_coast_is_only_a_line(tinted, coast):
    assert tinted([coast], [(1, 1), (1, -1), (1, 3), (1, 2)]) == [False, False, False, True]


def test_an_island_on_the_date_line_is_in_one_piece(tinted):
    points = [(-16.5, lon) for lon in (178, 179.5, 180, -179.5, -178)]
    assert tinted(FIJI, points) == [True, False, False, False, True]


def test_a_line_across_the_seam_does_not_run_round_the_world(tinted):
    assert tinted([[(1, 179), (1, -179)]], [(1, -1), (1, 1)]) == [False, False]
