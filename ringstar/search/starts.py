"""Rings to start from."""

import numpy as np

from ringstar.model.arrays import Ints
from ringstar.search.workspace import Workspace


def obey_hub_rules(
    workspace: Workspace, ring: Ints, random: np.random.Generator
) -> tuple[Ints, int] | None:
    """Hubs close to `ring` that obey the rules on which and how many, or None if none do.

    Also counts the leading hubs that come from `ring`, in its order. The depot is among those.
    """
    net, sites = workspace.net, workspace.sites
    required, uncertain = sites["required"], sites["uncertain"]
    if net.depot not in ring:
        ring = np.append(net.depot, ring)
    ring = np.roll(ring, -int(np.argmax(ring == net.depot)))
    given = np.zeros(len(sites), dtype=np.bool_)
    given[ring] = True
    order = random.permutation(np.flatnonzero(~sites["forbidden"]))
    wanted = min(net.max_hubs, max(3, int((given | required)[order].sum())))
    # Where too few may be hubs to outlast the failures, only certain ones make a ring.
    for preference in (~given, uncertain):
        order = order[np.lexsort((preference[order], ~required[order]))]
        sizes = np.arange(1, len(order) + 1)
        valid = sizes >= 3 + np.minimum(net.failures, uncertain[order].cumsum())
        sizes = sizes[valid & (sizes >= required.sum()) & (sizes <= net.max_hubs)]
        if len(sizes):
            hubs = order[: sizes[np.abs(sizes - wanted).argmin()]]
            kept = ring[np.isin(ring, hubs)]
            return np.concatenate([kept, hubs[~given[hubs]]]), len(kept)
    return None
