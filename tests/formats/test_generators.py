import numpy as np
import pytest

from ringstar.formats import generate
from ringstar.formats.generators import KINDS
from ringstar.model import InputError


def test_a_seed_means_the_same_for_ever():
    last_sites = [generate(30, 7, kind).coordinates[-1].tolist() for kind in KINDS]
    assert last_sites == [[765, 573], [648, 246], [765, 573]]
    assert generate(30, 7, "class2").opening_cost[-1] == 449


@pytest.mark.parametrize("kind", KINDS)
def test_sites_are_at_whole_coordinates_in_the_square(kind):
    points = generate(2000, 1, kind).coordinates
    assert ((points >= 0) & (points <= 1000) & (points == points.round())).all()
    assert (points != generate(2000, 2, kind).coordinates).any()


def test_clustered_sites_have_nearer_neighbours():
    def spacing(kind):
        return np.sort(generate(100, 3, kind).ring_costs)[:, 1].mean()

    assert spacing("clustered") < 0.6 * spacing("uniform")


def test_class_two_is_as_the_thesis_describes():
    instance = generate(300, 1, "class2")
    lengths = np.linalg.norm(instance.coordinates[:, None] - instance.coordinates, axis=2)
    assert (instance.ring_costs == np.ceil(lengths)).all()
    assert (instance.star_costs == instance.ring_costs).all()
    assert 0 <= instance.opening_cost.min() < 50 < 950 < instance.opening_cost.max() <= 1000
    assert instance.uncertain == set(instance.names) - {"1"}


@pytest.mark.parametrize("arguments", [(2,), (10**12,), (5.5,), (5, -1), (5, 0, "ring")])
def test_bad_arguments(arguments):
    with pytest.raises(InputError):
        generate(*arguments)
