import pytest

from tmtp_desktop.gui.widgets.ticks import round_step


@pytest.mark.parametrize(
    ("least", "unit", "step"),
    [(0.2, "h", 0.25), (700, "s", 900), (100, "min", 120), (3, "d", 5), (0.13, "", 0.2)],
)
def test_a_step_is_round_on_the_clock_or_else_in_tens(least, unit, step):
    assert round_step(least, unit) == pytest.approx(step)
