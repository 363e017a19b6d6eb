"""The search as its callers see it: rounds of annealing from fresh and from good starts."""

import math
import time

import numpy as np

from ringstar.model import (
    Control,
    Design,
    Incumbent,
    Instance,
    InvalidDesignError,
    Result,
    Survivable,
    Variant,
    design_from_indices,
)
from ringstar.model.arrays import Ints
from ringstar.search.annealing import advance, begin_round
from ringstar.search.compiled import is_ready
from ringstar.search.layouts import lay_out, read_out
from ringstar.search.small_rings import best_small_ring, enumerate_rings
from ringstar.search.starts import obey_hub_rules
from ringstar.search.state import restore
from ringstar.search.workspace import BEST, NONE, ROUND_BEST, Workspace

_WORK_BETWEEN_CHECKS = 100_000
TUNE = dict(enumerate([12, 0.2, 0.35, 0.55, 0.8, 30, 0.5, 0.75, 0.3, 0.2, 1.0]))
TUNE.update(heat=0.3, smooth=0.25, length=2.0, grow=1.3)


class Search:
    """Iterated local search on one instance and variant.

    An iteration is one kick and the descent that follows it: some tens of microseconds, and more
    where each hub serves many terminals. One thread at a time may use a search.
    """

    def __init__(self, instance: Instance, variant: Variant, seed: int = 0) -> None:
        self.instance, self.variant = instance, variant
        self._workspace = Workspace(instance, variant, seed)
        self._filling = self._workspace.fill()
        self._net = self._workspace.net
        self._saved = self._net["saved"]
        self._saved["true_cost"] = math.inf
        for key in range(11):
            self._net["tune"][key] = TUNE[key]
        self._random = np.random.default_rng(seed)
        self._rounds = 0
        self._offered_cost = math.inf
        self._next_offer = 0.0
        self._known: Design | None = None

    @property
    def iterations(self) -> int:
        return int(self._net.iteration)

    def run(
        self,
        control: Control,
        incumbent: Incumbent,
        start: Design | None = None,
        patience: int | None = None,
    ) -> None:
        """Search, offering improvements to `incumbent`, and taking up its design when better.

        Ends when `control` says so, after `control.iterations`, or once `patience` iterations have
        brought no improvement. Calling it again continues the search.
        """
        if start is not None:
            _offer_if_valid(incumbent, start)
        for _ in self._filling:
            if len(self.instance) > 400 and control.should_stop():
                return
        net, first = self._net, self.iterations
        last = math.inf if control.iterations is None else first + control.iterations
        self._offered_cost = math.inf
        if start is not None and start is not incumbent.design and self._lay_out_design(start):
            self._begin_polishing()
        while True:
            self._adopt(incumbent)
            if net.iteration >= net.round_start + net.round_length and not self._begin_round():
                return
            self._offer(incumbent)
            end = min(
                last, max(first, net.improved_at) + (math.inf if patience is None else patience)
            )
            if net.iteration >= end or control.should_stop():
                break
            advance(net, int(min(end, net.round_start + net.round_length)), _WORK_BETWEEN_CHECKS)
        self._next_offer = 0.0
        self._offer(incumbent)

    def improve(self, ring: Ints, iterations: int) -> Design | None:
        """The best valid design found from `ring`, by a descent and that many iterations.

        The ring is any sequence of distinct site indices, and is made to obey the hub rules.
        """
        for _ in self._filling:
            pass
        if not self._lay_out(np.asarray(ring, dtype=np.int64)):
            return None
        self._begin_polishing(1 + iterations)
        advance(self._net, self.iterations + 1 + iterations, 1 << 62)
        return self._design(ROUND_BEST)

    def _lay_out(self, ring: Ints, homes: Ints | None = None, ordered: bool = True) -> bool:
        repaired = obey_hub_rules(self._workspace, ring, self._random)
        if repaired is None:
            return False
        hubs, kept = repaired
        homes = np.full(len(self.instance), NONE) if homes is None else homes
        homes[hubs] = NONE
        homes[~np.isin(homes, hubs)] = NONE
        lay_out(self._net, hubs, max(3, kept) if ordered else 3, homes)
        return True

    def _lay_out_design(self, design: Design) -> bool:
        """Start from as much of a design as still makes sense."""
        positions = self.instance.positions
        ring = [positions[hub] for hub in dict.fromkeys(design.ring) if hub in positions]
        homes = np.full(len(self.instance), NONE)
        if self._net.resilient:
            for terminal, hubs in design.attach.items():
                if terminal in positions and hubs:
                    homes[positions[terminal]] = positions.get(hubs[0], NONE)
        return self._lay_out(np.array(ring, dtype=np.int64), homes)

    def _adopt(self, incumbent: Incumbent) -> None:
        design = incumbent.design
        if design is None or design is self._known:
            return
        self._known = design
        if incumbent.cost < self._saved["true_cost"][BEST] * (1 - 1e-6):
            self._lay_out_design(design)
            self._begin_polishing()

    def _heat(self) -> float:
        return min(self._saved["true_cost"][BEST], self._net.cost) / len(self.instance)

    def _begin_polishing(self, length: int | None = None) -> None:
        begin_round(self._net, length or len(self.instance), 0.1 * self._heat(), 0.0)

    def _begin_round(self) -> bool:
        net, count, random = self._net, len(self.instance), self._random
        number, self._rounds = self._rounds, self._rounds + 1
        length = int(TUNE["length"] * count * min(50, TUNE["grow"] ** min(number, 50)))
        if number % 4 in (2, 3) and (number % 4 == 3 or count > 400) or (count > 400 and number):
            restore(net, BEST)
        else:
            share = 0.5 if number == 0 else 0.0 if number % 4 == 1 else random.random()
            if number % 4 == 1:
                length = length // 4 + 1
            ring = random.permutation(count)[: int(share * count)]
            if not self._lay_out(ring, ordered=False):
                return False
        begin_round(net, length, TUNE["heat"] * self._heat(), TUNE["smooth"])
        return True

    def _design(self, layout: int) -> Design | None:
        net, count = self._net, len(self.instance)
        ring, links = np.full(count, NONE), np.full((count, net.group), NONE)
        if read_out(net, layout, ring, links) >= 0.75 * net.unbuildable:
            return None
        attach = {
            terminal: [hub for hub in hubs if hub != NONE]
            for terminal, hubs in enumerate(links.tolist())
            if hubs[0] != NONE
        }
        return design_from_indices(self.instance, ring[ring != NONE], attach)

    def _offer(self, incumbent: Incumbent) -> None:
        """Hand over the best design, but spend no more than a tenth of the time on that."""
        cost, now = self._saved["true_cost"][BEST], time.monotonic()
        if cost < self._offered_cost and now >= self._next_offer:
            self._offered_cost = cost
            design = self._design(BEST)
            if design is not None and incumbent.offer(design):
                self._known = design
            self._next_offer = now + 10 * (time.monotonic() - now)


