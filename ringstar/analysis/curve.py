"""Traces the cost curve: solve both ends, then wherever two lines cross, until none is lower.

That is algorithms 8 and 9 of Khamphousone (2023), made anytime. Each design met is a line above
the curve, and the curve is concave, so chords between proved bounds lie below it.
"""

import contextlib
import math
import threading
from dataclasses import dataclass, replace
from typing import Unpack

import numpy as np

from ringstar.analysis.limits import Limits, control_for
from ringstar.model import (
    Control,
    Design,
    Incumbent,
    Instance,
    InvalidDesignError,
    Resilient,
    Result,
    Survivable,
    attach_cheapest,
    evaluate,
)
from ringstar.model.curve import Curve, Piece, Step, concave_floor, lower_envelope
from ringstar.model.result import PROOF_TOLERANCE, relative_gap
from ringstar.model.variants import MAX_DOWNTIME
from ringstar.solve import run, warm_up

__all__ = ["Curve", "Piece", "Step", "cost_curve", "trace_curve"]

_SKETCH_RUNS = 20
_FIRST_PROOFS = 8  # A first try at a proof gets at most this fraction of the time limit...
_LONGEST_FIRST_PROOF = 30.0  # ...and at most this many seconds.
_PATIENCE = 3  # Each further try gets this many times longer.
_SECONDS_BETWEEN_REPORTS = 0.2


def cost_curve(
    instance: Instance,
    *,
    max_downtime: float | None = None,
    method: str = "auto",
    **limits: Unpack[Limits],
) -> Curve:
    """The least resilient cost at every downtime up to `max_downtime`, and the survivable cost.

    Stopped before it is exact, the curve has the best designs found and a proved band below
    them. The other arguments are those of `solve`; `time_limit` is for the whole curve.
    """
    warm_up("heuristic")
    return trace_curve(instance, max_downtime, method, control=control_for(limits, method))


def trace_curve(
    instance: Instance,
    max_downtime: float | None = None,
    method: str = "auto",
    *,
    sketch: bool = True,
    control: Control,
) -> Curve:
    """`cost_curve`, for callers that already hold a control.

    Without `sketch`, the heuristic draws no first curve, and the steps are the textbook's.
    """
    if max_downtime is not None:
        max_downtime = Resilient(max_downtime).downtime
    knowledge = _Knowledge(instance, max_downtime, method, control)
    seconds = max(0.04, len(instance) / 2000)
    if method == "heuristic":
        while _sketch(knowledge, seconds, math.inf) and control.iterations is None:
            seconds *= _PATIENCE
    else:
        if sketch:
            _sketch(knowledge, seconds, _SKETCH_RUNS)
        _prove(knowledge, break_even_first=sketch)
    return knowledge.curve()


