"""Problems with every awkward name and number that a file must carry."""

from datetime import datetime

from hypothesis import strategies as st

from tmtp_desktop import Problem
from tmtp_desktop.model.problem import TIME_UNITS

_AWKWARD = [
    *("=SUM(A1)", "<b>x</b>", "+1", "-", "@home", "'quoted", "'=x", '"', "a,b", "a;b", "a\tb"),
    *("two\nlines", " padded ", "007", "1,5", "1.50", "1e5", "12:30", "<=", "M", "inf", "#N/A"),
    *(
        "Supply",
        "Demand",
        "Relation",
        "Times",
        "Costs",
        "Vehicle load",
        "Details",
        "Due time",
        "Total",
        "sep=;",
        "?",
    ),
    *('="007"', "_x000D_", "e\u0301", "0.12345678901234567890", '{"a"', "<html>", "<r>x</r>"),
]
names = st.sampled_from(_AWKWARD) | st.text(min_size=1, max_size=6).filter(str.strip)
_times = st.sampled_from([0, 1.234, 999, 1e9, 1e-12]) | st.floats(0, 1e9) | st.integers(0, 99)
_quantities = st.integers(1, 10**9).map(lambda units: units / 1000) | st.integers(1, 99)
_moments = st.sampled_from([0, 1.234, 1 / 3, 1e9]) | st.integers(0, 99)
_degrees = st.integers(-90 * 10**6, 90 * 10**6).map(lambda millionths: millionths / 10**6)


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

    def optional(values, count, where=None):
        given = some(st.none() | values, count) if draw(st.booleans()) else [None] * count
        return [each if has else None for each, has in zip(given, where or given, strict=True)]

    def side(count):
        """Amounts, relations and the least of each range."""
        amounts = some(st.none() | _quantities, count)
        relations = some(st.sampled_from(["<=", "=", ">=", "between"]), count)
        ends = zip(amounts, relations, strict=True)
        return amounts, relations, [(a or 2) // 2 if r == "between" else None for a, r in ends]

    (supply, supply_relations, supply_least), (demand, demand_relations, demand_least) = (
        side(height),
        side(width),
    )
    loads = some(st.none() | _quantities, height)
    return Problem.from_arrays(
        table(st.none() | _times),
        supply,
        demand,
        supply_relations,
        demand_relations,
        supply_least=supply_least,
        demand_least=demand_least,
        vehicles=optional(st.integers(1, 9), height, loads),
        turnaround=optional(_moments, height, loads),
        ready=optional(_moments, height),
        due=optional(_moments, width),
        source_lat=optional(_degrees, height),
        destination_lon=optional(_degrees, width),
        shortage=draw(st.sampled_from(["", "share"])),
        starts_at=draw(st.sampled_from([None, datetime(2027, 3, 1, 6)])),
        goods_unit=draw(st.just("") | names),
        source_names=named(height),
        destination_names=named(width),
        costs=perhaps(_times),
        capacities=perhaps(st.none() | _quantities),
        plan=perhaps(_quantities),
        vehicle_loads=loads,
        title=draw(st.just("") | names),
        time_unit=draw(st.sampled_from(TIME_UNITS)),
    )
