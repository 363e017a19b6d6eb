"""Instances for tests: recorded cases, awkward random ones, and the published data."""

import json
import os
from pathlib import Path

import numpy as np
import pytest
from hypothesis import strategies as st

from ringstar.model import Classic, Instance, Resilient, Survivable


def load_cases(name):
    lines = (Path(__file__).parent / "cases" / f"{name}.jsonl").read_text().splitlines()
    return [json.loads(line) for line in lines]


def case_instance(case):
    sites = case["sites"]
    return Instance(
        [site["name"] for site in sites],
        [(site["x"], site["y"]) for site in sites],
        ring_rate=case["ring_rate"],
        star_rate=case["star_rate"],
        rounding="ceil",
        opening_cost=[site["opening_cost"] for site in sites],
        spread=[site["spread"] for site in sites],
        uncertain=[site["name"] for site in sites if site["uncertain"]],
    )


def case_optima(case):
    """Each (variant, optimal cost or None) that a ring-star case records."""
    optimum = case["optimum"]
    return [
        (Classic(), optimum["classic"]),
        *((Survivable(int(failures)), cost) for failures, cost in optimum["survivable"].items()),
        *((Resilient(float(days)), cost) for days, cost in optimum["resilient"].items()),
    ]


def data_file(relative):
    """A file of the published data, which is not ours to ship."""
    folder = os.environ.get("RINGSTAR_DATA")
    if not folder:
        pytest.skip("set RINGSTAR_DATA to the folder of published instances")
    return Path(folder) / relative


def awkward_instance(seed, sites):
    """Ties, non-metric and asymmetric costs, missing links and hub rules, mixed by `seed`."""
    rng = np.random.default_rng(seed)
    names = [f"s{i}" for i in range(sites)]

    def table():
        costs = rng.integers(0, rng.choice([4, 60]), (sites, sites)) * rng.choice([1, 1, 0.37])
        return np.where(rng.random(costs.shape) < rng.choice([0, 0, 0.15]), np.inf, costs)

    def some(share):
        return {name for name in names if rng.random() < share}

    ring_table = np.triu(table(), 1)
    tables = {"ring_table": ring_table + ring_table.T, "star_table": table()}
    depot = names[rng.integers(sites)]
    required = some(rng.choice([0, 0, 0.25]))
    return Instance(
        names,
        rng.integers(0, 50, (sites, 2)),
        **(tables if rng.random() < 0.6 else {}),
        ring_rate=int(rng.choice([1, 3])),
        star_rate=int(rng.choice([1, 3, 7])),
        opening_cost=rng.integers(0, 30, sites) * rng.integers(2),
        spread=rng.choice([0, 0.1, 0.5, 1.5], sites),
        depot=depot,
        uncertain=some(rng.choice([0.3, 0.7, 1])) - ({depot} if rng.random() < 0.7 else set()),
        required=required,
        forbidden=some(rng.choice([0, 0, 0.2])) - required - {depot},
        max_hubs=int(rng.integers(3, sites + 1)) if rng.random() < 0.2 else None,
        backup_factor=float(rng.choice([1, 1, 0.5, 0, 2])),
    )


def awkward_instances(fewest=4, most=7):
    return st.builds(awkward_instance, st.integers(0, 10**6), st.integers(fewest, most))


variants = st.sampled_from(
    [Classic(), *map(Survivable, (1, 2, 3)), *map(Resilient, (0, 31, 183, 5000))]
)
