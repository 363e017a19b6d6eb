import itertools
import math
import pickle

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ringstar.analysis.overruns import price_of_robustness, solve_with_overruns
from ringstar.analysis.regret import least_regret
from ringstar.formats import generate
from ringstar.model import Classic, InputError, Instance, Resilient, Survivable
from ringstar.solve import solve
from tests import brute_force
from tests.support import awkward_instance, awkward_instances, case_instance, load_cases

variants = st.sampled_from([Classic(), Survivable(1), Survivable(2), Resilient(183)])
NO_HURRY = {"time_limit": math.inf, "threads": 1}


def every_design(instance, variant):
    """Each valid design as (ring, attach, how much of each item it buys, cost of repairs)."""
    ring_cost, star_cost = instance.ring_costs, instance.star_costs
    fragile = instance.mask(instance.uncertain)
    owns_backups = variant.name == "survivable"
    for ring in brute_force.rings(instance, variant.failures):
        terminals = [site for site in range(len(instance)) if site not in ring]
        bridges = brute_force.bridges(ring, fragile, variant.failures)
        if any(math.isinf(ring_cost[edge]) for edge in bridges | brute_force.edges(ring)):
            continue
        options = brute_force.star_options(ring, fragile, 1 + variant.failures * owns_backups)
        for homes in itertools.product(options, repeat=len(terminals)):
            links = [(t, hub) for t, hubs in zip(terminals, homes, strict=True) for hub in hubs]
            bought = {("hub", hub, hub): 1 for hub in ring}
            bought |= {("edge", *edge): 1 for edge in brute_force.edges(ring)}
            bought |= {("edge", *edge): instance.backup_factor for edge in bridges if owns_backups}
            bought |= {("star", *link): 1 for link in links}
            repairs = [0]
            for place, hub in enumerate(ring):
                if fragile[hub] and variant.name == "resilient":
                    others = [other for other in ring if other != hub]
                    moves = sum(star_cost[t, others].min() for t, home in links if home == hub)
                    bridge = ring_cost[ring[place - 1], ring[(place + 1) % len(ring)]]
                    repairs.append(variant.downtime * instance.repair_factor * (bridge + moves))
            if max(repairs) + sum(star_cost[link] for link in links) < math.inf:
                yield (frozenset(brute_force.edges(ring)), frozenset(links)), bought, max(repairs)


class Listed:
    """Robust optima straight from their definitions, over every design."""

    def __init__(self, instance, variant):
        designs = list(every_design(instance, variant))
        items = sorted({item for _, bought, _ in designs for item in bought})
        tables = {
            "hub": np.diag(instance.opening_cost),
            "edge": instance.ring_costs,
            "star": instance.star_costs,
        }
        self.instance, self.keys = instance, [key for key, _, _ in designs]
        low = np.array([tables[kind][a, b] for kind, a, b in items])
        self.deviation = low * [instance.spread[[a, b]].mean() for _, a, b in items]
        self.use = np.array([[bought.get(item, 0) for item in items] for _, bought, _ in designs])
        self.plain = self.use @ low + [repairs for _, _, repairs in designs]

    def costs(self, overruns):
        largest_first = -np.sort(-self.use * self.deviation)
        return self.plain + largest_first[:, :overruns].sum(axis=1)

    def regrets(self):
        return np.array(
            [
                (plain - self.plain + np.maximum(use - self.use, 0) @ self.deviation).max()
                for plain, use in zip(self.plain, self.use, strict=True)
            ]
        )

    def place(self, design):
        edges = brute_force.edges(self.instance.indices(design.ring).tolist())
        links = [tuple(self.instance.indices(link).tolist()) for link in design.star_links]
        return self.keys.index((frozenset(edges), frozenset(links)))


@pytest.mark.parametrize("case", load_cases("uncertain_costs"))
@pytest.mark.parametrize("variant", [Classic(), Survivable(1)], ids=lambda variant: variant.name)
def test_the_recorded_optima(case, variant):
    instance, optimum = case_instance(case), case["optimum"][variant.name]
    for (overruns, cost), method in itertools.product(
        optimum["overruns"].items(), ("sweep", "compact")
    ):
        result = solve_with_overruns(instance, variant, int(overruns), method=method, **NO_HURRY)
        assert (result.status, result.cost) == ("optimal", pytest.approx(cost))
    result = least_regret(instance, variant, **NO_HURRY)
    assert (result.status, result.regret) == ("optimal", pytest.approx(optimum["regret"]))


@settings(max_examples=20)
@given(awkward_instances(4, 6), variants, st.integers(0, 6))
def test_the_sweep_and_the_compact_model_agree_with_enumeration(instance, variant, overruns):
    listed = Listed(instance, variant)
    for method in ("sweep", "compact"):
        result = solve_with_overruns(instance, variant, overruns, method=method, **NO_HURRY)
        if not listed.keys:
            assert (result.status, result.cost) == ("infeasible", None)
            continue
        costs = listed.costs(overruns)
        assert (result.status, result.cost) == ("optimal", pytest.approx(costs.min()))
        assert result.cost == pytest.approx(costs[listed.place(result.design)])


