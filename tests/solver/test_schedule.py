from tests.solver.answers import rows
from tmtp_desktop import Problem, solve


def test_a_route_is_driven_with_full_loads_first():
    problem = Problem.from_arrays(
        [[0.1, 2, None], [None, None, 3]], [2.8, 5], [2.5, 0.3, 5], vehicle_loads=[1, None]
    )
    solution = solve(problem)
    assert rows(solution.trips()) == [
        (0, 1, 0, 1, 0, 0.1),
        (0, 1, 0, 1, 0.2, 0.3),
        (0, 1, 0, 0.5, 0.4, 0.5),
        (0, 2, 1, 0.3, 0, 2),
        (1, 1, 2, 5, 0, 3),
    ]
    assert rows(solution.trips(source=1)) == [(1, 1, 2, 5, 0, 3)]
    assert solution.trip_count == 5
    assert [trip.returns for trip in solution.trips()] == [0.2, 0.4, 0.6, 4, 6]
