"""What the lessons share: their sites, their solves and their folded models."""

from collections.abc import Callable, Sequence
from typing import Any

import streamlit as st

from ringstar import jobs
from ringstar.analysis.classroom import solve_series
from ringstar.formats import generate
from ringstar.model import Instance, Variant
from ringstar.ui.chart import fill
from ringstar.ui.live import View, status, watch

ABOVE = 255
PICTURE = fill(ABOVE)
THESIS = (
    "J. Khamphousone, [*Two variants of the Ring Star Problem*]"
    "(https://theses.hal.science/tel-04319443v1), PhD thesis, Université PSL (2023)"
)
TRUONG = (
    "A. T. M. Truong, S. Toubaline and A. Rossi, "
    "*Survivable Ring Star Problem under the failure of two hubs* (abstract)"
)
LABBE = (
    "M. Labbé, G. Laporte, I. Rodríguez Martín and J. J. Salazar González, *The Ring Star "
    "Problem: polyhedral analysis and exact algorithm*, Networks 43 (2004), 177–189"
)


def sites(lesson: str, fewest: int, usual: int, most: int, seed: int, **options: Any) -> Instance:
    """Random sites, with the sidebar's controls for how many and which."""
    with st.sidebar:
        count = st.slider(
            "Sites", fewest, most, usual, key=f"{lesson}-sites", persist_state="session"
        )
        seed = st.number_input(
            "Map number",
            0,
            9999,
            seed,
            key=f"{lesson}-map",
            persist_state="session",
            help="Each number scatters the sites anew, the same way for the whole class.",
        )
    return generate(count, seed, rounding="ceil", **options)


def ring_rate(lesson: str, usual: int, rates: Sequence[int] = range(1, 10)) -> int:
    return st.select_slider(
        "Ring cost : star cost",
        rates,
        usual,
        format_func=lambda rate: f"{rate}:{10 - rate}",
        key=f"{lesson}-rate",
        persist_state="session",
        help="What a unit of length costs on the ring, and as a star link: α and 10 − α.",
    )


def series_task(problems: Sequence[tuple[Instance, Variant]]) -> jobs.Task:
    return jobs.Task(solve_series, tuple(problems))


def when_answered(slot: str, task: jobs.Task | None, draw: Callable[[View], None]) -> None:
    """Keep `draw` up to date. It places the job's status itself, once there is an answer."""
    watch(slot, task, lambda view: status(view) if view.answer is None else draw(view))


def folded_model(markdown: str, *sources: str) -> None:
    with st.expander("The model", icon=":material/function:"):
        st.markdown(markdown)
        st.caption("  \n".join(f"{source}." for source in sources))