class _Knowledge:
    """Every line and bound that the solves have produced."""

    def __init__(
        self, instance: Instance, max_downtime: float | None, method: str, control: Control
    ) -> None:
        self.instance, self.max_downtime, self.method = instance, max_downtime, method
        self.control = control
        self.pieces: tuple[Piece, ...] = ()
        self.bounds: dict[float, float] = {}
        self.steps: list[Step] = []
        self.survivable = Incumbent(instance, Survivable(1), control.part(), method)
        self.dearest_build = _dearest_build(instance)
        self._reported_at = -math.inf
        self._lock = threading.RLock()

    @property
    def finished(self) -> bool:
        return self.control.should_stop() or self.survivable.bound == math.inf

    def far_end(self) -> float:
        """The last downtime to solve: if unbounded, one so long that only repairs count."""
        if self.max_downtime is not None:
            return self.max_downtime
        if not self.pieces or self.pieces[-1].repair_rate == 0:
            return self.pieces[-1].start if self.pieces else 0.0
        days = self.dearest_build / (self.pieces[-1].repair_rate * PROOF_TOLERANCE)
        # A power of ten stays put while the last line improves, so it is solved only once.
        return min(10.0 ** math.ceil(math.log10(max(days, 1.0))), MAX_DOWNTIME)

    def corners(self) -> list[float]:
        """Where the band is widest: if it is closed at all of these, it is closed everywhere."""
        return sorted({0.0, self.far_end(), *(piece.start for piece in self.pieces)})

    def curve(self) -> Curve:
        with self._lock:
            # No design builds for more than `dearest_build`: the rest of a bound is repairs.
            rates = [(low - self.dearest_build) / at for at, low in self.bounds.items() if at > 0]
            rate = max([0.0, *rates])
            floor = concave_floor({0.0: 0.0, **self.bounds}.items(), rate) if self.bounds else ()
            curve = Curve(
                self.pieces,
                self.survivable.result(),
                self.max_downtime,
                floor,
                rate,
                seconds=self.control.elapsed,
                method=self.method,
                steps=tuple(self.steps),
            )
            # The slope beyond the far end is off by one tolerance more than the cost there.
            closed = curve.gap is not None and curve.gap <= 2 * PROOF_TOLERANCE
            closed = closed and not any(_is_open(curve, at) for at in self.corners())
            exact = self.survivable.settled and (closed or not self.pieces)
            return replace(curve, exact=exact)

    def solve(self, downtime: float | None, method: str, seconds: float) -> Result:
        """Solve at `downtime`, or the survivable variant for None, from the best design known."""
        before = self.curve()
        variant = Survivable(1) if downtime is None else Resilient(downtime)
        start = self.survivable.design
        if downtime is not None and self.pieces:
            start = before.design_at(downtime)
        seed = self.control.seed + len(self.steps)
        part = self.control.part(seconds, seed=seed, on_progress=self._hear)
        result = run(self.instance, variant, part, method, start)
        self._learn(result)
        after = self.curve()
        improved = after.pieces != before.pieces
        if downtime is None:
            improved = after.survivable_cost != before.survivable_cost
        self.steps.append(Step(downtime, result, improved, replace(after, steps=())))
        self._report()
        return result

    def _hear(self, result: Result) -> None:
        with self._lock:
            if self.control.elapsed - self._reported_at >= _SECONDS_BETWEEN_REPORTS:
                self._learn(result)
                self._report()

    def _report(self) -> None:
        self._reported_at = self.control.elapsed
        self.control.report(self.curve())

    def _learn(self, result: Result) -> None:
        """A ring that is valid in either variant is valid in the other, so both learn from it."""
        with self._lock:
            variant, design = result.variant, result.design
            if result.status == "infeasible":
                self.survivable.message = result.message
                self.survivable.raise_bound(math.inf)
            if design is not None and isinstance(variant, Resilient):
                self._add_line(design)
                self.survivable.offer(attach_cheapest(self.instance, Survivable(1), design.ring))
            elif design is not None:
                self.survivable.offer(design)
                # The nearest hub may have no way round it when links are missing.
                with contextlib.suppress(InvalidDesignError):
                    self._add_line(attach_cheapest(self.instance, Resilient(0), design.ring))
            if (bound := result.lower_bound) is None:
                return
            if isinstance(variant, Resilient):
                self.bounds[variant.downtime] = max(bound, self.bounds.get(variant.downtime, 0.0))
            if not isinstance(variant, Resilient) or variant.downtime == 0:
                self.survivable.raise_bound(bound)

    def _add_line(self, design: Design) -> None:
        priced = evaluate(self.instance, Resilient(0), design)
        line = Piece(design, priced.build_cost, priced.repair_rate)
        self.pieces = lower_envelope([*self.pieces, line], self.max_downtime)


def _sketch(knowledge: _Knowledge, seconds: float, runs: float) -> bool:
    """Draw the curve with up to `runs` heuristic runs; say whether anything improved."""
    control, first_step = knowledge.control, len(knowledge.steps)
    seconds = min(seconds, control.remaining / _SKETCH_RUNS / 2)
    if control.iterations is not None:
        seconds = math.inf
    tried: list[float] = []
    knowledge.solve(None, "heuristic", 2 * seconds)
    while not knowledge.finished and len(tried) < runs:
        downtime = _least_explored(knowledge, sorted(tried))
        if downtime is None:
            break
        tried.append(downtime)
        knowledge.solve(downtime, "heuristic", seconds)
    return not knowledge.finished and any(step.improved for step in knowledge.steps[first_step:])


