"""The kernels' running costs against the evaluator."""

import math

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from ringstar.model import InvalidDesignError, Resilient, attach_cheapest, evaluate
from ringstar.search.annealing import advance, begin_round
from ringstar.search.descent import improve_site, keep_reordering
from ringstar.search.fines import fine_the_heaviest, survey_loads
from ringstar.search.hubs import exchange
from ringstar.search.kicks import kick
from ringstar.search.ring import following, reverse
from ringstar.search.stars import opening_gain
from ringstar.search.starts import saved_design, start_from_ring
from ringstar.search.state import nearest_hubs, save
from ringstar.search.workspace import BEST, NONE, RING, Workspace
from tests.support import awkward_instance, awkward_instances, variants

seeds = st.integers(0, 1000)


def laid_out(instance, variant, seed, hubs=None):
    workspace = Workspace(instance, variant, seed)
    list(workspace.fill())
    ring = workspace.random.permutation(len(instance))[: hubs or 1 + seed % len(instance)]
    return workspace if start_from_ring(workspace, ring) else None


def ring_of(net):
    ring = [int(net.depot)]
    for _ in range(net["size"] - 1):
        ring.append(following(net, ring[-1], 1))
    assert following(net, ring[-1], 1) == ring[0]
    return ring


def assert_priced_right(workspace, variant):
    instance, net = workspace.instance, workspace.net
    ring = [instance.names[hub] for hub in ring_of(net)]
    save(net, BEST)
    design = saved_design(workspace, BEST)
    if design is None:
        assert net.cost > 0.75 * net.unbuildable
        if not isinstance(variant, Resilient):
            with pytest.raises(InvalidDesignError):
                evaluate(instance, variant, attach_cheapest(instance, variant, ring))
        return
    assert sorted(design.ring) == sorted(ring)
    priced = evaluate(instance, variant, design)
    fines, largest = survey_loads(net)
    assert net.cost - fines == pytest.approx(priced.build_cost, rel=1e-6, abs=1e-4)
    if isinstance(variant, Resilient):
        assert net.repair_weight * largest == pytest.approx(priced.repair_cost, rel=1e-6, abs=1e-4)
    else:
        cheapest = evaluate(instance, variant, attach_cheapest(instance, variant, ring))
        assert priced.cost == pytest.approx(cheapest.cost)


@given(awkward_instances(5, 14), variants, seeds)
def test_exchanges_and_reversals_keep_the_cost_exact(instance, variant, seed):
    workspace = laid_out(instance, variant, seed)
    assume(workspace)
    net, random = workspace.net, workspace.random
    for _ in range(12):
        assert_priced_right(workspace, variant)
        ring = np.roll(ring_of(net), random.integers(net["size"]))
        last = random.integers(1, net["size"] - 1)
        keep_reordering(net, reverse(net, ring[0], ring[1], ring[last], ring[last + 1]))
        opened = random.choice([NONE, *np.setdiff1d(np.arange(len(instance)), ring)])
        exchange(net, opened, random.choice([NONE, ring[0]]), 0.0, math.inf)


@given(awkward_instances(5, 25), variants, seeds)
def test_kicks_keep_the_cost_exact_and_the_descent_only_lowers_it(instance, variant, seed):
    workspace = laid_out(instance, variant, seed)
    assume(workspace)
    net = workspace.net
    for _ in range(4):
        fine_the_heaviest(net, 2.0)
        kick(net, workspace.random.integers(len(instance)))
        assert_priced_right(workspace, variant)
        net.freeze += 1
        for site in range(len(instance)):
            before = net.cost
            improve_site(net, site, True)
            assert net.cost <= before + net.noise
        assert_priced_right(workspace, variant)


@given(awkward_instances(8, 14), variants.filter(lambda v: v.name != "resilient"), seeds)
def test_the_opening_gain_never_screens_out_an_improvement(instance, variant, seed):
    screened, unscreened = (laid_out(instance, variant, seed) for _ in range(2))
    assume(screened)
    assume(screened.net.cost < screened.net.unbuildable / 2)
    for site in np.setdiff1d(np.arange(len(instance)), ring_of(screened.net)):
        gain = opening_gain(screened.net, site)
        assert exchange(screened.net, site, NONE, gain, -1e-3) == exchange(
            unscreened.net, site, NONE, math.inf, -1e-3
        )


@pytest.mark.parametrize("hubs", [5, 25, 150])
def test_nearest_hubs_agree_with_sorting_however_sparse_they_are(hubs):
    instance = awkward_instance(1, 320).replace(required=(), max_hubs=None)
    workspace = laid_out(instance, Resilient(1), 0, hubs)
    net = workspace.net
    for site in range(0, 320, 7):
        others = [hub for hub in ring_of(net) if hub != site]
        expected = np.sort(instance.ring_cost(site, others))[:20]
        assert net["found"]["cost"][0, : nearest_hubs(net, site, RING, 20, 0)] == pytest.approx(
            expected
        )


@given(st.integers(0, 50), variants, st.sampled_from([None, 8]))
def test_a_round_stays_exact_where_the_lists_leave_sites_out(seed, variant, cap):
    instance = awkward_instance(seed, 230).replace(required=(), max_hubs=cap)
    workspace = laid_out(instance, variant, seed, hubs=100)
    begin_round(workspace.net, 20, 0.3, 0.25)
    advance(workspace.net, 20, 200_000)
    assert_priced_right(workspace, variant)