def _offer_if_valid(incumbent: Incumbent, design: Design) -> None:
    try:
        incumbent.offer(design)
    except InvalidDesignError:
        return


def solve_heuristically(
    instance: Instance, variant: Variant, control: Control, start: Design | None = None
) -> Result:
    """The best design that local search finds. It proves nothing, so there is no lower bound.

    `start` is a hint: if it is valid, the answer is no dearer. Unless `control.iterations` is
    set, the search ends early once it has long stopped improving.
    """
    incumbent = Incumbent(instance, variant, control, "heuristic")
    search = Search(instance, variant, control.seed)
    patience = 1000 + 10 * len(instance) ** 2 if control.iterations is None else None
    search.run(control, incumbent, start, patience)
    incumbent.statistics["iterations"] = search.iterations
    if incumbent.design is None:
        incumbent.message = "The heuristic found no valid design, which does not rule one out."
    return incumbent.result()


def warm_up() -> None:
    """Load every kernel, compiling it if this is the first use on this machine."""
    if not (advance.signatures and enumerate_rings.signatures):
        square = Instance("ABCDE", [(0, 0), (0, 1), (1, 1), (1, 0), (2, 2)])
        solve_heuristically(square, Survivable(), Control(iterations=100))
        best_small_ring(square, Survivable(), range(4, 5), math.inf, Control())


def is_compiled() -> bool:
    """Whether `warm_up` will be quick, because it has nothing to compile."""
    return is_ready(advance) and is_ready(enumerate_rings)
