"""`ringstar curve`"""

from typing import Annotated

from rich.console import RenderableType
from typer import Option

from ringstar.analysis.curve import Curve, trace_curve
from ringstar.cli.display import counted, problem_title
from ringstar.cli.options import Method, Output, RunFlags, Sites, given
from ringstar.cli.terminal import facts, number, table, text, watch
from ringstar.formats.result_json import curve_json


def command(
    sites: Sites,
    limits: RunFlags,
    output: Output,
    max_downtime: Annotated[
        float | None, Option(metavar="DAYS", help="End the curve here. Unbounded by default.")
    ] = None,
    method: Method = None,
) -> None:
    """Compare resilient with survivable at every downtime."""
    project = sites.load()
    settings = project.settings.replace(**given(max_downtime=max_downtime, method=method))
    curve = watch(
        lambda control: trace_curve(
            project.instance, settings.max_downtime, settings.method, control=control
        ),
        limits.control(settings, settings.method),
        _state,
    )
    title = f"{problem_title(project.instance)}\n{_state(curve)} ({curve.seconds:.1f} s)"
    advice = text(curve.advice, "bold")
    output.finish(curve_json(curve), title, *_details(curve), advice, found=bool(curve.pieces))


def _state(curve: Curve) -> str:
    return f"{counted(len(curve.pieces), 'piece')}, {curve.verdict}"


def _details(curve: Curve) -> list[RenderableType]:
    if not curve.pieces:
        return []
    headings = ["From day", "Build cost", "Repairs a day", "Hubs", "Cost then", "At least"]
    rows = [
        [
            piece.start,
            piece.build_cost,
            piece.repair_rate,
            len(piece.design.ring),
            piece.cost_at(piece.start),
            curve.lower_bound_at(piece.start),
        ]
        for piece in curve.pieces
    ]
    shown = slice(-1 if curve.exact or not curve.floor else None)
    outcome = {
        "Survivable": f"{number(curve.survivable_cost)}, {curve.survivable.verdict}",
        "Break-even": "none" if curve.break_even is None else counted(curve.break_even, "day"),
    }
    return [table(headings[shown], [row[shown] for row in rows]), facts(outcome)]
