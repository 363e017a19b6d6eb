"""What every method returns, and the rule by which an answer counts as proved."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from ringstar.model.design import Design
from ringstar.model.evaluation import Evaluation
from ringstar.model.variants import Variant

Status = Literal["optimal", "feasible", "infeasible", "unknown"]
PROOF_TOLERANCE = 1e-6


def relative_gap(cost: float | None, lower_bound: float | None) -> float | None:
    """The share of `cost` that a better answer might still save."""
    if cost is None or lower_bound is None:
        return None
    return max(0.0, (cost - lower_bound) / cost) if cost > 0 else 0.0


def status_of(cost: float | None, lower_bound: float | None) -> Status:
    """The status that a cost and a valid bound justify. An infinite bound proves infeasibility."""
    if cost is None:
        return "infeasible" if lower_bound == math.inf else "unknown"
    gap = relative_gap(cost, lower_bound)
    return "optimal" if gap is not None and gap <= PROOF_TOLERANCE else "feasible"


def describe_status(status: Status, gap: float | None) -> str:
    """The status in a planner's words. The gap is rounded up, so that it never flatters.

    >>> describe_status("feasible", 0.01111)
    'within 1.2 % of optimal'
    """
    if status != "feasible":
        words = {"optimal": "proved optimal", "infeasible": "no valid design exists"}
        return words.get(status, "no design found")
    if gap is None:
        return "best found, not proved"
    decimals = 1 if gap >= 0.001 else 2
    percent = math.ceil(round(gap * 100 * 10**decimals, 9)) / 10**decimals
    return f"within {percent:.{decimals}f} % of optimal"


@dataclass(frozen=True)
class Result:
    """The best design found, its price, and how much is proved about it.

    `lower_bound` holds for the whole problem, and is None where the method has none. `message`
    is for the user: why there is no design, say. `statistics` counts the method's work.
    """

    status: Status
    variant: Variant
    design: Design | None = None
    evaluation: Evaluation | None = None
    lower_bound: float | None = None
    seconds: float = 0.0
    method: str = ""
    message: str = ""
    statistics: Mapping[str, float] = field(default_factory=dict, hash=False)

    @property
    def cost(self) -> float | None:
        return None if self.evaluation is None else self.evaluation.cost

    @property
    def gap(self) -> float | None:
        return relative_gap(self.cost, self.lower_bound)

    @property
    def verdict(self) -> str:
        """Such as "proved optimal" or "within 1.2 % of optimal"."""
        return describe_status(self.status, self.gap)
