"""Widgets and state that the pages share: the only Streamlit imports in the package."""

from pathlib import Path

import streamlit as st
from streamlit.runtime.pages_manager import PagesManager

STATIC = Path(__file__).parent / "static"
SESSION_KEY = "ringstar"

# Until someone has opened the first page, Streamlit would run a linked page without app.py.
PagesManager.uses_pages_directory = False


def enter_through_app() -> None:
    """Start again from app.py, if this page was run before the setting above took hold."""
    if SESSION_KEY not in st.session_state and "restarted" not in st.session_state:
        st.session_state["restarted"] = True
        st.rerun()
