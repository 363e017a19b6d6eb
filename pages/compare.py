"""Pinned scenarios side by side, and sweeps."""

import streamlit as st

from ringstar.ui.scenarios import pin_controls, scenarios_panel
from ringstar.ui.share import share_button
from ringstar.ui.sidebar import sidebar
from ringstar.ui.sweep_panel import sweep_panel
from ringstar.ui.text import heading
from ringstar.ui.widgets import undo_buttons

sidebar()
with heading("Compare", "What changes from one plan to another?"):
    undo_buttons()
    share_button("scenarios")
with st.container(horizontal=True, vertical_alignment="center"):
    view = st.segmented_control(
        "View",
        ["Scenarios", "Sweep"],
        default="Scenarios",
        required=True,
        key="compare-view",
        persist_state="session",
        label_visibility="collapsed",
    )
    if view == "Scenarios":
        pin_controls()
if view == "Scenarios":
    scenarios_panel()
else:
    sweep_panel()
