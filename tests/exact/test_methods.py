import itertools

import pytest
from hypothesis import given, settings

import ringstar as rs
from tests import brute_force
from tests.support import (
    awkward_instances,
    case_instance,
    case_optima,
    data_file,
    load_cases,
    variants,
)


def assert_proves(result, optimum):
    if optimum is None:
        assert (result.status, result.design) == ("infeasible", None)
        assert result.message
    else:
        assert result.status == "optimal"
        assert result.cost == pytest.approx(optimum)
        assert result.lower_bound <= optimum + 1e-9 * (1 + optimum)


@pytest.mark.parametrize("method", ["auto", "cbc"])
@pytest.mark.parametrize("case", load_cases("ring_star"))
def test_recorded_optima(case, method):
    for variant, optimum in case_optima(case):
        result = rs.solve(case_instance(case), variant, method=method, time_limit=300, threads=1)
        assert_proves(result, optimum)


@pytest.mark.parametrize("method", ["auto", "cbc"])
@settings(max_examples=80)
@given(awkward_instances(), variants)
def test_awkward_instances_agree_with_brute_force(method, instance, variant):
    result = rs.solve(instance, variant, method=method, time_limit=300, threads=1)
    assert_proves(result, brute_force.optimum(instance, variant))


@pytest.mark.parametrize(
    ("name", "options", "variant", "optimum"),
    [
        ("eil51", {"alpha": 5, "rounding": "ceil"}, rs.Survivable(1), 4877),
        ("eil51", {"alpha": 7, "rounding": "ceil"}, rs.Survivable(1), 4171),
        ("berlin52", {"alpha": 5, "rounding": "ceil"}, rs.Survivable(1), 87900),
        ("eil51", {"alpha": 5, "rounding": "ceil"}, rs.Resilient(31), 2086.64),
        ("berlin52", {"alpha": 5, "rounding": "ceil"}, rs.Resilient(31), 37365.44),
        ("kroA100", {"alpha": 7}, rs.Classic(), 115388),
    ],
)
def test_published_instances(name, options, variant, optimum):
    instance = rs.read(data_file(f"tsplib/{name}.tsp"), **options)
    assert_proves(rs.solve(instance, variant, time_limit=300, threads=2), optimum)


@pytest.mark.parametrize("variant", [rs.Classic(), rs.Survivable(1), rs.Resilient(31)])
def test_every_report_of_a_run_brackets_the_optimum(variant):
    instance, reports = rs.generate(25, seed=4, alpha=5), []
    optimum = rs.solve(instance, variant, threads=1, on_progress=reports.append).cost
    assert reports
    for report in reports:
        assert (report.lower_bound or 0) <= optimum + 1e-9 <= report.cost + 2e-9


@pytest.mark.parametrize("checks", [3, 30, 100])
def test_a_stopped_run_keeps_a_design_and_a_valid_bound(checks):
    instance, asked = rs.generate(30, seed=2, alpha=5), itertools.count()
    stopped = rs.solve(instance, stop=lambda: next(asked) > checks, threads=1)
    assert (stopped.lower_bound or 0) <= rs.solve(instance, threads=1).cost <= stopped.cost


@pytest.mark.parametrize("method", ["auto", "cbc"])
@pytest.mark.parametrize("scale", [1e-9, 1e15])
def test_the_unit_of_cost_does_not_matter(scale, method):
    instance, variant = rs.generate(7, seed=3, alpha=3), rs.Resilient(300)
    scaled = instance.replace(ring_rate=scale / 7 * 3, star_rate=scale, rounding="none")
    result = rs.solve(scaled, variant, method=method, threads=1)
    assert result.status == "optimal"
    assert result.cost == pytest.approx(brute_force.optimum(scaled, variant), rel=1e-6, abs=0)


def test_more_failures_than_sites_ask_for_nothing_more():
    instance = rs.generate(7, seed=3).replace(uncertain=["2", "3"])
    assert_proves(
        rs.solve(instance, rs.Survivable(10**9)), brute_force.optimum(instance, rs.Survivable(2))
    )


def test_beyond_its_reach_auto_says_so_and_still_has_a_bound(monkeypatch):
    monkeypatch.setattr("ringstar.exact.methods.REACH", (10, 10, 10))
    result = rs.solve(rs.generate(20, seed=1), rs.Survivable(2), iterations=200)
    assert result.status == "feasible"
    assert 0 < result.lower_bound < result.cost
    assert "Proofs reach 10 sites" in result.message


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"max_hubs": 3}, "at least 4 hubs"),
        ({"forbidden": ["2", "3", "4"]}, "only 3 of the sites may be hubs"),
        ({"required": ["2", "3", "4", "5"], "max_hubs": 4}, "5 hubs are required"),
        ({"blocked_links": [("6", other) for other in "12345"]}, "'6' has too few links"),
    ],
)
def test_an_impossible_instance_says_why(changes, words):
    instance = rs.Instance("123456", [(site, site**2) for site in range(6)], **changes)
    result = rs.solve(instance, rs.Survivable(1))
    assert result.status == "infeasible"
    assert words in result.message
