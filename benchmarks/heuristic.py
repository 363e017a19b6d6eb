"""The heuristic on large instances, and its time and memory by size: python -m benchmarks.heuristic

Results are kept in benchmarks/runs, so the same command goes on where it stopped.
"""

import argparse
import re
import sys
import time

import ringstar as rs
from benchmarks.cases import Case, forget_peak_memory, peak_megabytes, runs_file
from ringstar.formats.result_json import Json
from ringstar.jobs import Task
from ringstar.model import Control, Variant
from ringstar.search import warm_up
from ringstar.sweeps import RunStore, run_batch

VARIANTS: dict[str, Variant] = {
    "classic": rs.Classic(),
    "one failure": rs.Survivable(1),
    "two failures": rs.Survivable(2),
    "downtime 183": rs.Resilient(183),
}
SHORTEST_TOURS = {"pr1002": 259045, "pr2392": 378032}  # G. Reinelt, TSPLIB 95.
SIZES = (50, 500, 5000)


def measure(source: str | int, alpha: int, variant: Variant, control: Control) -> Json:
    """Solve a TSPLIB instance, or a generated one of the given size."""
    warm_up()
    forget_peak_memory()
    if isinstance(source, int):
        instance = rs.generate(source, seed=1, alpha=alpha)
    else:
        instance = Case(source, variant, alpha).load()
    progress: list[tuple[float, float]] = []
    began = time.monotonic()
    result = rs.solve(
        instance,
        variant,
        method="heuristic",
        time_limit=control.time_limit,
        on_progress=lambda so_far: progress.append((so_far.seconds, so_far.cost)),
    )
    return {
        "cost": result.cost,
        "hubs": len(result.design.ring),
        "iterations": result.statistics["iterations"],
        "first": progress[0][0],
        "close": next(seconds for seconds, cost in progress if cost <= 1.01 * result.cost),
        "seconds": time.monotonic() - began,
        "megabytes": peak_megabytes(),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--time-limit", type=float, default=30, help="seconds a case")
    parser.add_argument("--match", default="", help="a pattern that the row's name must hold")
    parser.add_argument("--fresh", action="store_true", help="forget earlier runs")
    arguments = parser.parse_args()
    sources = [(size, 7) for size in SIZES]
    sources += [(name, alpha) for name in SHORTEST_TOURS for alpha in (3, 7)]
    cases = {
        f"{source} | {alpha} | {label}": (source, alpha, variant)
        for source, alpha in sources
        for label, variant in VARIANTS.items()
    }
    cases = {key: case for key, case in cases.items() if re.search(arguments.match, key)}
    if any(source in SHORTEST_TOURS for source, _, _ in cases.values()):
        Case("pr1002", rs.Classic()).load()  # Stops at once if the data is missing.
    path = runs_file("large", arguments.time_limit, 1)
    if arguments.fresh:
        path.unlink(missing_ok=True)
    tasks = {k: Task(measure, *case, time_limit=arguments.time_limit) for k, case in cases.items()}
    runs = run_batch(
        tasks, RunStore(path), workers=1, on_record=lambda key, _: print(key, file=sys.stderr)
    )

    print(
        "| sites | alpha | variant | cost | hubs | over 3 × the shortest tour | iterations "
        "| first design | within 1 % of its last | finished | peak memory |\n" + "|---" * 11 + "|"
    )
    for key, (source, alpha, variant) in cases.items():
        run, excess = runs[key], ""
        if run.get("cost") is None:
            sys.exit(f"{key}: {run['message']}")
        if alpha == 3 and variant == rs.Classic():
            excess = f"{100 * (run['cost'] / (3 * SHORTEST_TOURS[str(source)]) - 1):.2f} %"
        print(
            f"| {key} | {run['cost']:,.0f} | {run['hubs']} | {excess} | {run['iterations']:,} "
            f"| {run['first']:.2f} s | {run['close']:.2f} s | {run['seconds']:.1f} s "
            f"| {run['megabytes']} MB |"
        )


if __name__ == "__main__":
    from benchmarks import heuristic  # Workers find `measure` by its module's name.

    heuristic.main()
