from tmtp_desktop import Problem
from tmtp_desktop.formats.paste.clipboard import read_cells
from tmtp_desktop.formats.paste.lists import read_list
from tmtp_desktop.model.fields import DUE

PROBLEM = Problem.from_arrays(
    [[5, 9]], [9], [4, 5], destination_names=["Ash", "Elm"], time_unit="min"
)


def pasted(text):
    return read_list(PROBLEM, read_cells(text.replace(",", "\t")), None)[0]


def test_a_fields_heading_may_have_a_unit():
    assert pasted("Name,Need,Due (h)\nAsh,1,2\nElm,2,3").destinations[DUE].tolist() == [120, 180]


def test_a_priority_beside_the_need_is_named_and_is_no_place():
    problem = pasted("Village,Need,Priority\nAsh,7,1\nElm,2,2")
    assert problem.destinations.amounts.tolist() == [7, 2]
    assert any('"Priority"' in each for each in problem.notices)