def _least_explored(knowledge: _Knowledge, tried: list[float]) -> float | None:
    """The corner that stands highest above the chords between the downtimes tried."""
    if not tried:
        return 0.0
    if (end := knowledge.far_end()) > tried[-1]:
        return end
    curve = knowledge.curve()
    if not curve.pieces:
        return None
    costs = [curve.cost_at(downtime) for downtime in tried]
    room = {
        at: relative_gap(curve.cost_at(at), float(np.interp(at, tried, costs))) or 0.0
        for at in knowledge.corners()
    }
    widest = max(room, key=room.__getitem__)
    return widest if room[widest] > PROOF_TOLERANCE else None


@dataclass(frozen=True)
class _Attempt:
    """A try at a proof, and the gap that it left. More time cannot better a `level` of infinity."""

    downtime: float | None
    level: float
    gap: float


def _prove(knowledge: _Knowledge, break_even_first: bool) -> None:
    """Close the band, giving every part of it a short try before any gets a longer one."""
    control = knowledge.control
    first_try = min(control.remaining / _FIRST_PROOFS, _LONGEST_FIRST_PROOF)
    attempts: list[_Attempt] = []
    while not knowledge.finished and (tasks := _open_tasks(knowledge, attempts, break_even_first)):
        level, downtime = min(tasks, key=lambda task: task[0])
        seconds = first_try * _PATIENCE**level
        if control.time_limit < math.inf:
            seconds = max(seconds, control.remaining / (len(tasks) + 1))
        if control.remaining < 1.5 * seconds:
            seconds = control.remaining
        result = knowledge.solve(downtime, knowledge.method, seconds)
        gave_up = result.status == "optimal" or result.seconds < seconds / 2
        gap = 1.0 if result.gap is None else result.gap
        attempts.append(_Attempt(downtime, math.inf if gave_up else level, gap))


def _open_tasks(
    knowledge: _Knowledge, attempts: list[_Attempt], break_even_first: bool
) -> list[tuple[float, float | None]]:
    """The (level, downtime) of each solve that could narrow the band, the most telling first."""
    curve = knowledge.curve()
    tasks: list[tuple[float, float | None]] = []
    if not knowledge.survivable.settled:
        levels = [attempt.level for attempt in attempts if attempt.downtime is None]
        tasks.append((max(levels, default=-1) + 1, None))
    corners = sorted(knowledge.corners(), key=lambda at: -_gap(curve, at))
    crossing = [curve.break_even] if break_even_first and curve.break_even else []
    for downtime in dict.fromkeys([0.0, *crossing, knowledge.far_end(), *corners]):
        if _is_open(curve, downtime):
            tasks.append((_level(downtime, _gap(curve, downtime), attempts), downtime))
    return [task for task in tasks if task[0] < math.inf]


def _level(downtime: float, gap: float, attempts: list[_Attempt]) -> float:
    """The shortest kind of try that, judging by tries nearby, would cut `gap` by a third."""
    tries = [attempt for attempt in attempts if attempt.downtime is not None]
    levels = {attempt.level + 1 for attempt in tries if attempt.level < math.inf}
    for level in sorted({0, *levels}):
        left = {attempt.downtime: attempt.gap for attempt in tries if attempt.level >= level}
        if downtime in left:
            continue
        days, gaps = np.array(sorted(left.items()) or [(0.0, 0.0)]).T
        if gap > 1.5 * np.interp(downtime, days, gaps) - 2 * PROOF_TOLERANCE:
            return level
    return math.inf


def _gap(curve: Curve, downtime: float) -> float:
    gap = curve.gap_at(downtime)
    return 1.0 if gap is None else gap


def _is_open(curve: Curve, downtime: float) -> bool:
    return _gap(curve, downtime) > PROOF_TOLERANCE


def _dearest_build(instance: Instance) -> float:
    """More than any design costs to build: each site pays for its dearest role."""

    def dearest(costs: np.ndarray) -> np.ndarray:
        return costs.max(axis=1, where=np.isfinite(costs), initial=0.0)

    as_hub = instance.opening_cost + dearest(instance.ring_costs)
    return float(np.maximum(as_hub, dearest(instance.star_costs)).sum())
