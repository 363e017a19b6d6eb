"""The methods of the papers, as printed but for their misprints (docs/published-methods.md).

Numbers of equations, sections and algorithms refer to J. Khamphousone, Two variants of the Ring
Star Problem, PhD thesis, Université PSL (2023). "Truong" is A. T. M. Truong, S. Toubaline and
A. Rossi, Survivable Ring Star Problem under the failure of two hubs (abstract).
"""

from ringstar.published.export import write_model
from ringstar.published.methods import solve_benders, solve_ilp

__all__ = ["solve_benders", "solve_ilp", "write_model"]
