"""Most of these can be checked by hand on a 3 × 4 rectangle with one site beside it."""

import math
import pickle

import pytest
from hypothesis import given

from ringstar.model import (
    Classic,
    Design,
    Instance,
    InvalidDesignError,
    Resilient,
    Survivable,
    attach_cheapest,
    evaluate,
)
from tests import brute_force
from tests.support import awkward_instances

SITES = Instance("ABCDE", [(0, 0), (3, 0), (3, 4), (0, 4), (6, 0)], opening_cost=1)


def test_classic_cost_is_openings_ring_and_stars():
    priced = evaluate(SITES, Classic(), Design("ABCD", {"E": "B"}))
    assert (priced.opening_cost, priced.ring_cost, priced.star_cost, priced.cost) == (4, 14, 3, 21)


def test_a_backup_edge_that_serves_two_hubs_is_paid_once():
    priced = evaluate(SITES, Survivable(1), Design("ABCD", {"E": ["B", "C"]}))
    assert (len(priced.backup_edges), priced.backup_cost, priced.star_cost) == (2, 10, 8)


def test_the_dearest_hub_to_repair_sets_the_rate():
    priced = evaluate(SITES, Resilient(100), Design("ABCD", {"E": "B"}))
    assert (priced.critical_hub, priced.backup_hub) == ("B", {"E": "C"})
    assert priced.repair_rates == pytest.approx({"B": 0.10, "C": 0.05, "D": 0.05})
    assert priced.cost == pytest.approx(21 + 10)


def test_repairs_keep_the_prices_of_their_basis():
    dearer = SITES.replace(ring_rate=2, star_rate=2, repair_basis=SITES)
    priced = evaluate(dearer, Resilient(100), Design("ABCD", {"E": "B"}))
    assert (priced.build_cost, priced.repair_cost) == pytest.approx((38, 10))


@pytest.mark.parametrize(
    ("changes", "variant", "design", "words"),
    [
        ({}, Classic(), Design("BCD", {"A": "B", "E": "B"}), "depot 'A' is not on the ring"),
        ({}, Classic(), Design("ABCD"), "'E' is neither"),
        ({}, Classic(), Design("ABCDB", {"E": "B"}), "visits 'B' 2 times"),
        ({}, Classic(), Design("ABCd", {"E": "B"}), "Did you mean 'D'"),
        ({}, Classic(), Design("ABC", {"D": "E", "E": "B"}), "'E', which is not a hub"),
        ({}, Classic(), Design("ABCDE", {"E": "B"}), "cannot also be attached"),
        ({}, Resilient(0), Design("ABC", {"D": "A", "E": "B"}), "at least 4 hubs"),
        ({}, Survivable(1), Design("ABCD", {"E": "B"}), "or 2 that can"),
        ({}, Survivable(1), Design("ABCD", {"E": ["A", "B"]}), "or 2 that can"),
        ({}, Survivable(1), Design("ABCD", {"E": ["B", "B"]}), "same hub twice"),
        ({"required": "E"}, Classic(), Design("ABCD", {"E": "B"}), "'E' is required"),
        ({"forbidden": "D"}, Classic(), Design("ABCD", {"E": "B"}), "'D' is forbidden"),
        ({"max_hubs": 3}, Classic(), Design("ABCD", {"E": "B"}), "the cap is 3"),
        ({"blocked_links": [("C", "A")]}, Resilient(0), Design("ABCD", {"E": "B"}), "backup edge"),
    ],
)
def test_a_broken_rule_is_named(changes, variant, design, words):
    with pytest.raises(InvalidDesignError, match=words) as caught:
        evaluate(SITES.replace(**changes), variant, design)
    assert pickle.loads(pickle.dumps(caught.value)).problems == caught.value.problems


@pytest.mark.parametrize("variant", [Classic(), Survivable(1), Survivable(2)])
@given(awkward_instances(4, 6))
def test_the_best_completed_ring_is_the_brute_force_optimum(variant, instance):
    best = math.inf
    for ring in brute_force.rings(instance, 0):
        design = attach_cheapest(instance, variant, [instance.names[hub] for hub in ring])
        try:
            best = min(best, evaluate(instance, variant, design).cost)
        except InvalidDesignError:
            continue
    expected = brute_force.optimum(instance, variant)
    assert best == pytest.approx(math.inf if expected is None else expected)
