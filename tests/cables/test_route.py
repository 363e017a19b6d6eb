import dataclasses
import itertools
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ringstar.cables import (
    Cable,
    CableNetwork,
    Node,
    RouteProblem,
    evaluate_route,
    generate_route,
    read_route,
    solve_route,
)
from ringstar.cables.route import sweep
from ringstar.cables.route.curve import regret_curve
from ringstar.cables.route.disasters import route_disasters
from ringstar.cables.route.labelling import RouteGraph
from ringstar.cables.route.problem import least_resource
from ringstar.cables.route.record import RouteRecord
from ringstar.cables.route.solve import WARM_STARTS
from ringstar.model import Control, InputError, InvalidDesignError
from tests.cables.brute_force import awkward_route, regrets
from tests.support import load_cases

EXACT = [
    ("auto", "none"),
    ("tree", "none"),
    *itertools.product(["benders", "extended"], WARM_STARTS),
]
seeds = st.integers(0, 10**6)


@pytest.mark.parametrize(("method", "warm_start"), EXACT)
def test_recorded_optima(method, warm_start):
    for case in load_cases("route"):
        cables = [Cable(a, b, low, 1, high, spent, True) for a, b, low, high, spent in case["arcs"]]
        problem = RouteProblem(CableNetwork.of(cables), case["from"], case["to"], case["budget"])
        result = solve_route(problem, method=method, warm_start=warm_start)
        assert (result.status, result.lower_bound) == ("optimal", case["regret"])
        assert evaluate_route(problem, result.path).regret == result.regret == case["regret"]


@given(seeds, st.sampled_from(EXACT[1:]))
def test_every_method_against_brute_force(seed, exact):
    problem = awkward_route(seed)
    truth = regrets(problem)
    for method, warm_start in [EXACT[0], exact, ("amu", "none"), ("lph", "none")]:
        result = solve_route(problem, method=method, warm_start=warm_start)
        if not truth:
            assert result.status == "infeasible"
            continue
        least = min(truth.values())
        assert result.regret == pytest.approx(truth[result.path])
        assert (result.lower_bound or 0) <= least + 1e-9
        if method == "amu":
            assert result.regret <= 2 * least + 1e-9
        elif method != "lph" or problem.budget == math.inf:  # Without a budget LPH is exact.
            assert result.regret == pytest.approx(least)
            assert method == "lph" or result.status == "optimal"


@given(seeds)
def test_the_evaluator_against_brute_force(seed):
    problem = awkward_route(seed)
    for path, regret in list(regrets(problem).items())[:8]:
        assert evaluate_route(problem, path).regret == pytest.approx(regret)


@given(seeds)
def test_the_cheapest_walk_through_an_arc_is_no_dearer_than_any_path_through_it(seed):
    problem = awkward_route(seed)
    graph, between = RouteGraph(problem), problem.network.between
    through, names = graph.cheapest_through(graph.high), list(problem.network.index)
    hops = [(names[a], names[b]) for a, b in zip(graph.arcs.tail, graph.arcs.head, strict=True)]
    paths = [set(itertools.pairwise(path)) for path in regrets(problem)]
    costs = [sum(between[hop].highest for hop in path) for path in paths]
    assert through.min() == pytest.approx(min(costs, default=math.inf))
    for path, cost in zip(paths, costs, strict=True):
        assert through[[hop in path for hop in hops]].max() <= cost + 1e-9


@given(seeds, st.sampled_from([0.0, 0.3, 3.0]))
def test_a_sweep_never_overstates_and_ends_in_a_proof(seed, tolerance):
    problem = awkward_route(seed)
    if not (truth := regrets(problem)):
        return
    graph = RouteGraph(problem).within_budget()
    record, every = RouteRecord(graph, Control(), "auto"), np.ones(len(graph.low), dtype=bool)
    guide = sweep.Guide(graph.high, graph.low)
    for arc in range(0, len(every), 3):
        record.rival_of(np.arange(len(every)) % (arc + 2) == 0)
    assert sweep._Sweeper(record, every, guide).run(tolerance) <= min(truth.values()) + 1e-9
    sweep.sweep(record, every, guide)
    assert record.value == record.bound == pytest.approx(min(truth.values()))


