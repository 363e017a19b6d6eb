import pytest

from ringstar.analysis.classroom import join_hubs, race, solve_series
from ringstar.formats import generate
from ringstar.model import Classic, Control, Instance, Survivable
from tests import brute_force

SITES = generate(6, seed=2, alpha=3)


def test_a_series_is_answered_at_once_and_then_proved():
    problems, heard = [(SITES, Classic()), (SITES, Survivable(1))], []
    series = solve_series(problems, Control(on_progress=heard.append))
    assert all(result.design for result in heard[0].results)
    assert (heard[0].exact, series.exact) == (False, True)
    optima = [brute_force.optimum(*problem) for problem in problems]
    assert [result.cost for result in series.results] == pytest.approx(optima)


def test_a_students_hubs_are_joined_as_clicked_or_tidily():
    square = Instance("ABCDE", [(0, 0), (3, 0), (3, 4), (0, 4), (4, 5)])
    assert join_hubs(square, Classic(), "CBD", tidy=False).ring == tuple("ACBD")
    tidy = join_hubs(square, Classic(), "CBD", tidy=True)
    assert (tidy.ring, tidy.attach) == (tuple("ABCD"), {"E": ("C",)})


def test_a_race_ends_with_every_lane_at_the_optimum():
    lanes = race(SITES, Survivable(1), ["ilp", "benders"], 600, Control()).lanes
    optimum = pytest.approx(brute_force.optimum(SITES, Survivable(1)))
    assert [lane.history[-1][1:] for lane in lanes] == [(optimum, optimum)] * 2


def test_a_method_that_cannot_run_says_why():
    ended = race(SITES, Survivable(3), ["ilp"], 1, Control())
    assert "two failures" in ended.lanes[0].refusal
    assert ended.verdict == "no method reached a proof"
