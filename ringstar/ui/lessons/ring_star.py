"""Lesson 1: the ring shrinks as it gets dearer."""

import streamlit as st

from ringstar.model import Classic
from ringstar.plots.lessons import plot_classic, plot_ring_sizes
from ringstar.plots.theme import amount
from ringstar.ui.chart import chart, fill
from ringstar.ui.lessons import common
from ringstar.ui.live import View, status
from ringstar.ui.text import advice, figures

RATES = range(1, 10)
MODEL = r"""
Let $y_{ii} = 1$ if site $i$ is a hub, $y_{ij} = 1$ if it is attached to hub $j$, and $x_{ij} = 1$
if edge $ij$ is on the ring. Site 1 is the depot. For a length $l_{ij}$, a ring edge costs
$r_{ij} = \lceil \alpha\, l_{ij} \rceil$ and a star link
$s_{ij} = \lceil (10 - \alpha)\, l_{ij} \rceil$.

$$
\begin{aligned}
\min\ & \textstyle\sum_{i<j} r_{ij} x_{ij} + \sum_{i \ne j} s_{ij} y_{ij} \\
& \textstyle\sum_j x_{ij} = 2 y_{ii} && \text{a hub has two ring edges} \\
& \textstyle\sum_j y_{ij} = 1 && \text{a site is a hub or has one} \\
& y_{ij} \le y_{jj},\quad y_{11} = 1 && \text{links end at hubs; the depot is one} \\
& x(\delta(S)) \ge 2 \textstyle\sum_{j \in S} y_{ij}
&& \text{two edges leave any set } S \not\ni 1 \text{ that serves a site}
\end{aligned}
$$
"""


def show() -> None:
    advice(
        "Some sites become hubs on one ring, and every other site links to a hub. "
        "Make the ring dearer, and watch it shrink."
    )
    instance = common.sites("ring-star", 10, 25, 50, seed=1)
    priced = [instance.replace(ring_rate=rate, star_rate=10 - rate) for rate in RATES]
    task = common.series_task([(each, Classic()) for each in priced])
    common.when_answered("learn-ring-star", task, _draw)
    common.folded_model(MODEL, common.LABBE, f"{common.THESIS}, section 2.3")


def _draw(view: View) -> None:
    left, right = st.columns([13, 7], gap="medium")
    with right:
        status(view)
        rate = common.ring_rate("ring-star", 6, RATES)
    results = dict(zip(RATES, view.answer.results, strict=True))
    result, (instance, _) = results[rate], view.task.args[0][RATES.index(rate)]
    with left:
        figure = plot_classic(instance, result.design, labels=False)
        chart(figure, "ring-star", height=common.PICTURE, description="The cheapest ring-star")
    if result.design is None:
        return
    with right:
        figures(
            {
                "Hubs": f"{len(result.design.ring)} of {len(instance)} sites",
                "Cost of the ring": amount(result.evaluation.ring_cost),
                "Cost of the stars": amount(result.evaluation.star_cost),
            }
        )
        hubs = {each: len(found.design.ring) for each, found in results.items() if found.design}
        height = fill(common.ABOVE + 255, least=150)
        chart(plot_ring_sizes(hubs, rate), "hubs", height=height, description="Hubs at each ratio")
