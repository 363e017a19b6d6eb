"""Optima by listing every design. Shares nothing with the solvers or the evaluator."""

import itertools
import math


def rings(instance, failures):
    """Every permitted ring, as site indices, once in one direction."""
    names = instance.names
    depot = names.index(instance.depot)
    others = [i for i, name in enumerate(names) if i != depot and name not in instance.forbidden]
    for size in range(2, min(len(others), (instance.max_hubs or len(names)) - 1) + 1):
        for chosen in itertools.combinations(others, size):
            hubs = {names[i] for i in (depot, *chosen)}
            fragile = len(hubs & instance.uncertain)
            if instance.required <= hubs and len(hubs) - min(failures, fragile) >= 3:
                for order in itertools.permutations(chosen):
                    if order[0] < order[-1]:
                        yield (depot, *order)


def bridges(ring, fragile, failures):
    """The new neighbours that arise when up to `failures` fragile hubs are taken out."""
    needed = set()
    for count in range(1, failures + 1):
        for down in itertools.combinations([hub for hub in ring if fragile[hub]], count):
            needed |= edges([hub for hub in ring if hub not in down])
    return needed - edges(ring)


def edges(ring):
    return {tuple(sorted((ring[i - 1], ring[i]))) for i in range(len(ring))}


def star_options(ring, fragile, links):
    safe = [(hub,) for hub in ring if not fragile[hub]]
    return safe + list(itertools.combinations([hub for hub in ring if fragile[hub]], links))


def _skeletons(instance, failures):
    """Each buildable ring with its terminals, its cost with openings, and its bridges' cost."""
    ring_cost = instance.ring_costs.tolist()
    fragile = [name in instance.uncertain for name in instance.names]
    for ring in rings(instance, failures):
        base = sum(ring_cost[a][b] for a, b in edges(ring))
        base += sum(instance.opening_cost[hub] for hub in ring)
        spare = sum(ring_cost[a][b] for a, b in bridges(ring, fragile, failures))
        if base + spare < math.inf:
            yield ring, [i for i in range(len(fragile)) if i not in ring], base, spare


def resilient_lines(instance):
    """The (build cost, repair rate) of every valid resilient design."""
    ring_cost, star_cost = instance.ring_costs.tolist(), instance.star_costs.tolist()
    fragile = [name in instance.uncertain for name in instance.names]
    lines = set()
    for ring, terminals, base, _ in _skeletons(instance, 1):
        for homes in itertools.product(ring, repeat=len(terminals)):
            build = base + sum(star_cost[t][hub] for t, hub in zip(terminals, homes, strict=True))
            worst = 0
            for place, hub in enumerate(ring):
                if fragile[hub]:
                    repair = ring_cost[ring[place - 1]][ring[(place + 1) % len(ring)]]
                    for terminal, home in zip(terminals, homes, strict=True):
                        if home == hub:
                            repair += min(star_cost[terminal][h] for h in ring if h != hub)
                    worst = max(worst, repair)
            if build + worst < math.inf:
                lines.add((build, worst * instance.repair_factor))
    return lines


def optimum(instance, variant):
    """The least cost of any design, or None if there is none."""
    if variant.name == "resilient":
        lines = resilient_lines(instance)
        return min((build + variant.downtime * rate for build, rate in lines), default=None)
    star_cost = instance.star_costs.tolist()
    fragile = [name in instance.uncertain for name in instance.names]
    best = math.inf
    for ring, terminals, base, spare in _skeletons(instance, variant.failures):
        options = star_options(ring, fragile, variant.failures + 1)
        stars = sum(min(sum(star_cost[t][h] for h in hubs) for hubs in options) for t in terminals)
        best = min(best, base + instance.backup_factor * spare + stars)
    return best if best < math.inf else None
