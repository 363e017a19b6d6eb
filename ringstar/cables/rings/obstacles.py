"""Reasons, plain to see, why no rings can serve a network."""

import math

from ringstar.cables.network import allowance
from ringstar.cables.rings.problem import RingProblem


def evident_obstacle(problem: RingProblem) -> str:
    """A sentence that proves the problem infeasible, or an empty one."""
    capacity, depot = allowance(problem.capacity), problem.depot
    for client in problem.clients:
        nodes = client.access.keys() - {depot}
        if client.demand > capacity:
            return (
                f"Client {client.name!r} needs {client.demand:g}, "
                f"but a ring carries only {problem.capacity:g}."
            )
        if not nodes:
            return f"Client {client.name!r} has no access node other than the depot."
        if not nodes & problem.nodes_on_rings:
            return (
                f"No ring can reach client {client.name!r}: every way from the depot to "
                f"{' or '.join(map(repr, sorted(nodes)[:3]))} passes a bridge, that is, one cable "
                "or node that the way back would need too, or a cable with no fibres."
            )
    by_demand = math.ceil(problem.demand / capacity) if problem.demand else 1
    large = sum(2 * client.demand > capacity for client in problem.clients)
    if by_demand > problem.rings:
        return (
            f"The total demand is {problem.demand:g}, but at most "
            f"{problem.rings} × {problem.capacity:g} can be carried. Add a ring, or capacity."
        )
    if large > problem.rings:
        return f"{large} clients each need over half of a ring's capacity, and so a ring each."
    needed = max(by_demand, large)
    at_depot = [c.fibres for c in problem.network.cables if depot in (c.start, c.end)]
    # A ring leaves by one cable and returns by another.
    possible = min(sum(at_depot) // 2, sum(at_depot) - max(at_depot))
    if possible < needed:
        return (
            f"The demand needs {needed} rings, "
            f"but the fibres at the depot let only {possible} leave and return."
        )
    return ""
