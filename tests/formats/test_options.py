import pytest

from ringstar.formats import InstanceOptions, generate
from ringstar.model import InputError, Instance

SITES = Instance(["Lyon", "Nice", "Metz", "Paris, Nord"], [(0, 0), (1, 0), (1, 1), (0, 1)])


def changed(instance=SITES, **options):
    return InstanceOptions(**options).apply(instance)


def test_no_option_changes_nothing():
    assert changed(metric="auto") is SITES


def test_zero_is_a_value():
    priced = SITES.replace(opening_cost=5, spread=1)
    assert changed(priced, alpha=0, opening_cost=0, spread=0) == SITES.replace(
        ring_rate=0, star_rate=10
    )


@pytest.mark.parametrize(
    ("names", "expected"),
    [
        ("all", {"Nice", "Metz", "Paris, Nord"}),
        ("None", set()),
        ("", set()),
        ("Lyon, Nice,", {"Lyon", "Nice"}),
        ("Paris, Nord", {"Paris, Nord"}),
        ('Nice, "Paris, Nord"', {"Nice", "Paris, Nord"}),
        (["Metz"], {"Metz"}),
    ],
)
def test_ways_to_name_sites(names, expected):
    assert changed(uncertain=names).uncertain == expected


def test_a_new_depot_is_certain_and_the_old_one_like_any_other():
    assert changed(depot="Nice").uncertain == {"Lyon", "Metz", "Paris, Nord"}
    assert changed(SITES.replace(uncertain=["Nice", "Metz"]), depot="Nice").uncertain == {"Metz"}
    assert changed(depot="Nice", uncertain="Nice").uncertain == {"Nice"}
    assert "Nice" not in changed(depot="Nice", uncertain="all").uncertain


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"uncertain": "Lyon,Nise"}, "no site named 'Nise'. Did you mean 'Nice'"),
        ({"depot": "metz"}, "Depot: .*Did you mean 'Metz'"),
        ({"alpha": 11}, "from 0 to 10"),
        ({"alpha": 3, "star_rate": 2}, "not both"),
        ({"metric": "taxi"}, "auto or euclidean"),
        ({"require": "Nice", "forbid": "Nice"}, "both required and forbidden"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(InputError, match=message):
        changed(**options)


def test_a_misspelt_option_gets_a_suggestion():
    with pytest.raises(InputError, match="Did you mean 'ring_rate'"):
        generate(5, ringrate=2)


def test_straight_lines_need_coordinates():
    with pytest.raises(InputError, match="needs coordinates"):
        changed(SITES.replace(coordinates=None, ring_table=SITES.ring_costs), metric="euclidean")
