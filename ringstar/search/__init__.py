"""Compiled local search for every variant, and exact enumeration of small rings."""

from ringstar.search.heuristic import Search, is_compiled, solve_heuristically, warm_up
from ringstar.search.small_rings import best_small_ring

__all__ = ["Search", "best_small_ring", "is_compiled", "solve_heuristically", "warm_up"]
