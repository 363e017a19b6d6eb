"""Pinned scenarios side by side, and sweeps."""

import streamlit as st

from ringstar.ui.scenarios import pin_controls, scenarios_panel
from ringstar.ui.share import share_button
from ringstar.ui.sidebar import sidebar
from ringstar.ui.sweep_panel import sweep_panel
from ringstar.ui.text import heading
from ringstar.ui.widgets import undo_buttons, view_tabs

sidebar()
with heading("Compare", "What changes from one plan to another?"):
    undo_buttons()
    share_button("scenarios")
with st.container(horizontal=True, vertical_alignment="center"):
    view = view_tabs({"scenarios": "Scenarios", "sweep": "Sweep"}, "compare-view")
    if view == "scenarios":
        pin_controls()
if view == "scenarios":
    scenarios_panel()
else:
    sweep_panel()
