from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
from PySide6.QtCore import QPointF, QSizeF
from PySide6.QtGui import QFont, QImage, QPainter

from tests.roads.drawing import at
from tests.roads.river_towns import edited
from tmtp_desktop import Problem, solve
from tmtp_desktop.gui.basemap.road_painter import draw_roads
from tmtp_desktop.gui.basemap.viewport import Viewport
from tmtp_desktop.gui.document import Selection
from tmtp_desktop.gui.map.atlas import Atlas
from tmtp_desktop.gui.map.legend import key_entries
from tmtp_desktop.gui.map.page import map_pictures
from tmtp_desktop.gui.map.painter import ScenePainter
from tmtp_desktop.gui.widgets.pens import Face, Pens, centred
from tmtp_desktop.model.edits import SetLines
from tmtp_desktop.model.fields import LAT
from tmtp_desktop.model.roads import Closure
from tmtp_desktop.model.roads_edits import SetTravel
from tmtp_desktop.model.side import Side


class Drawn:
    def __init__(self, problem):
        font = QFont()
        font.setPixelSize(12)
        self.pens, self.scene = Pens.on_paper(font), Atlas().scene(problem, solve(problem))
        spots = self.scene.projection.flat(np.array([at(-1, -3), at(10, 5)]))
        self.viewport = Viewport.fitting(spots, 800, 500)
        self.image = draw_roads(self.scene.basemap, self.viewport, self.pens, 1)
        artist = ScenePainter(self.scene, self.viewport, self.pens, Selection())
        with QPainter(self.image) as painter:
            self.labels = artist.paint(painter)
        self.key = [text for _, text in key_entries(self.scene)]

    def thickness(self, east, north):
        """Of what is drawn there, measured from north to south."""
        x, y = self.viewport.pixels(self.scene.projection.flat(np.array(at(east, north))))
        colours = (self.image.pixelColor(int(x), int(y) + down) for down in range(-8, 9))
        return sum(colour != self.pens.paper for colour in colours)


def test_roads_are_drawn_where_they_run(valley):
    drawn = Drawn(valley)
    assert drawn.thickness(3, 4) > 0
    assert drawn.thickness(3, 2) == 0


def test_a_larger_shipment_is_wider(places):
    lat, lon = zip(at(6, 0), at(6, 3), at(0, -2), strict=True)
    source = {"source_lat": [at(0, 0)[0]], "source_lon": [at(0, 0)[1]]}
    problem = Problem.from_arrays(
        [[1, 1, 2]], [106], [100, 5, 1], destination_lat=lat, destination_lon=lon, **source
    )
    drawn = Drawn(problem)
    assert drawn.thickness(4, 0) >= drawn.thickness(4, 2) + 3 > 3


def test_who_is_short_the_slowest_route_and_the_proof_are_marked_in_words_or_in_the_key(places):
    less = SetLines(Side.DESTINATIONS, [0, 1], relations=["<=", "<="], amounts=[40, 40])
    drawn = Drawn(less.apply(places)[0])
    assert {text for _, text, _ in drawn.labels} == {"Depot", "Ash", "Birch · 25%", "last · 15 min"}
    assert {"short", "slowest", "the proof"} <= set(drawn.key)
    assert "short" not in Drawn(places).key


def test_labels_in_a_crowd_cover_neither_each_other_nor_a_place():
    random = np.random.default_rng(0)
    lat, lon = np.array([at(*spot) for spot in random.random((153, 2)) * (9, 4)]).T
    problem = Problem.from_arrays(
        random.integers(1, 99, (3, 150)),
        [50] * 3,
        [1] * 150,
        destination_names=[f"Village number {each}" for each in range(150)],
        source_lat=lat[:3],
        source_lon=lon[:3],
        destination_lat=lat[3:],
        destination_lon=lon[3:],
    )
    drawn = Drawn(problem)
    rects = [rect for rect, *_ in drawn.labels]
    dots = [centred(QPointF(*each), 8, 8) for each in drawn.viewport.pixels(drawn.scene.positions)]
    assert 10 < len(rects) < 150
    assert not any(first.intersects(second) for first, second in combinations(rects, 2))
    assert not any(rect.intersects(dot) for rect in rects for dot in dots)
    assert {"O1", "O2", "O3"} <= {text for _, text, _ in drawn.labels}


def test_a_place_with_no_coordinates_is_counted_and_its_shipment_is_not_drawn(places):
    drawn = Drawn(SetLines(Side.DESTINATIONS, [1], fields={LAT: [np.nan]}).apply(places)[0])
    assert drawn.key[0] == "Not shown: 1 place with no coordinates"
    assert [flow.route for flow in drawn.scene.flows] == [(0, 0)]


def test_a_missing_roads_file_leaves_places_and_straight_lines(valley):
    gone = replace(valley.roads.travel, file=valley.roads.travel.file + ".gone")
    scene = Drawn(replace(valley, roads=replace(valley.roads, travel=gone))).scene
    assert scene.basemap is None
    assert [len(flow.line) for flow in scene.flows] == [2, 2]


def test_the_picture_for_a_page_names_the_settlements(valley, monkeypatch):
    written, write = [], Face.write
    monkeypatch.setattr(Face, "write", lambda *given: (written.append(given[3]), write(*given)))
    detour = edited(valley, SetTravel(valley.roads.travel.with_closure(Closure((at(3, 0),)))))
    (picture,) = map_pictures(solve(detour), QFont(), QSizeF(600, 400))
    with QPainter(_image := QImage(600, 400, QImage.Format.Format_RGB32)) as painter:
        picture.paint(painter)
    assert "Highton" in written


def test_only_a_problem_with_places_has_a_picture_and_it_keeps_to_its_size(valley):
    size = QSizeF(600, 400)
    assert not list(map_pictures(solve(Problem.from_arrays([[1]], [1], [1])), QFont(), size))
    (picture,) = map_pictures(solve(valley), QFont(), size)
    assert (picture.width, picture.height) == (600, pytest.approx(320, abs=10))
    image = QImage(700, 500, QImage.Format.Format_RGB32)
    image.fill("red")
    with QPainter(image) as painter:
        picture.paint(painter)
    assert {image.pixelColor(*spot).name() for spot in ((605, 50), (50, 340))} == {"#ff0000"}
    assert image.pixelColor(590, 10).name() == "#ffffff"
