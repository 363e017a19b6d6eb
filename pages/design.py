"""Design a network, see it, and ask what if."""

import streamlit as st

from ringstar.model import Result
from ringstar.plots.theme import amount
from ringstar.ui import state
from ringstar.ui.chart import fill
from ringstar.ui.design_view import ABOVE, network_map, network_view, street_map_switch, summary
from ringstar.ui.failure_view import failure_view
from ringstar.ui.live import View, status, watch
from ringstar.ui.review_view import review_view
from ringstar.ui.share import share_button
from ringstar.ui.sidebar import sidebar
from ringstar.ui.site_table import site_table
from ringstar.ui.solving import DESIGN_SLOT, design_task
from ringstar.ui.text import heading
from ringstar.ui.widgets import undo_buttons


def fail_hubs(view: View) -> None:
    result = view.answer
    has_design = result is not None and result.design is not None
    with st.container():
        if has_design:
            failure_view(view.task.args[0], result.variant, result.design, above=ABOVE + 45)
        else:
            summary(result)
    status(view)


def priced_verdict(result: Result) -> str:
    return result.verdict if result.cost is None else f"{amount(result.cost)}, {result.verdict}"


def beside_table(view: View) -> None:
    network_map(view, fill(ABOVE + 55), selectable=False)
    status(view, priced_verdict)


VIEWS = {
    "Network": ("hub", network_view),
    "Fail hubs": ("power_off", fail_hubs),
    "Today's ring": ("history", review_view),
    "Edit sites": ("table_edit", beside_table),
}

project = sidebar()
with heading("Design", "The cheapest ring of hubs, with every other site linked to it."):
    undo_buttons()
    share_button()
with st.container(horizontal=True, vertical_alignment="center"):
    chosen = st.segmented_control(
        "View",
        list(VIEWS),
        default="Network",
        required=True,
        format_func=lambda name: f":material/{VIEWS[name][0]}: {name}",
        key="design-view",
        persist_state="session",
        label_visibility="collapsed",
    )
    if chosen != "Fail hubs":
        street_map_switch(project.instance)


def show(view: View) -> None:
    if view.job.answer is not None and view.job.answer.design is not None:
        state.keep_design(view.job.answer.design)
    VIEWS[chosen][1](view)


place = st.container()
if chosen == "Edit sites":
    # The table stays outside the part that redraws, so that nothing disturbs typing.
    table, place = place.columns([11, 9])
    with table:
        site_table(height=440)
with place:
    watch(DESIGN_SLOT, design_task(project), show)
