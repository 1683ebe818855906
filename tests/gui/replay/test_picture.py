from itertools import combinations

import pytest
from PySide6.QtCore import QPointF, QRectF, QSizeF
from PySide6.QtGui import QColor, QFont, QImage, QPainter, QPalette, QPdfWriter

from tests.random_problems import CASES, random_problem
from tmtp_desktop import Problem, load, solve
from tmtp_desktop.analysis.replay import Frames
from tmtp_desktop.gui.replay.geometry import fit
from tmtp_desktop.gui.replay.picture import StepPicture, paint_table
from tmtp_desktop.gui.widgets.pens import Pens
from tmtp_desktop.resources import EXAMPLES

PANE = QSizeF(760, 260)


@pytest.fixture
def font():
    font = QFont()
    font.setPixelSize(12)
    return font


@pytest.fixture
def pens(font):
    palette = QPalette()
    palette.setColor(QPalette.ColorRole.Base, QColor("white"))
    palette.setColor(QPalette.ColorRole.Text, QColor("black"))
    return Pens(font, palette)


def painted(geometry, progress=1.0):
    image = QImage(PANE.toSize(), QImage.Format.Format_RGB32)
    image.fill(geometry.pens.paper)
    with QPainter(image) as painter:
        paint_table(painter, geometry, progress)
    return image


def colours_in(image, rect):
    rect = rect.toRect()
    return {
        image.pixelColor(x, y).name()
        for x in range(rect.left(), rect.right())
        for y in range(rect.top(), rect.bottom())
    }


def gap_between(geometry, left, right):
    first, last = geometry.chip(left), geometry.chip(right)
    return QRectF(first.topRight() + QPointF(12, 0), last.bottomLeft() - QPointF(12, 0))


def test_a_loop_is_drawn_as_arrows_between_its_minus_and_plus_cells(frames, pens):
    geometry, colours = fit(frames, 6, PANE, pens), pens.colours
    image = painted(geometry)
    assert colours.loss.name() in colours_in(image, geometry.chip((2, 0)))
    assert colours.gain.name() in colours_in(image, geometry.chip((2, 4)))
    assert colours.accent.name() in colours_in(image, gap_between(geometry, (2, 0), (2, 2)))
    assert colours.accent.name() not in colours_in(image, gap_between(geometry, (0, 0), (0, 2)))


def test_an_open_end_reaches_its_supply(frames, pens):
    geometry = fit(frames, 6, PANE, pens)
    supply = geometry.chip((1, 5))
    before_it = QRectF(supply.left() - 8, supply.top(), 8, supply.height())
    assert supply.left() > geometry.body.right()
    assert pens.colours.accent.name() in colours_in(painted(geometry), before_it)


def test_a_loop_grows_out_of_the_slowest_cell(frames, pens):
    geometry, colours = fit(frames, 6, PANE, pens), pens.colours
    image = painted(geometry, progress=0)
    assert colours.loss.name() in colours_in(image, geometry.chip((2, 0)))
    assert colours.gain.name() not in colours_in(image, geometry.chip((2, 4)))
    assert colours.accent.name() not in colours_in(image, geometry.body)


def test_the_slowest_cell_is_framed_and_a_blocked_one_is_hatched(frames, pens):
    geometry = fit(frames, 6, PANE, pens)
    image = painted(geometry)

    def blank_part(*spot):
        return QRectF(geometry.cell(*spot).topRight() + QPointF(-14, 3), QSizeF(10, 10))

    assert pens.colours.slowest.name() in colours_in(image, geometry.cell(2, 0))
    assert colours_in(image, blank_part(0, 3)) == {"#ffffff"}
    assert len(colours_in(image, blank_part(2, 3)) - {"#ffffff"}) > 1


def assert_nothing_is_clipped_or_covered(frames, pens, indexes):
    for index in indexes:
        geometry = fit(frames, index, PANE, pens)
        rows, columns = geometry.scene.shape
        spots = [spot for spot, each in geometry.scene.routes.items() if each.amount or each.change]
        spots += [(row, columns) for row in range(rows)]
        spots += [(rows, column) for column in range(columns)]
        chips = [geometry.chip(spot) for spot in spots]
        assert geometry.height <= PANE.height() + 1
        assert (
            geometry.cell(0, columns + len(geometry.scene.headings[0])).right() <= PANE.width() + 1
        )
        assert not any(first.intersects(second) for first, second in combinations(chips, 2))


@pytest.mark.parametrize(
    "path", [*sorted(CASES.glob("*.tmtp")), *sorted(EXAMPLES.glob("*.tmtp"))], ids=lambda p: p.stem
)
def test_every_frame_fits_the_panel(path, pens):
    frames = Frames.of(solve(load(path)))
    assert_nothing_is_clipped_or_covered(frames, pens, range(frames.first, len(frames)))


def test_long_names_and_long_loops_fit_the_panel(large, pens):
    frames = Frames.of(large)
    assert_nothing_is_clipped_or_covered(frames, pens, range(0, len(frames), 9))
    names = [f"{'Regional distribution centre ' * 9}{at}" for at in range(2)]
    problem = Problem.from_arrays(
        [[1 / 3, 2], [3, 4]], [1e11, 1], [1, 1e11], source_names=names, destination_names=names
    )
    assert_nothing_is_clipped_or_covered(Frames.of(solve(problem)), pens, [0, 1])


def test_a_space_too_small_for_anything_still_shows_one_cell(frames, pens):
    assert fit(frames, 6, QSizeF(1, 1), pens).scene.shape == (1, 1)


def test_every_frame_of_every_kind_of_problem_looks_unlike_the_one_before(pens):
    for seed in range(12):
        problem = random_problem(seed, capacities=seed % 2, vehicles=seed % 3 == 0)
        frames = Frames.of(solve(problem, ("paper", "plan")[seed % 4 > 1]))
        images = [painted(fit(frames, at, PANE, pens), 0.6) for at in range(len(frames))]
        assert all(images[at] != images[at - 1] for at in range(1, len(images)))


def test_a_picture_stays_inside_the_size_that_it_states(frames, font):
    picture = StepPicture(frames, 1, font, QSizeF(600, 300))
    image = picture.image()
    margin = (image.width() - 2 * picture.width) / 2 - 4
    width, height = image.width(), image.height()
    edges = QRectF(0, height - margin, width, margin), QRectF(width - margin, 0, margin, height)
    assert all(colours_in(image, edge) == {"#ffffff"} for edge in edges)
    assert len(colours_in(image, QRectF(0, 0, 200, 100))) > 2


def test_a_picture_goes_on_a_pdf_page_and_leaves_the_painter_as_it_was(frames, font, tmp_path):
    writer = QPdfWriter(str(tmp_path / "step.pdf"))
    with QPainter(writer) as painter:
        painter.scale(10, 10)
        before = painter.transform(), painter.pen(), painter.font()
        StepPicture(frames, 6, font, QSizeF(720, 400)).paint(painter)
        assert (painter.transform(), painter.pen(), painter.font()) == before
    assert b"/FontFile" in (tmp_path / "step.pdf").read_bytes()


def test_a_column_is_wide_enough_for_its_name_on_two_lines(pens):
    names = [f"Belmar{'e' * (at % 5)} Crossing{at}" for at in range(25)]
    problem = Problem.from_arrays([range(1, 26)], [25], [1] * 25, destination_names=names)
    geometry = fit(Frames.of(solve(problem)), 0, PANE, pens)
    words = [word for line in geometry.scene.lines[1] for word in line.name.split()]
    assert len(words) > 8
    assert max(map(pens.small_bold.width, words)) <= geometry.cell(-1, 0).width() - 2
