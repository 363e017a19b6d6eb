import dataclasses
import itertools
import json
import math
import re

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ringstar.cables import (
    Cable,
    CableNetwork,
    Client,
    Ring,
    RingProblem,
    evaluate_rings,
    generate_rings,
    read_rings,
    solve_rings,
)
from ringstar.cables.rings import pricing
from ringstar.cables.rings.branch_and_cut import primal_heuristic
from ringstar.cables.rings.formulation import ThreeIndex
from ringstar.cables.rings.problem import TurnBack, cut_cable
from ringstar.cables.rings.tables import Tables
from ringstar.model import Control, InputError, InvalidDesignError
from tests.cables.brute_force import awkward_rings, cheapest_rings
from tests.support import load_cases

TWO_RINGS = read_rings("two-rings")
BEST = [Ring("DAB", {"Mill": "B", "Inn": "A"}), Ring("DCA", {"Dairy": "C"})]
seeds = st.integers(0, 10**6)


def assert_solves(problem, optimum, **options):
    result = solve_rings(problem, time_limit=math.inf, **options)
    assert result.status == ("infeasible" if optimum is None else "optimal")
    if optimum is None:
        assert result.message
    else:
        assert evaluate_rings(problem, result.rings).cost == pytest.approx(optimum)
        assert result.lower_bound == pytest.approx(optimum)
    return result


@pytest.mark.parametrize("method", ["auto", "published"])
@pytest.mark.parametrize("case", load_cases("multi_ring"))
def test_recorded_optima(case, method):
    assert_solves(read_rings(json.dumps(case["network"]).encode()), case["optimum"], method=method)


@given(seeds)
def test_every_method_against_brute_force(seed):
    problem = awkward_rings(seed)
    optimum = cheapest_rings(problem)
    assert_solves(problem, optimum, iterations=0)  # Without help from the heuristic.
    assert_solves(problem, optimum, method="published")
    quick = solve_rings(problem, method="heuristic", iterations=1500)
    assert quick.lower_bound is None
    assert (quick.cost is None) == (optimum is None)
    assert optimum is None or quick.cost >= optimum - 1e-9


@settings(max_examples=15)
@given(seeds)
def test_the_default_when_the_sets_are_too_many_to_list(seed):
    problem = awkward_rings(seed)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(pricing, "_MOST_SETS", 0)
        result = assert_solves(problem, cheapest_rings(problem), iterations=0)
    assert "columns" not in result.statistics


@pytest.mark.parametrize("seed", range(3))
def test_branching_agrees_with_the_published_method(seed):
    problem = generate_rings(6, 5, 3, seed=seed)
    assert_solves(problem, solve_rings(problem, method="published").cost, iterations=0)


def test_rings_give_way_in_a_contested_cable():
    """Every client needs a ring of its own here, so any branching is on cables."""
    branched = 0
    for seed in range(12):
        problem = generate_rings(3, 7, 3, seed=seed)
        cables = [
            dataclasses.replace(cable, fibres=2 if cable.start == "D" else 1)
            for cable in problem.network.cables
        ]
        problem = dataclasses.replace(problem, network=CableNetwork(problem.network.nodes, cables))
        result = solve_rings(problem, iterations=0)
        if result.statistics.get("nodes", 0) > 1:
            branched += 1
            assert_solves(problem, result.cost, method="published")
    assert branched


def test_the_papers_hardest_class_is_proved_and_the_heuristic_is_close():
    problem = generate_rings(15, 40, 5, seed=1)
    exact = solve_rings(problem, time_limit=math.inf)
    assert (exact.status, len(exact.rings)) == ("optimal", 5)
    quick = [solve_rings(problem, method="heuristic", iterations=6000) for _ in range(2)]
    assert quick[0].rings == quick[1].rings
    assert exact.cost <= quick[0].cost <= 1.05 * exact.cost


def test_a_stopped_run_keeps_its_design_and_a_valid_bound():
    problem, calls = read_rings("town"), itertools.count()
    stopped = solve_rings(problem, iterations=1000, stop=lambda: next(calls) > 250)
    assert stopped.status == "feasible"
    assert stopped.lower_bound <= solve_rings(problem).cost <= stopped.cost


def test_a_start_is_kept_if_valid_and_ignored_if_not():
    assert solve_rings(TWO_RINGS, method="published", start=BEST, time_limit=0).cost == 28
    assert solve_rings(TWO_RINGS, start=BEST[:1]).cost == 28


@settings(max_examples=15)
@given(seeds)
def test_pricing_against_every_cycle(seed):
    problem = generate_rings(3, 4, 1, seed=seed)
    tables = Tables.of(problem)
    sets = pricing.client_sets(tables)
    table, wanted = np.empty((len(sets.members), len(tables.arcs.head))), sets.members.any(axis=1)
    pricing.walk_bounds(tables, sets, wanted, tables.length, tables.opposite_arcs(), table)
    for group in np.flatnonzero(wanted).tolist():
        clients = list(itertools.compress(problem.clients, sets.members[group]))
        _, cost, _ = pricing.cheapest_ring(tables, sets, group, tables.length, table, 1e9)
        assert cost == cheapest_rings(dataclasses.replace(problem, clients=clients))


