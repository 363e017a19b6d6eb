"""Many solves at once: grids of what-ifs, run on worker processes or a cluster, and resumable."""

from ringstar.sweeps.batch import run_batch
from ringstar.sweeps.store import RunStore
from ringstar.sweeps.study import sweep

__all__ = ["RunStore", "run_batch", "sweep"]
