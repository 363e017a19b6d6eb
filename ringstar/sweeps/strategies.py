"""Which strategy is cheapest where, over one or two settings, within one time limit."""

import contextlib
import itertools
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from ringstar.model import (
    Control,
    Design,
    Incumbent,
    InputError,
    Instance,
    InvalidDesignError,
    Resilient,
    Result,
    Survivable,
    Variant,
    attach_cheapest,
)
from ringstar.model.result import PROOF_TOLERANCE
from ringstar.solve import run
from ringstar.sweeps.grid import Point, grid_points, instance_at

_PATIENCE = 3  # Each round of solves gives every problem this many times longer.
_SECONDS_BETWEEN_REPORTS = 0.3


@dataclass(frozen=True)
class Cell:
    """Both strategies at one point of the grid."""

    point: Point
    resilient: Result
    survivable: Result

    @property
    def winner(self) -> Result | None:
        """The cheaper, once both have a design. In a tie, surviving is the safer buy."""
        if self.resilient.cost is None or self.survivable.cost is None:
            return None
        cheaper = self.resilient.cost < self.survivable.cost * (1 - PROOF_TOLERANCE)
        return self.resilient if cheaper else self.survivable

    @property
    def saving(self) -> float:
        """What the winner saves, as a share of the other's cost."""
        low, high = sorted((self.resilient.cost or 0.0, self.survivable.cost or 0.0))
        return 1 - low / high if low else 0.0

    @property
    def infeasible(self) -> bool:
        return "infeasible" in (self.resilient.status, self.survivable.status)

    @property
    def decided(self) -> bool:
        """Whether it is proved that no design of the other strategy beats the winner."""
        if (winner := self.winner) is None or winner.cost is None:
            return self.infeasible
        bound = (self.survivable if winner is self.resilient else self.resilient).lower_bound
        return bound is not None and winner.cost * (1 - 2 * PROOF_TOLERANCE) <= bound


@dataclass(frozen=True)
class StrategyMap:
    """A cell for each combination of the values in `axes`, the last axis changing fastest."""

    axes: Mapping[str, Sequence[float]]
    cells: tuple[Cell, ...]

    @property
    def exact(self) -> bool:
        results = (result for cell in self.cells for result in (cell.resilient, cell.survivable))
        return all(result.status in ("optimal", "infeasible") for result in results)

    @property
    def verdict(self) -> str:
        if self.exact:
            return "every point proved optimal"
        priced = sum(cell.winner is not None or cell.infeasible for cell in self.cells)
        if priced < len(self.cells):
            return f"{priced} of {len(self.cells)} points priced"
        decided = sum(cell.decided for cell in self.cells)
        return f"the cheaper strategy is proved at {decided} of {len(self.cells)} points"


def even_values(option: str, first: float, last: float, count: int) -> list[float]:
    """Evenly spaced values for an option, each a whole number if it counts hubs.

    >>> even_values("max_hubs", 4, 6, 9)
    [4, 5, 6]
    """
    if not first < last:
        raise InputError(f"A range must go upwards, but this one is from {first:g} to {last:g}.")
    values = (first + (last - first) * step / (count - 1) for step in range(count))
    tidy = (max(1, round(v)) if option == "max_hubs" else float(f"{v:.6g}") for v in values)
    return list(dict.fromkeys(tidy))


def map_strategies(
    instance: Instance,
    axes: Mapping[str, Sequence[float]],
    downtime: float,
    method: str = "auto",
    *,
    control: Control,
) -> StrategyMap:
    """Price both strategies at every point: quickly at first, and then with proofs.

    `axes` vary instance options or "downtime", which is otherwise `downtime`.
    """
    grid = _Grid(instance, axes, downtime, control)
    problems = list(grid.problems.values())
    seconds = min(max(0.03, len(instance) / 2000), control.remaining / len(problems) / 2)
    grid.solve(problems, "heuristic", seconds)
    if method != "heuristic":
        seconds = min(max(1.0, control.remaining / len(problems)), control.remaining / _PATIENCE)
    while (unsettled := grid.unsettled()) and grid.solve(unsettled, method, seconds):
        seconds *= _PATIENCE
    return grid.snapshot()


class _Grid:
    """The distinct problems of a grid: downtime, say, does not change the survivable one."""

    def __init__(
        self,
        base: Instance,
        axes: Mapping[str, Sequence[float]],
        downtime: float,
        control: Control,
    ) -> None:
        self.control = control
        self.points = grid_points(axes)
        self.axes = {name: list(dict.fromkeys(p[name] for p in self.points)) for name in axes}
        self.problems: dict[tuple[Instance, Variant], Incumbent] = {}
        self.pairs = []
        for point in self.points:
            instance = instance_at(base, point)
            variants = Resilient(point.get("downtime", downtime)), Survivable(1)
            self.pairs.append([self._problem(instance, variant) for variant in variants])
        self._reported_at = -math.inf

    def snapshot(self) -> StrategyMap:
        cells = (
            Cell(point, resilient.result(), survivable.result())
            for point, (resilient, survivable) in zip(self.points, self.pairs, strict=True)
        )
        return StrategyMap(self.axes, tuple(cells))

    def unsettled(self) -> list[Incumbent]:
        """The problems without a proof, those that could decide a cell first."""
        deciding = [
            pair[cell.winner is cell.resilient]
            for cell, pair in zip(self.snapshot().cells, self.pairs, strict=True)
            if not cell.decided
        ]
        ordered = dict.fromkeys([*deciding, *self.problems.values()])
        return [problem for problem in ordered if not problem.settled]

    def solve(self, problems: list[Incumbent], method: str, seconds: float) -> bool:
        """Give each problem a turn, and say whether a longer one might do more."""
        worth_more = False
        for problem in problems:
            if self.control.should_stop():
                return False
            # A copy, so that its cost matrices go when the solve does.
            instance, before = problem.instance.replace(), problem.cost
            result = run(
                instance, problem.variant, self.control.part(seconds), method, problem.design
            )
            self._learn(problem, result)
            out_of_time = method != "heuristic" and result.seconds >= seconds / 2
            worth_more |= out_of_time or problem.cost < before
            if self.control.elapsed - self._reported_at >= _SECONDS_BETWEEN_REPORTS:
                self._reported_at = self.control.elapsed
                self.control.report(self.snapshot())
        return worth_more

    def _problem(self, instance: Instance, variant: Variant) -> Incumbent:
        fresh = Incumbent(instance, variant, self.control.part(), "")
        return self.problems.setdefault((instance, variant), fresh)

    def _learn(self, problem: Incumbent, result: Result) -> None:
        if result.status == "infeasible":
            problem.message = result.message
            problem.raise_bound(math.inf)
        if result.design is not None and problem.offer(result.design):
            self._share(problem, result.design)
        if result.lower_bound is not None:
            problem.raise_bound(result.lower_bound)

    def _share(self, source: Incumbent, design: Design) -> None:
        """Offer a design to the neighbouring points, which keeps luck from speckling the map."""
        row = len([*self.axes.values()][-1])
        places = [place for place, pair in enumerate(self.pairs) if source in pair]
        near = {place + step for place, step in itertools.product(places, (-row, -1, 0, 1, row))}
        neighbours = (self.pairs[place] for place in sorted(near) if 0 <= place < len(self.pairs))
        for other in dict.fromkeys(itertools.chain.from_iterable(neighbours)):
            if other.design is not None and other is not source:
                with contextlib.suppress(InvalidDesignError):
                    alike = other.variant.name == source.variant.name
                    other.offer(
                        design
                        if alike
                        else attach_cheapest(other.instance, other.variant, design.ring)
                    )
