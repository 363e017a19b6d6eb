"""The published methods beside ours, and beside their papers: python -m benchmarks.published

compare    auto, cbc, ilp and benders on the survivable class II cases of 20 to 40 sites
table-2.2  the thesis's growing sets of uncertain sites, by auto and ilp
table-2.4  the thesis's five 20-site rows, by ilp and benders
cases      every recorded small optimum that ilp and benders can take

All but the last need RINGSTAR_DATA. With --resume FILE, finished runs are kept and not repeated.
"""

import argparse
import json
import os
import statistics
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import ringstar as rs
from ringstar.model import Variant
from tests.support import case_instance, case_optima, load_cases

Run = dict[str, Any]

# Khamphousone (2023). Table 2.2: by sites and last uncertain site, the printed bounds.
TABLE_2_2 = {
    (30, 1): (6912, 6912),
    (30, 8): (7545, 7545),
    (30, 15): (8335, 8335),
    (30, 23): (8800, 8800),
    (30, 30): (13535, 14247),
    (60, 1): (9906, 9906),
    (60, 15): (9920, 9920),
    (60, 30): (10862, 10862),
    (60, 45): (13980, 13980),
    (60, 60): (18626, 23229),
}
TABLE_2_4 = {1: 10200, 2: 9748, 3: 10626, 4: 8973, 5: 10636}
COUNTERS = ("nodes", "subtour_rows", "optimality_cuts", "subproblem_seconds")


class Runner:
    """Solves one case at a time on one core, remembering the runs in a file if given one."""

    def __init__(self, time_limit: float, path: Path | None) -> None:
        self.time_limit, self.path = time_limit, path
        lines = path.read_text().splitlines() if path and path.exists() else []
        self.runs = {run["key"]: run for run in map(json.loads, lines)}

    def __call__(self, instance: rs.Instance, variant: Variant, method: str, **options: Any) -> Run:
        key = f"{instance.fingerprint[:16]} {variant} {method} {options} {self.time_limit:g}"
        if key not in self.runs:
            limit = self.time_limit
            result = rs.solve(
                instance, variant, method=method, time_limit=limit, threads=1, **options
            )
            proved = result.status in ("optimal", "infeasible")
            self.runs[key] = {
                **result.statistics,
                "key": key,
                "proved": proved,
                "cost": result.cost,
                "bound": result.lower_bound,
                "gap": result.gap,
                "seconds": min(result.seconds, limit) if proved else limit,
            }
            if self.path:
                with self.path.open("a") as file:
                    print(json.dumps(self.runs[key]), file=file)
        return self.runs[key]


def compare(solve: Runner, count: int | None) -> None:
    methods = ("auto", "cbc", "ilp", "benders")
    print_head("case", "best cost", *methods, "better published ÷ auto")
    ratios = []
    for sites, number in [(n, k) for k in range(1, 6) for n in (20, 30, 40)][:count]:
        runs = [solve(class2(sites, number), rs.Survivable(1), method) for method in methods]
        best = min(run["cost"] for run in runs if run["cost"] is not None)
        if any((run["bound"] or 0) > best * (1 + 1e-6) for run in runs):
            sys.exit(f"class2_{sites}_{number}: one method's bound is above another's design.")
        ratios.append(min(run["seconds"] for run in runs[2:]) / runs[0]["seconds"])
        print_row(f"class2_{sites}_{number}", best, *map(outcome, runs), f"{ratios[-1]:,.0f}")
    print(
        f"\nGeometric mean: auto is {statistics.geometric_mean(ratios):,.0f} times faster, "
        f"counting a time-out as {solve.time_limit:g} s."
    )


def table_2_2(solve: Runner, count: int | None) -> None:
    print_head("case", "uncertain", "thesis", "auto", "in", "ilp", "in")
    for (sites, last), printed in list(TABLE_2_2.items())[:count]:
        instance = class2(sites, 1, uncertain=[str(site) for site in range(2, last + 1)])
        runs = [solve(instance, rs.Survivable(1), method) for method in ("auto", "ilp")]
        cells = [cell for run in runs for cell in (run["cost"], outcome(run))]
        bounds = " to ".join(f"{bound:,}" for bound in dict.fromkeys(printed))
        print_row(f"class2_{sites}_1", f"2 to {last}" if last > 1 else "none", bounds, *cells)


def table_2_4(solve: Runner, count: int | None) -> None:
    methods = {
        "ilp": ("ilp", {}),
        "benders": ("benders", {}),
        "benders, multi-cut": ("benders", {"multi_cut": True}),
    }
    print_head("case", "thesis", "method", "cost", "in", *(c.replace("_", " ") for c in COUNTERS))
    for number, printed in list(TABLE_2_4.items())[:count]:
        for name, (method, options) in methods.items():
            run = solve(class2(20, number), rs.Survivable(1), method, **options)
            counters = (run.get(counter) for counter in COUNTERS)
            print_row(f"class2_20_{number}", printed, name, run["cost"], outcome(run), *counters)


def cases(solve: Runner, count: int | None) -> None:
    problems = [
        (case_instance(case), variant, optimum)
        for case in load_cases("ring_star")[:count]
        for variant, optimum in case_optima(case)
        if variant.failures <= 2
    ]
    print_head("method", "problems", "proved at the recorded optimum", "seconds in all")
    missed = 0
    for method in ("ilp", "benders"):
        runs = [(solve(instance, variant, method), best) for instance, variant, best in problems]
        right = sum(run["proved"] and agrees(run["cost"], best) for run, best in runs)
        print_row(method, len(runs), right, sum(run["seconds"] for run, _ in runs))
        missed += len(runs) - right
    if missed:
        sys.exit(f"{missed} optima were missed.")


def agrees(cost: float | None, optimum: float | None) -> bool:
    return cost is optimum if cost is None or optimum is None else abs(cost - optimum) < 1e-4


def class2(sites: int, number: int, **options: Any) -> rs.Instance:
    if not (folder := os.environ.get("RINGSTAR_DATA")):
        sys.exit("Set RINGSTAR_DATA to the folder of published instances.")
    return rs.read(Path(folder, f"class2/class2_{sites}_{number}.dat"), rounding="ceil", **options)


def outcome(run: Run) -> str:
    if run["proved"]:
        return f"{run['seconds']:.2f} s"
    return "time-out" if run["gap"] is None else f"time-out, gap {100 * run['gap']:.1f} %"


def print_head(*titles: str) -> None:
    print_row(*titles)
    print("|---" + "|---:" * (len(titles) - 1) + "|")


def print_row(*cells: str | float | None) -> None:
    texts: Iterable[str] = (
        cell if isinstance(cell, str) else "" if cell is None else f"{round(cell, 1):,.10g}"
        for cell in cells
    )
    print(f"| {' | '.join(texts)} |", flush=True)


def main() -> None:
    parts = {"compare": compare, "table-2.2": table_2_2, "table-2.4": table_2_4, "cases": cases}
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("part", nargs="?", choices=parts, default="compare")
    parser.add_argument("--time-limit", type=float, default=120.0, help="seconds for each run")
    parser.add_argument("--cases", type=int, help="only the first so many")
    parser.add_argument("--resume", type=Path, metavar="FILE")
    arguments = parser.parse_args()
    parts[arguments.part](Runner(arguments.time_limit, arguments.resume), arguments.cases)


if __name__ == "__main__":
    main()
