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
    from ringstar.analysis.compare import compare
    from ringstar.formats import generate, read
    from ringstar.formats.exports import export
    from ringstar.formats.origins import sample
    from ringstar.formats.project import Project, Scenario, Settings
    from ringstar.formats.project_file import load_project, save_project
    from ringstar.plots import plot
    from ringstar.plots.report import html_report
    from ringstar.sweeps import sweep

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
    "Project",
    "Resilient",
    "Result",
    "Scenario",
    "Settings",
    "Survivable",
    "compare",
    "cost_curve",
    "evaluate",
    "export",
    "generate",
    "html_report",
    "load_project",
    "plot",
    "read",
    "sample",
    "save_project",
    "solve",
    "sweep",
]

# Imported on first use, so that `import ringstar` waits for NumPy and nothing else.
_LAZY = {
    "analysis.compare": ("compare",),
    "formats": ("generate", "read"),
    "formats.exports": ("export",),
    "formats.origins": ("sample",),
    "formats.project": ("Project", "Scenario", "Settings"),
    "formats.project_file": ("load_project", "save_project"),
    "plots": ("plot",),
    "plots.report": ("html_report",),
    "sweeps": ("sweep",),
}


def __getattr__(name: str) -> Any:
    for module, names in _LAZY.items():
        if name in names:
            return getattr(importlib.import_module(f"{__name__}.{module}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
