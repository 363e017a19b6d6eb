"""Several rings on the random networks of Fouilhoux and Questel: python -m benchmarks.rings

A class is clients,other nodes,rings. The methods are auto, heuristic and published.
"""

from benchmarks.cable_runs import Run, parse_flags, print_table, timed
from ringstar.cables import generate_rings, solve_rings

CLASSES = ("10,40,3", "10,40,5", "15,40,4", "15,40,5", "42,136,3")


def run(kind: str, method: str, time_limit: float, seed: int) -> Run:
    problem = generate_rings(*map(int, kind.split(",")), seed=seed)
    return timed(solve_rings, "cost", problem, method=method, time_limit=time_limit)


if __name__ == "__main__":
    print_table(
        parse_flags(__doc__, CLASSES, ("auto", "heuristic", "published"), instances=20), run
    )
