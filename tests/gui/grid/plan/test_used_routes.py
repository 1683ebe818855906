from tmtp_desktop import Problem, solve
from tmtp_desktop.gui.grid.plan.shown_plan import ShownPlan
from tmtp_desktop.gui.grid.plan.used_routes import UsedRoutesModel


def test_a_route_that_takes_several_trips_says_how_many(qapp):
    problem = Problem.from_arrays([[2, 3]], [50], [45, 5], vehicle_loads=[10], time_unit="h")
    routes = UsedRoutesModel(ShownPlan.best(solve(problem)))
    assert [routes.texts(row)[3] for row in (0, 1)] == ["2 h, 5 trips", "3 h"]