def test_every_cut_family_is_found_and_spares_an_optimal_design():
    problem = generate_rings(8, 6, 3, seed=2)
    model, index = ThreeIndex(Tables.of(problem), Control()), problem.network.index
    design = np.zeros(len(model.program.columns))
    for t, ring in enumerate(solve_rings(problem).rings):
        hops = {frozenset(map(index.get, hop)) for hop in ring.hops}
        design[model.x[t]] = [{a, b} in hops for a, b in zip(model.start, model.end, strict=True)]
        served = {(index[client] - 1, index[node]) for client, node in ring.clients.items()}
        design[model.y[t]] = [
            k in served for k in zip(model.owner, model.tables.sites, strict=True)
        ]
    rng, families = np.random.default_rng(0), set()
    for _ in range(5):
        point = rng.random(len(design)) * 0.1
        for row in model.violated_rows(point, integral=False):
            families.add(row.family)
            assert row.violation(point) > 1e-9 >= row.violation(design)
    assert families == {
        "connectivity",
        "one_connectivity",
        "fractional_capacity",
        "rounded_capacity",
    }
    assert (primal_heuristic(model, design)[model.x] == design[model.x]).all()


def test_the_evaluator_on_a_design_worked_by_hand():
    costs = evaluate_rings(TWO_RINGS, BEST)
    assert (costs.lengths, costs.access_costs, costs.loads) == ((12, 12), (2, 2), (10, 7))
    assert costs.fibres_left(TWO_RINGS.network.between["A", "D"]) == 0


@pytest.mark.parametrize(
    ("second", "complaint"),
    [
        (Ring("DC", {"Dairy": "C"}), "fewer than three"),
        (Ring("CAD", {"Dairy": "C"}), "does not start at the depot"),
        (Ring("DCACA", {"Dairy": "C"}), "passes 'C' twice"),
        (Ring("DCB", {"Dairy": "C"}), "no cable runs"),
        (Ring("DCAB", {"Dairy": "C"}), "carries 2 rings on 1 fibres"),
        (Ring("DCA", {"Dairy": "A"}), "cannot serve 'Dairy' at 'A'"),
        (Ring("DAB", {"Dairy": "C"}), "without passing there"),
        (Ring("DCA", {"Dairy": "C", "Inn": "C"}), "2 rings serve 'Inn'"),
        (Ring("DCA", {"Dairy": "C", "Inn": "C"}), "carries 11, above the capacity"),
        (Ring("DCA", {"Farm": "C"}), "not a client"),
        (Ring("DCA", {}), "0 rings serve 'Dairy'"),
    ],
)
def test_the_evaluator_names_each_breach(second, complaint):
    with pytest.raises(InvalidDesignError, match=complaint):
        evaluate_rings(TWO_RINGS, [BEST[0], second])


def test_the_evaluator_counts_rings():
    with pytest.raises(InvalidDesignError, match="2 rings, and 1 are allowed"):
        evaluate_rings(dataclasses.replace(TWO_RINGS, rings=1), BEST)


def test_a_cut_turns_back_the_rings_in_its_cable():
    assert cut_cable(BEST, "B", "A") == [TurnBack(0, (("D", "A"), ("D", "B")))]
    assert [each.arms for each in cut_cable(BEST, "D", "A")] == [
        (("D",), ("D", "B", "A")),
        (("D", "C", "A"), ("D",)),
    ]


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"capacity": 6.5}, "'Dairy' needs 7"),
        ({"rings": 1}, "total demand is 17"),
        ({"clients": [Client(name, 6, {"A": 0}) for name in "abc"]}, "over half"),
        ({"network": TWO_RINGS.network.with_fibres(1)}, "fibres at the depot"),
        ({"network": TWO_RINGS.network.with_fibres(0, "A – C")}, "'Dairy'.*bridge"),
        ({"clients": [Client("a", 1, {"D": 0})]}, "other than the depot"),
    ],
)
def test_evident_infeasibility_is_explained(changes, cause):
    result = solve_rings(dataclasses.replace(TWO_RINGS, **changes))
    assert result.status == "infeasible"
    assert re.search(cause, result.message)


def test_a_ring_cannot_use_a_one_way_cable():
    network = CableNetwork.of([Cable("D", "A", 1, one_way=True)])
    with pytest.raises(InputError, match="one-way"):
        RingProblem(network, "D", [Client("c", 1, {"A": 0})], 1, 1)


@pytest.mark.parametrize("rings", [1, 3, 5, 12])
def test_generated_networks_are_planar_and_need_every_ring(rings):
    problem = generate_rings(15, 20, rings, seed=rings)
    assert nx.is_planar(nx.Graph(list(problem.network.between)))
    assert len(problem.network.cables) > 2 * len(problem.network.nodes)
    assert rings - 1 < problem.demand / problem.capacity <= rings
    assert problem == generate_rings(15, 20, rings, seed=rings)
