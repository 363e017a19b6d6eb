"""Pinned scenarios side by side, and sweeps."""

import streamlit as st

from ringstar.ui.scenarios import scenarios_panel
from ringstar.ui.share import share_button
from ringstar.ui.sidebar import sidebar
from ringstar.ui.sweep_panel import sweep_panel
from ringstar.ui.text import heading
from ringstar.ui.widgets import undo_buttons

sidebar()
with heading("Compare", "What changes between plans?"):
    view = st.segmented_control(
        "View",
        ["Scenarios", "Sweep"],
        default="Scenarios",
        required=True,
        key="compare-view",
        persist_state="session",
        label_visibility="collapsed",
    )
    undo_buttons()
    share_button("scenarios")
if view == "Sweep":
    sweep_panel()
else:
    scenarios_panel()
