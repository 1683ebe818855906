from functools import partial
from itertools import combinations

import pytest
from PySide6.QtCore import QPointF, QRectF, QSizeF
from PySide6.QtGui import QColor, QFont, QImage, QPainter, QPalette, QPdfWriter

from tests.random_problems import CASES, random_problem
from tmtp_desktop import Problem, load, solve
from tmtp_desktop.analysis.frames import Frames
from tmtp_desktop.gui.replay.geometry import fit
from tmtp_desktop.gui.replay.picture import StepPicture, paint_table
from tmtp_desktop.gui.replay.scene import scene_of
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


def fitted(frame, size, pens):
    return fit(partial(scene_of, frame, has_terms=True), size, pens)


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
    geometry, colours = fitted(frames[10], PANE, pens), pens.colours
    image = painted(geometry)
    assert colours.loss.name() in colours_in(image, geometry.chip((2, 0)))
    assert colours.gain.name() in colours_in(image, geometry.chip((2, 4)))
    assert colours.accent.name() in colours_in(image, gap_between(geometry, (2, 0), (2, 2)))
    assert colours.accent.name() not in colours_in(image, gap_between(geometry, (0, 0), (0, 2)))


def test_an_open_end_reaches_its_supply(frames, pens):
    geometry = fitted(frames[10], PANE, pens)
    supply = geometry.chip((1, 5))
    before_it = QRectF(supply.left() - 8, supply.top(), 8, supply.height())
    assert supply.left() > geometry.body.right()
    assert pens.colours.accent.name() in colours_in(painted(geometry), before_it)


def test_a_loop_grows_out_of_the_slowest_cell(frames, pens):
    geometry, colours = fitted(frames[10], PANE, pens), pens.colours
    image = painted(geometry, progress=0)
    assert colours.loss.name() in colours_in(image, geometry.chip((2, 0)))
    assert colours.gain.name() not in colours_in(image, geometry.chip((2, 4)))
    assert colours.accent.name() not in colours_in(image, geometry.body)


def test_the_slowest_cell_is_framed_and_a_blocked_one_is_hatched(frames, pens):
    geometry = fitted(frames[10], PANE, pens)
    image = painted(geometry)

    def blank_part(*spot):
        return QRectF(geometry.cell(*spot).topRight() + QPointF(-14, 3), QSizeF(10, 10))

    assert pens.colours.slowest.name() in colours_in(image, geometry.cell(2, 0))
    assert colours_in(image, blank_part(0, 3)) == {"#ffffff"}
    assert len(colours_in(image, blank_part(2, 3)) - {"#ffffff"}) > 1


def assert_nothing_is_clipped_or_covered(frames, pens, indexes):
    for index in indexes:
        geometry = fitted(frames[index], PANE, pens)
        rows, columns = geometry.scene.shape
        spots = [spot for spot, each in geometry.scene.routes.items() if each.amount or each.sign]
        spots += [(row, columns) for row in range(rows)]
        spots += [(rows, column) for column in range(columns)]
        chips = [geometry.chip(spot) for spot in spots]
        routes = geometry.scene.routes.items()
        chips += [geometry.entry(at) for at, it in routes if it.reduced is not None and not it.sign]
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
    assert_nothing_is_clipped_or_covered(frames, pens, range(len(frames)))


def test_long_names_and_long_loops_fit_the_panel(large, pens):
    frames = Frames.of(large)
    assert_nothing_is_clipped_or_covered(frames, pens, range(0, len(frames), 9))
    names = [f"{'Regional distribution centre ' * 9}{at}" for at in range(2)]
    problem = Problem.from_arrays(
        [[1 / 3, 2], [3, 4]], [1e11, 1], [1, 1e11], source_names=names, destination_names=names
    )
    assert_nothing_is_clipped_or_covered(Frames.of(solve(problem)), pens, [3, 4])


def test_a_space_too_small_for_anything_still_shows_one_cell(frames, pens):
    assert fitted(frames[10], QSizeF(1, 1), pens).scene.shape == (1, 1)


def test_every_frame_of_every_kind_of_problem_looks_unlike_the_one_before(pens):
    for seed in range(12):
        problem = random_problem(seed, capacities=seed % 2, vehicles=seed % 3 == 0)
        frames = Frames.of(solve(problem, ("paper", "plan")[seed % 4 > 1]))
        shown = [frame for frame in frames if frame.step or frame.counter == "Result"]
        images = [painted(fitted(frame, PANE, pens), 0.6) for frame in shown]
        assert all(images[at] != images[at - 1] for at in range(1, len(images)))


def test_a_picture_stays_inside_the_size_that_it_states(frames, font):
    picture = StepPicture(frames[4], font, QSizeF(600, 300))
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
        StepPicture(frames[10], font, QSizeF(720, 400)).paint(painter)
        assert (painter.transform(), painter.pen(), painter.font()) == before
    assert b"/FontFile" in (tmp_path / "step.pdf").read_bytes()


def test_a_column_is_wide_enough_for_its_name_on_two_lines(pens):
    names = [f"Belmar{'e' * (at % 5)} Crossing{at}" for at in range(25)]
    problem = Problem.from_arrays([range(1, 26)], [25], [1] * 25, destination_names=names)
    geometry = fitted(Frames.of(solve(problem))[3], PANE, pens)
    assert geometry.scene.shape[1] > 4
    for column, line in enumerate(geometry.scene.lines[1]):
        widest = max(map(pens.small_bold.width, line.name.split()))
        assert widest <= geometry.cell(-1, column).width() - 2


def test_an_amount_is_drawn_beside_its_cells_zero(frames, pens):
    """At the example's third step, O2 → D5 carries 40 and is still in the reduced table."""
    geometry = fitted(frames[5], PANE, pens)
    image, colours = painted(geometry), pens.colours
    assert pens.tint(colours.accent, 0.2).name() in colours_in(image, geometry.chip((1, 4)))
    assert pens.tint(colours.proof, 0.12).name() in colours_in(image, geometry.entry((1, 4)))


@pytest.mark.parametrize("width", range(360, 760, 40))
def test_a_changed_cell_keeps_its_amount_however_narrow_the_table(frames, pens, width):
    geometry = fitted(frames[10], QSizeF(width, 260), pens)
    assert geometry.label(geometry.scene.spot_of((2, 0))) == "40 − 40"


def test_the_lines_around_a_loop_do_not_flatten_its_rows(large, pens):
    frames = Frames.of(large)
    short = next(each for each in frames if each.step and len(each.step.path) in (4, 5))
    assert fitted(short, PANE, pens).is_stacked
