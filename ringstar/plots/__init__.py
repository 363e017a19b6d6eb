"""Functions from data to Plotly figures. Nothing here knows of Streamlit."""

from ringstar.plots.network import plot

__all__ = ["plot"]
