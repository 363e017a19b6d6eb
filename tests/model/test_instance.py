import math
import pickle

import pytest

from ringstar.model import InputError, Instance, Resilient, Survivable

POINTS = [(0, 0), (3, 0), (3, 4)]


def test_a_what_if_is_another_value():
    instance = Instance("ABC", POINTS)
    changed = instance.replace(ring_rate=2)
    assert (instance.ring_costs[0, 2], changed.ring_costs[0, 2]) == (5, 10)
    assert len({instance, changed, changed.replace(ring_rate=1)}) == 2
    assert pickle.loads(pickle.dumps(changed)) == changed


def test_an_instance_cannot_be_changed():
    instance = Instance("ABC", POINTS)
    with pytest.raises(AttributeError):
        instance.depot = "B"
    with pytest.raises(ValueError, match="read-only"):
        instance.ring_costs[0, 1] = 0


def test_a_blocked_link_is_gone_both_ways_and_for_every_use():
    instance = Instance("ABC", POINTS, star_rate=0, blocked_links=[("B", "A")])
    assert instance.ring_costs[0, 1] == instance.star_costs[1, 0] == math.inf


def test_a_degree_of_latitude_is_111_kilometres():
    instance = Instance("ABC", [(9, 50), (9, 51), (0, 0)], metric="great_circle")
    assert instance.ring_costs[0, 1] == pytest.approx(111.195, abs=0.001)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"names": "AAB"}, "2 sites are named 'A'"),
        ({"names": "AB"}, "needs 3 to"),
        ({"depot": "b"}, "Depot: there is no site named 'b'. Did you mean 'B'"),
        ({"opening_cost": [0, -1, 0]}, "opening cost of site 'B'"),
        ({"coordinates": [(0, 0), (math.nan, 0), (1, 1)]}, "Site 'B' is at"),
        (
            {"repair_basis": Instance("ABC", POINTS), "blocked_links": [("A", "B")]},
            "the same links",
        ),
        ({"coordinates": None}, "coordinates or a table"),
        ({"ring_table": [[0, 1, 2], [1, 0, 3], [2, 4, 0]]}, "'B' to 'C' costs 3"),
        ({"forbidden": "A"}, "depot 'A' is always a hub"),
        ({"required": "B", "forbidden": "B"}, "both required and forbidden"),
        ({"ring_rate": math.inf}, "ring rate must be a finite"),
    ],
)
def test_bad_input_is_named(changes, words):
    with pytest.raises(InputError, match=words):
        Instance("ABC", POINTS).replace(**changes)


@pytest.mark.parametrize("make", [lambda: Survivable(1.5), lambda: Resilient(-1)])
def test_bad_variants_are_refused(make):
    with pytest.raises(InputError):
        make()
