"""Problems on a network whose links exist only where a cable runs."""

from ringstar.cables.files.reading import read_rings, read_route
from ringstar.cables.generators import generate_rings, generate_route
from ringstar.cables.network import Cable, CableNetwork, Node
from ringstar.cables.rings.problem import Client, Ring, RingProblem, evaluate_rings
from ringstar.cables.rings.solve import solve_rings
from ringstar.cables.route.problem import RouteProblem, evaluate_route
from ringstar.cables.route.solve import solve_route

__all__ = [
    "Cable",
    "CableNetwork",
    "Client",
    "Node",
    "Ring",
    "RingProblem",
    "RouteProblem",
    "evaluate_rings",
    "evaluate_route",
    "generate_rings",
    "generate_route",
    "read_rings",
    "read_route",
    "solve_rings",
    "solve_route",
]
