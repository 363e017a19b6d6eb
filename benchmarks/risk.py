"""Stress tests, overruns and least regret on generated sites, on one core.

python -m benchmarks.risk [--time-limit 60] [--cases 3] [--only stress|overruns|regret]

Case i has uniform sites from seed i, alpha 3, 5 or 7 in turn, and spreads uniform on [0, 1].
"""

import argparse
import time
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from ringstar.analysis.disasters import heat_map, worst_disks
from ringstar.analysis.overruns import price_of_robustness, solve_with_overruns
from ringstar.analysis.regret import least_regret
from ringstar.formats import generate
from ringstar.model import Classic, Instance, Resilient, Survivable
from ringstar.solve import solve, warm_up

Rows = Iterator[list[object]]
ALPHAS = (3, 5, 7)


def sites(count: int, case: int) -> Instance:
    spread = np.random.default_rng(case).uniform(0, 1, count)
    return generate(count, seed=case, alpha=ALPHAS[case % 3]).replace(spread=spread)


def timed(work: Callable[..., Any], *args: Any, **more: Any) -> tuple[Any, str]:
    started = time.perf_counter()
    return work(*args, **more), f"{time.perf_counter() - started:.2f}"


def percent(gap: float | None) -> str:
    return "no bound" if gap is None else f"{100 * gap:.2f} %"


def stress(cases: int, limits: dict[str, Any]) -> Rows:
    """The safe zone round the depot is what makes the search for three disks hard."""
    yield [
        *("200 sites", "case", "radius, % of width", "100 × 100 heat map, s"),
        *("worst 3 disks: lost", "s", "with a safe zone of 20 %: lost", "s"),
    ]
    for variant in (Classic(), Survivable(1), Resilient(31)):
        for case in range(cases):
            instance = sites(200, case)
            design = solve(instance, variant, method="heuristic", iterations=10_000).design
            assert design is not None
            assert instance.coordinates is not None
            subject, width = (instance, variant, design), float(np.ptp(instance.coordinates))
            for share in (2, 8):
                radius = width * share / 100
                row = [variant.name, case, share, timed(heat_map, *subject, radius)[1]]
                for clearance in (0, width / 5):
                    found, took = timed(
                        worst_disks, *subject, radius, 3, clearance=clearance, **limits
                    )
                    row += [f"{found.failure.harm}{'' if found.exact else ', not proved'}", took]
                yield row


def overruns(cases: int, limits: dict[str, Any]) -> Rows:
    yield ["classic, 50 sites", "case", "overruns", "cost", "gap", "s"]
    for case in range(cases):
        problem = sites(50, case), Classic()
        for method, count in (("sweep", 3), ("sweep", 10), ("sweep", 30), ("compact", 10)):
            result, took = timed(solve_with_overruns, *problem, count, method=method, **limits)
            yield [method, case, count, f"{result.cost:.1f}", percent(result.gap), took]
        curve, took = timed(price_of_robustness, *problem, **limits)
        yield ["whole curve", case, f"0 to {len(curve.results) - 1}", "", percent(curve.gap), took]


def regret(cases: int, limits: dict[str, Any]) -> Rows:
    yield ["least regret", "sites", "case", "midpoint's", "design's", "no design below", "gap", "s"]
    for variant, count in (
        (Classic(), 15),
        (Survivable(1), 15),
        (Resilient(31), 15),
        (Classic(), 100),
    ):
        for case in range(cases):
            result, took = timed(least_regret, sites(count, case), variant, **limits)
            scores = [
                f"{score.at_most:.1f}"
                if score.exact
                else f"{score.at_least:.1f} to {score.at_most:.1f}"
                for score in (result.midpoint, result.best)
            ]
            bound = f"{result.lower_bound:.1f}"
            yield [variant.name, count, case, *scores, bound, percent(result.gap), took]


def main() -> None:
    tables = {table.__name__: table for table in (stress, overruns, regret)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--time-limit", type=float, default=60)
    parser.add_argument("--cases", type=int, default=3)
    parser.add_argument("--only", choices=tables)
    options = parser.parse_args()
    warm_up()
    limits = {"time_limit": options.time_limit, "threads": 1}
    for name in [options.only] if options.only else tables:
        for number, row in enumerate(tables[name](options.cases, limits)):
            print("|", " | ".join(map(str, row)), "|", flush=True)
            if number == 0:
                print("|---" * len(row) + "|")
        print()


if __name__ == "__main__":
    main()