@settings(max_examples=20)
@given(awkward_instances(4, 6), variants)
def test_least_regret_agrees_with_enumeration(instance, variant):
    listed, reports = Listed(instance, variant), []
    result = least_regret(instance, variant, on_progress=reports.append, **NO_HURRY)
    if not listed.keys:
        assert (result.status, result.regret) == ("infeasible", None)
        return
    regrets = listed.regrets()
    assert (result.status, result.regret) == ("optimal", pytest.approx(regrets.min(), abs=1e-6))
    assert result.midpoint.at_most <= 2 * result.regret + 1e-6
    assert reports[0].design == reports[0].midpoint.design
    for report in [*reports, result]:
        assert report.lower_bound <= regrets.min() + 1e-6
        for score in (report.best, report.midpoint):
            assert score.at_least - 1e-6 <= regrets[listed.place(score.design)]
            assert regrets[listed.place(score.design)] <= score.at_most + 1e-6


@pytest.mark.parametrize("factor", [0.4, 2.5])
@pytest.mark.parametrize("seed", range(2))
def test_a_backup_edge_deviates_in_proportion_to_its_price(factor, seed):
    instance = generate(6, seed=seed).replace(spread=[1.5, 0.1] * 3, backup_factor=factor)
    listed = Listed(instance, Survivable(1))
    result = solve_with_overruns(instance, Survivable(1), 3, **NO_HURRY)
    assert (result.status, result.cost) == ("optimal", pytest.approx(listed.costs(3).min()))
    result = least_regret(instance, Survivable(1), **NO_HURRY)
    assert (result.status, result.regret) == ("optimal", pytest.approx(listed.regrets().min()))


@settings(max_examples=5)
@given(st.integers(0, 10**6), variants)
def test_one_sweep_gives_the_whole_curve_with_valid_bounds_all_along(seed, variant):
    instance, reports = awkward_instance(seed, 6), []
    listed = Listed(instance, variant)
    curve = price_of_robustness(instance, variant, on_progress=reports.append, **NO_HURRY)
    assert curve.exact
    for overruns in range(25 if listed.keys else 0):
        optimum = listed.costs(overruns).min()
        assert curve.at(overruns).cost == pytest.approx(optimum)
        assert all((report.at(overruns).lower_bound or 0) <= optimum + 1e-6 for report in reports)


@pytest.mark.parametrize("variant", [Classic(), Survivable(1), Resilient(100)], ids=repr)
def test_no_overruns_cost_the_plain_optimum_and_countless_ones_the_high_optimum(variant):
    instance = generate(9, seed=3, opening_cost=20, rounding="none").replace(spread=0.5)
    high = instance.replace(
        ring_rate=1.5 * instance.ring_rate,
        star_rate=1.5 * instance.star_rate,
        opening_cost=30,
        repair_factor=instance.repair_factor / 1.5,
    )
    for overruns, prices in [(0, instance), (10**30, high)]:
        result = solve_with_overruns(instance, variant, overruns, **NO_HURRY)
        assert result.cost == pytest.approx(solve(prices, variant, **NO_HURRY).cost)
    certain = least_regret(instance.replace(spread=0), variant, **NO_HURRY)
    assert (certain.status, certain.regret) == ("optimal", 0)


def test_the_items_that_overrun_are_named():
    triangle = Instance("ABC", [(0, 0), (3, 0), (3, 4)], opening_cost=[9, 0, 0], spread=[1, 0, 0])
    result = solve_with_overruns(triangle, Classic(), 2)
    assert [(str(item), item.deviation) for item in result.overrun_items] == [
        ("Hub A", 9),
        ("Ring edge C – A", 2.5),
    ]
    assert (result.evaluation.cost, result.cost) == (21, 32.5)
    assert pickle.loads(pickle.dumps(result)) == result


def test_the_heuristic_sweep_claims_no_bound():
    instance = case_instance(load_cases("uncertain_costs")[0])
    result = solve_with_overruns(instance, Classic(), 3, method="heuristic")
    assert (result.status, result.lower_bound) == ("feasible", None)
    assert result.cost >= Listed(instance, Classic()).costs(3).min() - 1e-6


@pytest.mark.parametrize(
    "run",
    [
        lambda instance, **limits: solve_with_overruns(instance, Classic(), 5, **limits),
        lambda instance, **limits: least_regret(instance, Classic(), **limits),
    ],
)
def test_a_run_stopped_at_its_first_design_keeps_it_and_claims_no_proof(run):
    reports = []
    instance = generate(40, seed=1).replace(spread=0.5)
    result = run(instance, on_progress=reports.append, stop=lambda: bool(reports), **NO_HURRY)
    assert (result.status, result.design is None) == ("feasible", False)


@pytest.mark.parametrize(
    ("attempt", "words"),
    [
        (lambda sites: solve_with_overruns(sites, Classic(), -1), "number of overruns"),
        (lambda sites: solve_with_overruns(sites, Classic(), 1, method="swep"), "mean 'sweep'"),
        (lambda sites: price_of_robustness(sites, Classic(), method="compact"), "use the sweep"),
        (lambda sites: least_regret(sites, "classic"), "variant must be"),
    ],
)
def test_bad_input_is_named(attempt, words):
    with pytest.raises(InputError, match=words):
        attempt(generate(5, seed=0))
