"""The row of views at the top of a page."""

from collections.abc import Sequence

import streamlit as st


def view_switch(key: str, views: Sequence[str]) -> str:
    """The view chosen, which outlasts a visit to another page. Only that one needs to be drawn."""
    return st.segmented_control(
        "View",
        views,
        default=views[0],
        required=True,
        key=key,
        persist_state="session",
        label_visibility="collapsed",
    )
