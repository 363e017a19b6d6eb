"""One round of the search: kick, descend, and accept or go back, while the temperature falls.

The resilient variant pays for its most loaded hub alone, which gives a descent nothing to follow
anywhere else. So the descent sees a load limit instead, and a fine for each hub above it. With the
limit at the q-th largest load and a fine of 1/q of the repair weight, that prices the mean of the
q largest loads. A round lowers q to 1, and ends on the true cost.
"""

import math

import numpy as np

from ringstar.search.compiled import kernel
from ringstar.search.descent import improve_site
from ringstar.search.kicks import kick
from ringstar.search.layouts import reprice
from ringstar.search.state import at, below, next_awake, overload, restore, save, uniform, wake
from ringstar.search.workspace import ACCEPTED, BEST, ROUND_BEST, Net

_ITERATIONS_BETWEEN_REPRICING = 256
_ITERATIONS_BETWEEN_LIMITS = 8


@kernel
def begin_round(net: Net, length: int, heat: float, smoothing: float) -> None:
    """Start `length` iterations from the present layout. The first is a descent from every site."""
    net.round_start, net.round_length = net.iteration, length
    net.heat, net.smoothing = heat, smoothing
    net.accepted_score = net.saved[ROUND_BEST].true_cost = np.inf
    net.frozen_until += 1 + net.frozen_until % 2
    net.steps = 0
    while net.queue_length:
        next_awake(net)
    _record(net)
    _set_load_limit(net, 0.0)
    for place in range(net.site_count):
        other = below(net, place + 1)
        net.chosen[place] = net.chosen[other]
        net.chosen[other] = place
    for place in range(net.site_count):
        wake(net, net.chosen[place])


@kernel
def advance(net: Net, last_iteration: int, work: int) -> None:
    """Go on until `last_iteration`, or for about `work` steps. Pausing changes no later choice."""
    net.work = 0
    while net.work < work and net.iteration < last_iteration:
        net.work += 1
        if net.queue_length:
            site = next_awake(net)
            net.steps += 1
            if net.steps < 200 * net.site_count:  # Rounding errors must not keep a descent going.
                improve_site(net, site)
        elif net.steps < 0:
            _begin_iteration(net)
        elif _thaw(net):
            continue
        else:
            _end_iteration(net)


@kernel
def _thaw(net: Net) -> bool:
    """Release the sites that the kick froze, and say whether there were any."""
    if net.frozen_until % 2:
        return False
    for site in range(net.site_count):
        if net.frozen[site] == net.frozen_until:
            wake(net, site)
    net.frozen_until += 1
    return True


@kernel
def _progress(net: Net) -> float:
    return (net.iteration - net.round_start) / net.round_length


@kernel
def _begin_iteration(net: Net) -> None:
    net.steps = 0
    done = net.iteration - net.round_start
    if done % _ITERATIONS_BETWEEN_REPRICING == 0:
        reprice(net)
    progress = _progress(net)
    if net.repair_weight > 0 and (
        progress >= net.tune[7] or done % _ITERATIONS_BETWEEN_LIMITS == 0
    ):
        _set_load_limit(net, progress)
    net.accepted_score = _score(net)
    save(net, ACCEPTED)
    centre = below(net, net.site_count)
    if net.repair_weight > 0 and uniform(net) < net.tune[8]:
        centre = _overloaded_hub(net, centre)
    net.frozen_until += 2 - net.frozen_until % 2
    kick(net, centre)
    if uniform(net) > net.tune[6]:
        net.frozen_until += 1


@kernel
def _end_iteration(net: Net) -> None:
    _record(net)
    temperature = net.heat * (1 - _progress(net))
    if _score(net) > net.accepted_score - temperature * math.log(1 - uniform(net)) + net.noise:
        restore(net, ACCEPTED)
    net.iteration += 1
    net.steps = -1
    net.work += net.site_count >> 3


@kernel
def _score(net: Net) -> float:
    """What acceptance compares: the smoothed cost, and late in a round the true one."""
    return _true_cost(net) if _progress(net) >= net.tune[7] else net.cost


@kernel
def _true_cost(net: Net) -> float:
    cost, largest = net.cost, 0.0
    if net.repair_weight > 0:
        for slot in range(net.size):
            hub = at(net, slot).member
            cost -= overload(net, hub)
            largest = max(largest, at(net, hub).load)
    return cost + net.repair_weight * largest


@kernel
def _record(net: Net) -> None:
    net.true_cost = _true_cost(net)
    if net.true_cost < net.saved[ROUND_BEST].true_cost - net.noise:
        save(net, ROUND_BEST)
        if net.true_cost < net.saved[BEST].true_cost - net.noise:
            save(net, BEST)
            net.improved_at = net.iteration


@kernel
def _overloaded_hub(net: Net, default: int) -> int:
    seen = 0
    for slot in range(net.size):
        hub = at(net, slot).member
        if at(net, hub).load >= net.load_limit:
            seen += 1
            if below(net, seen) == 0:
                default = hub
    return default


@kernel
def _set_load_limit(net: Net, progress: float) -> None:
    if net.repair_weight == 0:
        return
    largest = 0.0
    for slot in range(net.size):
        hub = at(net, slot).member
        net.cost -= overload(net, hub)
        largest = max(largest, at(net, hub).load)
    if progress >= net.tune[7]:
        net.fine = net.repair_weight
        net.load_limit = largest * (1 - net.tune[9] * uniform(net) ** 3 * (uniform(net) < 0.5))
    else:
        shared_by = max(1.5, net.smoothing * net.size) ** (
            1 - net.tune[10] * progress / net.tune[7]
        )
        net.fine = net.repair_weight / shared_by
        net.load_limit = _load_exceeded_by(net, shared_by + uniform(net) - 0.5, largest)
    for slot in range(net.size):
        net.cost += overload(net, at(net, slot).member)


@kernel
def _load_exceeded_by(net: Net, hubs: float, largest: float) -> float:
    """Bisect for a load just below that of the `hubs` most loaded hubs."""
    low, high = 0.0, largest
    for _ in range(10):
        middle, above = (low + high) / 2, 0
        for slot in range(net.size):
            above += at(net, at(net, slot).member).load > middle
        low, high = (middle, high) if above >= hubs else (low, middle)
    return low
