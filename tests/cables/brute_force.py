"""Both problems by enumeration, sharing nothing with the product but its data types."""

import itertools
import math
from collections import Counter

import networkx as nx
import numpy as np

from ringstar.cables import Cable, CableNetwork, Client, Node, RingProblem, RouteProblem


def cheapest_rings(problem):
    """The least cost over all choices of cycles and all assignments to them, or None."""
    cables = {frozenset((c.start, c.end)): c for c in problem.network.cables}
    graph = nx.Graph(map(tuple, cables))
    cycles = [cycle for cycle in nx.simple_cycles(graph) if problem.depot in cycle]
    edges = [[frozenset(pair) for pair in itertools.pairwise([*c, c[0]])] for c in cycles]
    offers = [
        [
            min((cost for n, cost in client.access.items() if n in on_ring), default=math.inf)
            for client in problem.clients
        ]
        for on_ring in (set(cycle) - {problem.depot} for cycle in cycles)
    ]
    best = math.inf
    for count in range(1, problem.rings + 1):
        for chosen in itertools.combinations_with_replacement(range(len(cycles)), count):
            used = Counter(edge for cycle in chosen for edge in edges[cycle])
            length = sum(cables[edge].length * n for edge, n in used.items())
            if length >= best or any(n > cables[edge].fibres for edge, n in used.items()):
                continue
            for rings in itertools.product(range(count), repeat=len(problem.clients)):
                loads = np.bincount(rings, [client.demand for client in problem.clients])
                if loads.max() <= problem.capacity + 1e-9:
                    access = sum(offers[chosen[ring]][i] for i, ring in enumerate(rings))
                    best = min(best, length + access)
    return None if best == math.inf else best


def regrets(problem):
    """The greatest regret of every path within the budget."""
    arcs = {}
    for cable in problem.network.cables:
        arcs[cable.start, cable.end] = cable
        if not cable.one_way:
            arcs[cable.end, cable.start] = cable
    graph = nx.DiGraph(list(arcs))
    graph.add_nodes_from([problem.origin, problem.destination])
    paths = {
        tuple(path): set(itertools.pairwise(path))
        for path in nx.all_simple_paths(graph, problem.origin, problem.destination)
        if sum(arcs[hop].resource for hop in itertools.pairwise(path)) <= problem.budget + 1e-9
    }
    return {
        path: max(
            sum(arcs[hop].highest for hop in own - other) - sum(arcs[h].length for h in other - own)
            for other in paths.values()
        )
        for path, own in paths.items()
    }


def awkward_rings(seed):
    """Scarce fibres, free cables, fractions, bridges and access at the depot, mixed by `seed`."""
    rng = np.random.default_rng(seed)
    names = [f"n{i}" for i in range(rng.integers(5, 8))]
    pairs = list(itertools.combinations(names, 2))
    unit, longest = rng.choice([1, 1, 0.37, 0.001]), rng.choice([3, 30])
    cables = [
        Cable(*pairs[i], unit * rng.integers(longest), int(rng.choice([0, 1, 1, 1, 1, 2, 2, 3])))
        for i in rng.permutation(len(pairs))[: len(names) + 5]
    ]
    clients = [
        Client(
            f"c{i}",
            rng.integers(0, 7) / 10,
            {str(n): unit * rng.integers(12) for n in rng.choice(names, rng.integers(2, 4))},
        )
        for i in range(rng.integers(2, 6))
    ]
    depot = Counter(end for c in cables for end in (c.start, c.end)).most_common()[0][0]
    network = CableNetwork([Node(name) for name in names], cables)
    return RingProblem(network, depot, clients, int(rng.integers(2, 4)), rng.integers(6, 10) / 10)


def awkward_route(seed):
    """Cycles, free arcs, fractions, and budgets from too small to unlimited, mixed by `seed`."""
    rng = np.random.default_rng(seed)
    grid = nx.grid_2d_graph(3, int(rng.integers(3, 5)))
    grid.add_edges_from([((0, 1), (1, 0)), ((1, 1), (2, 2))])
    unit, share = rng.choice([1, 1, 0.37]), rng.choice([1, 1, 0.1, 0])
    cables = []
    for a, b in grid.edges:
        for ends in [[(a, b)], [(a, b), (b, a)], [(a, b), (b, a)]][rng.integers(3)]:
            low, extra = unit * rng.integers(0, 20, 2)
            resource = share * rng.integers(8)
            cables.append(Cable(*map(str, ends), low, 1, low + extra, resource, one_way=True))
    budget = math.inf if rng.random() < 0.2 else share * rng.integers(8, 35)
    return RouteProblem(CableNetwork.of(cables), str(min(grid)), str(max(grid)), budget)
