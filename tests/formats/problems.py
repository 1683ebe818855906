"""Problems with every awkward name and number that a file must carry."""

from hypothesis import strategies as st

from tmtp_desktop import Problem
from tmtp_desktop.model.problem import TIME_UNITS

_AWKWARD = [
    *("=SUM(A1)", "<b>x</b>", "+1", "-", "@home", "'quoted", "'=x", '"', "a,b", "a;b", "a\tb"),
    *("two\nlines", " padded ", "007", "1,5", "1.50", "1e5", "12:30", "<=", "M", "inf", "#N/A"),
    *("Supply", "Demand", "Relation", "Times", "Costs", "Vehicle load", "Total", "sep=;", "?"),
    *('="007"', "_x000D_", "e\u0301", "0.12345678901234567890", '{"a"', "<html>", "<r>x</r>"),
]
names = st.sampled_from(_AWKWARD) | st.text(min_size=1, max_size=6).filter(str.strip)
_times = st.sampled_from([0, 1.234, 999, 1e9, 1e-12]) | st.floats(0, 1e9) | st.integers(0, 99)
_quantities = st.integers(1, 10**9).map(lambda units: units / 1000) | st.integers(1, 99)


@st.composite
def problems(draw):
    height, width = draw(st.integers(1, 3)), draw(st.integers(1, 3))

    def some(values, count):
        return draw(st.lists(values, min_size=count, max_size=count))

    def table(values):
        return [some(values, width) for _ in range(height)]

    def perhaps(values):
        return table(values) if draw(st.booleans()) else None

    def named(count):
        return draw(st.lists(names, min_size=count, max_size=count, unique=True))

    relations = st.sampled_from(["<=", "=", ">="])
    return Problem.from_arrays(
        table(st.none() | _times),
        some(st.none() | _quantities, height),
        some(st.none() | _quantities, width),
        some(relations, height),
        some(relations, width),
        source_names=named(height),
        destination_names=named(width),
        costs=perhaps(_times),
        capacities=perhaps(st.none() | _quantities),
        plan=perhaps(_quantities),
        vehicle_loads=some(st.none() | _quantities, height),
        title=draw(st.just("") | names),
        time_unit=draw(st.sampled_from(TIME_UNITS)),
    )