@settings(max_examples=4)
@given(seeds, st.sampled_from([("layered", 4, 25), ("grid", 4, 20)]))
def test_sweep_and_tree_agree_on_thin_networks(seed, shape):
    problem = generate_route(*shape, seed=seed)
    problem = dataclasses.replace(problem, budget=1.2 * problem.budget)
    swept, tree = (solve_route(problem, method=method) for method in ("auto", "tree"))
    assert (swept.status, swept.regret) == (tree.status, tree.regret)


def test_a_long_thin_network_is_proved_without_a_tree():
    result = solve_route(generate_route("layered", 5, 80), time_limit=math.inf)
    assert result.status == "optimal"
    assert set(result.statistics) == {"sweeps"}


@pytest.mark.parametrize("method", ["auto", "benders"])
def test_a_run_stopped_at_once_still_has_a_route(method):
    result = solve_route(read_route("region"), method=method, stop=lambda: True)
    assert result.status == "feasible"
    assert (result.lower_bound or 0) <= solve_route(read_route("region")).regret <= result.regret


@pytest.mark.parametrize(
    ("path", "complaint"),
    [
        ("AC", "No cable leads"),
        ("AB", "must lead"),
        ("ABABC", "twice"),
        ("ABC", "above the budget"),
    ],
)
def test_the_evaluator_names_each_breach(path, complaint):
    network = CableNetwork.of([Cable("A", "B", 1, resource=2), Cable("B", "C", 1, resource=2)])
    with pytest.raises(InvalidDesignError, match=complaint):
        evaluate_route(RouteProblem(network, "A", "C", 3), path)


def test_a_missing_route_is_explained():
    assert "budget of 5: the least is 79" in solve_route(read_route("region", budget=5)).message
    network = CableNetwork.of([Cable("A", "B", 1, one_way=True)])
    assert "No path leads" in solve_route(RouteProblem(network, "B", "A")).message


def test_each_point_of_the_curve_is_the_least_regret_at_its_budget():
    problem = generate_route("grid", 3, 4, seed=3)
    curve = regret_curve(problem, control=Control())
    assert curve.exact
    assert min(curve.results) == least_resource(problem) < max(curve.results)
    for budget, result in curve.results.items():
        assert result.regret == min(regrets(dataclasses.replace(problem, budget=budget)).values())


@pytest.mark.parametrize(("kind", "nodes", "arcs"), [("grid", 12, 34), ("layered", 14, 33)])
def test_generators(kind, nodes, arcs):
    problem = generate_route(kind, 3, 4, max_cost=20, spread=0.5)
    assert (len(problem.network.nodes), len(problem.network.cables)) == (nodes, arcs)
    assert problem.budget == pytest.approx(1.1 * least_resource(problem))
    for cable in problem.network.cables:
        assert cable.length <= cable.high <= min(30, 3 * cable.length)
        assert (
            problem.network.between.get((cable.end, cable.start), cable).resource == cable.resource
        )


def test_disasters_on_a_triangle_worked_by_hand():
    nodes = [Node("s", 0, 0), Node("t", 4, 0), Node("u", 2, 1.5)]
    cables = [Cable("s", "t", 4), Cable("s", "u", 2.5), Cable("u", "t", 2.5)]
    problem = RouteProblem(CableNetwork(nodes, cables), "s", "t")

    def attack(radius, **options):
        centres = [(2, 0), (2, 1.5), (0, 0)]
        return route_disasters(problem, radius, centres=centres, control=Control(), **options)

    small = attack(0.5)
    assert list(small.figures("{:g}".format).values()) == ["4", "5", "2"]
    assert (small.worst.path, small.worst.destroyed) == (("s", "u", "t"), (cables[0],))
    assert list(attack(1.25).figures("{:g}".format).values()) == ["4", "cut off", "1"]
    assert attack(0.5, clearance=1.6).fewest.attack.at_least == math.inf
    with pytest.raises(InputError, match="coordinates"):
        route_disasters(RouteProblem(CableNetwork.of(cables), "s", "t"), 1, control=Control())
