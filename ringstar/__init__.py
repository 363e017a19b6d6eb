"""Design ring-star networks that keep working when a hub fails."""

import importlib
from typing import TYPE_CHECKING, Any

from ringstar.analysis.curve import Curve, cost_curve
from ringstar.model import (
    Classic,
    Design,
    Evaluation,
    InputError,
    InputWarning,
    Instance,
    InvalidDesignError,
    Resilient,
    Result,
    Survivable,
    evaluate,
)
from ringstar.solve import solve

if TYPE_CHECKING:
    from ringstar.formats import generate, read
    from ringstar.plots import plot

__version__ = "0.1.0"
__all__ = [
    "Classic",
    "Curve",
    "Design",
    "Evaluation",
    "InputError",
    "InputWarning",
    "Instance",
    "InvalidDesignError",
    "Resilient",
    "Result",
    "Survivable",
    "cost_curve",
    "evaluate",
    "generate",
    "plot",
    "read",
    "solve",
]

# Imported on first use, so that `import ringstar` waits for NumPy and nothing else.
_LAZY = {
    "formats": ("generate", "read"),
    "plots": ("plot",),
}


def __getattr__(name: str) -> Any:
    for module, names in _LAZY.items():
        if name in names:
            return getattr(importlib.import_module(f"{__name__}.{module}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
