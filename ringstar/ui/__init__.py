"""Widgets and state that the pages share: the only Streamlit imports in the package."""

from pathlib import Path

STATIC = Path(__file__).parent / "static"
