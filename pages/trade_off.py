"""Repair failures as they come, or build backups in advance?"""

import streamlit as st

from ringstar import jobs
from ringstar.analysis.curve import Curve, trace_curve
from ringstar.model import Design, Instance, Resilient, Survivable, Variant
from ringstar.plots import plot
from ringstar.plots.curve import plot_curve, shown_days
from ringstar.plots.places import places_of
from ringstar.plots.theme import amount
from ringstar.ui import state
from ringstar.ui.chart import chart, fill
from ringstar.ui.live import View, status, watch
from ringstar.ui.share import share_button
from ringstar.ui.sidebar import sidebar
from ringstar.ui.text import advice, counted, heading
from ringstar.ui.widgets import amount_input, bound, setting, undo_buttons

ABOVE = 185


def show(view: View) -> None:
    curve: Curve | None = view.answer
    if curve is None or not curve.pieces:
        status(view)
        if curve is not None and not view.job.active:
            advice(curve.advice)
        return
    downtime = min(state.project().settings.downtime, curve.max_downtime or float("inf"))
    advice(curve.advice)
    left, right = st.columns([9, 11], gap="medium")
    with left:
        status(view)
        chart(
            plot_curve(curve, downtime),
            "curve",
            height=fill(ABOVE + 150),
            description="The resilient and the survivable cost against days down a year",
        )
        bound(
            st.slider,
            "Days down a year that you expect",
            downtime,
            lambda days: state.edit_settings(downtime=days),
            max_value=float(shown_days(curve, downtime)),
            min_value=0.0,
            step=1.0 if shown_days(curve) >= 30 else shown_days(curve) / 100,
            format="%g",
            help="F: how long the hub that is dearest to repair is down.",
        )
    with right:
        designs(view.task.args[0], curve, downtime)
    with st.expander(f"The {counted(len(curve.pieces), 'design')} on the curve"):
        pieces_table(curve)


def designs(instance: Instance, curve: Curve, downtime: float) -> None:
    """The two rivals, side by side or one over the other as suits the shape of the map."""
    width, height = places_of(instance).extent
    is_wide = width > 1.15 * height
    places = [st.container(), st.container()] if is_wide else st.columns(2)
    size = fill(ABOVE + 90, 0.5, least=170) if is_wide else fill(ABOVE + 90)
    cost, rival = curve.cost_at(downtime), curve.survivable_cost
    with places[0]:
        title = f"Resilient at {amount(downtime)} days"
        design_card(
            instance, Resilient(downtime), curve.design_at(downtime), title, cost, rival, size
        )
    if curve.survivable.design is not None and rival is not None:
        with places[1]:
            design = curve.survivable.design
            design_card(instance, Survivable(1), design, "Survivable", rival, cost, size)


def design_card(
    instance: Instance,
    variant: Variant,
    design: Design,
    title: str,
    cost: float,
    rival_cost: float | None,
    height: str,
) -> None:
    line = f"**{title}** · {amount(cost)}"
    if rival_cost is not None and cost < rival_cost:
        line += f" :green-badge[:material/check: saves {amount(rival_cost - cost)}]"
    with st.container(gap=None, key=f"card-{variant.name}"):
        st.markdown(line)
        figure = plot(instance, design, variant, labels=False).update_layout(showlegend=False)
        chart(figure, variant.name, height=height, description=f"Map: {title}")


def pieces_table(curve: Curve) -> None:
    rows = [
        {
            "From, days": amount(piece.start),
            "Cost to build": amount(piece.build_cost),
            "Repairs a day": amount(piece.repair_rate),
            "Hubs": len(piece.design.ring),
            "Ring": ", ".join(piece.design.ring),
        }
        for piece in curve.pieces
    ]
    st.dataframe(rows, hide_index=True)


project = sidebar(variant=False)
with st.sidebar:
    setting(
        amount_input,
        "Longest downtime to consider",
        "max_downtime",
        value=None,
        min_value=1.0,
        step=30.0,
        placeholder="No limit",
        help="In days. A shorter curve is proved sooner.",
    )
with heading("Trade-off", "Repair failures as they come, or build backups in advance?"):
    undo_buttons()
    share_button("curve")
settings = project.settings
task = jobs.Task(
    trace_curve,
    project.instance,
    settings.max_downtime,
    settings.method,
    time_limit=settings.time_limit,
    seed=settings.seed,
)
watch("curve", task, show)
