import numpy as np
from PySide6.QtCore import QPoint, Qt

from tmtp_desktop.gui.replay.chart import outline


def test_a_few_values_make_a_staircase():
    assert outline(np.array([3.0, 1.0]), 100).tolist() == [[0, 3], [0.5, 3], [0.5, 1], [1, 1]]


def test_a_long_trace_takes_few_corners_and_keeps_its_spikes():
    values = np.full(1_000_000, 5.0)
    values[[123_457, 876_543]] = 9, 1
    corners = outline(values, 100)
    assert len(corners) <= 500
    assert set(corners[:, 1]) == {1, 5, 9}


def test_a_click_on_the_chart_goes_to_that_step(panel, paper, qtbot):
    panel.show_solution(paper)
    panel.chart.repaint()
    plot = panel.chart.plot()
    seventh = QPoint(round(plot.left() + plot.width() * 10.5 / 16), 20)
    qtbot.mouseClick(panel.chart, Qt.MouseButton.LeftButton, pos=seventh)
    assert panel.controls.counter.text() == "Step 7 of 9"


def test_the_chart_forgets_the_earlier_trace(panel, paper, large):
    panel.show_solution(paper)
    alone = panel.chart.grab().toImage()
    panel.show_solution(large)
    assert panel.chart.grab().toImage() != alone
    panel.show_solution(paper)
    assert panel.chart.grab().toImage() == alone


def test_the_figures_beside_a_loop_are_those_of_the_table_that_is_drawn(frames):
    assert [frames[index].figures for index in (9, 10, 11)] == [(11, 40), (11, 40), (9, 120)]
