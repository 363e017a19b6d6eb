"""Proves newly closed cases a second time, by another route: python -m benchmarks.confirm

The model here shares no code with `auto`: every wedge is written out, only plain connectivity
rows are lazy, NetworkX finds them, SCIP does the rest, and rings of four are listed in Python.
It gets no design from `auto`, only a cutoff just above the claimed optimum. It assumes the
thesis's setting: the first site is the depot, and the only certain one.
"""

import argparse
import itertools
import math

import networkx as nx
import numpy as np

import ringstar as rs
from benchmarks.cases import literature
from benchmarks.suites import best_designs
from ringstar.exact.engines import scip
from ringstar.exact.program import Column, Hooks, Program, Row
from ringstar.model import Control
from ringstar.model.arrays import Floats


class WedgeModel:
    """Rings of five hubs or more."""

    def __init__(self, instance: rs.Instance) -> None:
        self.program, self.sites = Program(), range(len(instance))
        ring, star, sites = instance.ring_costs, instance.star_costs, self.sites
        self.h = [self._column(instance.opening_cost[i], priority=2) for i in sites]
        self.x, self.y, self.z = {}, {}, {}
        for i, j in itertools.combinations(sites, 2):
            self.x[i, j] = self.x[j, i] = self._column(ring[i, j], priority=1)
            self.y[i, j], self.y[j, i] = self._column(star[i, j]), self._column(star[j, i])
            for hub in set(sites) - {0, i, j}:
                self.z[i, hub, j] = self.z[j, hub, i] = self._column(ring[i, j], integer=False)
        h, x, y, z, rows = self.h, self.x, self.y, self.z, self.program.rows
        rows += [Row({h[0]: 1}, 1, 1), Row(dict.fromkeys(h, 1), lower=5)]
        for i in sites:
            others = [j for j in sites if j != i]
            rows.append(Row({h[i]: -2} | {x[i, j]: 1 for j in others}, 0, 0))
            rows.append(Row({h[i]: 2} | {y[i, j]: 1 if j else 2 for j in others}, 2, 2))
            for j in others:
                bridges = {z[i, k, j]: 1 for k in sites if (i, k, j) in z}
                rows.append(Row({y[i, j]: 1, x[i, j]: 1, h[j]: -1} | bridges, upper=0))
                if i and j:
                    rows.append(Row({y[i, j]: 1, y[i, 0]: 1, h[i]: 1}, upper=1))
                if j:
                    wedges = {z[i, j, k]: 1 for k in others if k != j}
                    rows.append(Row({x[i, j]: -1} | wedges, 0, 0))

    def _column(self, cost: float, integer: bool = True, priority: int = 0) -> int:
        name = f"c{len(self.program.columns)}"
        return self.program.add_column(Column(name, float(cost), 0, 1, integer, priority))

    def violated_rows(self, values: Floats, integral: bool) -> list[Row]:
        graph, rows = nx.DiGraph(), []
        used = [(*edge, values[column]) for edge, column in self.x.items() if values[column] > 1e-6]
        for site in self.sites[1:]:
            demand = {j: self.y[site, j] for j in self.sites[1:] if j != site}
            graph.clear()
            graph.add_weighted_edges_from(used, "capacity")
            graph.add_edge("source", site, capacity=2 * values[self.h[site]])
            graph.add_weighted_edges_from(
                [("source", j, values[column]) for j, column in demand.items()], "capacity"
            )
            inside = nx.minimum_cut(graph, "source", 0)[1][0] - {"source"} | {site}
            terms = {self.x[i, j]: 1.0 for i in inside for j in self.sites if j not in inside}
            terms |= {demand[j]: -1.0 for j in inside - {site}} | {self.h[site]: -2.0}
            rows.append(Row(terms, lower=0, family="connectivity"))
        return [row for row in rows if row.violation(values) > 1e-3]


def best_ring_of_four(instance: rs.Instance) -> float:
    """Four hubs buy every edge between them: the ring and both diagonals."""
    ring, star, best = instance.ring_costs, instance.star_costs, math.inf
    for three in itertools.combinations(range(1, len(instance)), 3):
        hubs = [0, *three]
        two_nearest = np.sort(star[:, three], axis=1)[:, :2].sum(axis=1)
        stars = np.delete(np.minimum(star[:, 0], two_nearest), hubs).sum()
        best = min(
            best, instance.opening_cost[hubs].sum() + ring[np.ix_(hubs, hubs)].sum() / 2 + stars
        )
    return float(best)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--time-limit", type=float, default=300, help="seconds a case")
    parser.add_argument("--cases", type=int, default=6, help="how many, from the smallest up")
    arguments = parser.parse_args()
    best = best_designs()
    closed = [
        case
        for case in sorted(literature("survivable"), key=lambda case: case.sites)
        if "seconds_to_proof" not in case.published
        and best[case.key]["lower_bound"] >= best[case.key]["cost"]
    ]
    print("| case | claimed | second route | finished | s |\n|---|---:|---:|---|---:|")
    for case in closed[: arguments.cases]:
        instance, claimed, control = (
            case.load(),
            best[case.key]["cost"],
            Control(arguments.time_limit),
        )
        outcome = scip.solve(WedgeModel(instance), control, Hooks(cutoff=claimed + 0.5))
        bound = min(outcome.bound, best_ring_of_four(instance))
        cells = case.key, f"{claimed:g}", f"{bound:g}", outcome.finished, f"{control.elapsed:.0f}"
        print("|", " | ".join(map(str, cells)), "|", flush=True)


if __name__ == "__main__":
    main()
