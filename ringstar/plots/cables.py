"""What every map of a cable network starts from."""

from functools import lru_cache

import numpy as np
import plotly.graph_objects as go

from ringstar.cables.network import CableNetwork
from ringstar.plots import theme
from ringstar.plots.canvas import Canvas, LinkStyle, SiteStyle
from ringstar.plots.places import Places

CABLE = LinkStyle("Cable", theme.FAINT, 1.2, opacity=0.6)
NODE = SiteStyle("Node", theme.FAINT, "circle", 7)
_MOST_PLACED_BY_COST = 3000


@lru_cache(maxsize=4)
def places_of_network(network: CableNetwork) -> Places:
    """The nodes' own positions or, without those, a schematic layout."""
    names = [node.name for node in network.nodes]
    if network.coordinates is not None:
        return Places(names, network.coordinates)
    if len(names) > _MOST_PLACED_BY_COST:
        turns = np.linspace(0, 2 * np.pi, len(names), endpoint=False)
        return Places(names, np.column_stack([np.cos(turns), np.sin(turns)]))
    arcs, costs = network.arcs, np.full((len(names), len(names)), np.inf)
    lengths = np.array([cable.length for cable in network.cables])[arcs.cable]
    costs[arcs.tail, arcs.head] = costs[arcs.head, arcs.tail] = lengths
    np.fill_diagonal(costs, 0)
    return Places.from_costs(names, costs)


def cable_canvas(network: CableNetwork, places: Places, scale: float = 1.0) -> Canvas:
    """A canvas with every cable drawn faintly, once."""
    canvas = Canvas(places, scale=scale)
    canvas.links(sorted({tuple(sorted((c.start, c.end))) for c in network.cables}), CABLE)
    return canvas


def finished(canvas: Canvas) -> go.Figure:
    """The map, with room for a name at either side: such networks are often wider than high."""
    points, margin = canvas.places.points[:, 0], 0.13 * (canvas.places.extent.max() or 1.0)
    return canvas.figure(xaxis_range=[points.min() - margin, points.max() + margin])
