"""Which round of annealing comes next: where it starts, how long it runs and how hot it begins."""

import math

import numpy as np

from ringstar.search.annealing import begin_round
from ringstar.search.starts import start_from_ring
from ringstar.search.state import restore
from ringstar.search.workspace import BEST, Workspace

SHORTEST_ROUND = 100
_FIRST_ITERATIONS_PER_SITE = 4
_MOST_ITERATIONS_PER_SITE = 400
_GROWTH = 1.3
_GROWTH_WHEN_LARGE = 3.0
# Beyond this, one long round does better than several that start afresh.
_MOST_SITES_TO_RESTART = 400
_HEAT = 0.3
_HEAT_SPREAD = 2.0
_HEAT_WHEN_LARGE = 0.3
_POLISHING_HEAT = 0.05
_SMOOTHING = 0.25


def polish(workspace: Workspace, length: int) -> None:
    """Begin a cool round, which keeps the character of the present layout."""
    begin_round(workspace.net, length, _POLISHING_HEAT, 0.0)


class Rounds:
    """Ever longer rounds, from random rings, from the smallest rings and from the best layout."""

    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace
        self._begun = 0
        self._last_round_start = -1

    def keep_going(self, left: float) -> bool:
        """Begin a round if none is under way, given about `left` iterations to spend.

        False means that no ring obeys the hub rules.
        """
        net = self._workspace.net
        done = net.iteration - net.round_start
        if done >= net.round_length:
            return self._begin(left)
        if net.round_start == self._last_round_start and SHORTEST_ROUND < left < math.inf:
            net.round_length = done + int(left)  # So that it is cold just as the time is up.
        return True

    def _begin(self, left: float) -> bool:
        net, random = self._workspace.net, self._workspace.random
        count, number = int(net.site_count), self._begun
        self._begun += 1
        large = count > _MOST_SITES_TO_RESTART
        length = max(SHORTEST_ROUND, _FIRST_ITERATIONS_PER_SITE * count)
        growth = (_GROWTH_WHEN_LARGE if large else _GROWTH) ** min(number, 50)
        length = int(min(length * growth, _MOST_ITERATIONS_PER_SITE * count))
        heat = _HEAT_WHEN_LARGE if large else _HEAT * _HEAT_SPREAD ** random.uniform(-1, 1)
        if number % 4 == 1 and not (large and number > 1):
            length = SHORTEST_ROUND // 10 if large else length // 4
            started = self._start_small(all_at_depot=number % 8 == 1)
        elif number % 4 == 3 or (large and number):
            restore(net, BEST)
            started = True
            if large and left < 4 * length:
                self._last_round_start = net.iteration
        else:
            share = random.random() if number else 0.5
            ring = random.permutation(count)[: int(share * count)]
            started = start_from_ring(self._workspace, ring, ordered=False)
        if started:
            begin_round(net, length, heat, _SMOOTHING)
        return started

    def _start_small(self, all_at_depot: bool) -> bool:
        """Few hubs can be best where somewhat more are not: no descent leads there from afar.

        Small rings share backup edges, and terminals on a certain depot never need repairs.
        """
        workspace = self._workspace
        net, sites = workspace.net, np.arange(len(workspace.instance))
        ring = workspace.instance.ring_cost(net.depot, sites).argsort(kind="stable")
        ring = ring[: 3 + net.failures + workspace.random.integers(2)]
        homes = np.full_like(sites, net.depot) if all_at_depot else None
        return start_from_ring(workspace, ring, homes, ordered=False)
