"""The solvers on the cases of the literature: python -m benchmarks.solvers SUITE

Results are kept in benchmarks/runs, so the same command goes on where it stopped.
"""

import argparse
import json
import sys

from benchmarks.cases import measure, runs_file
from benchmarks.suites import BEST_DESIGNS, Runs, best_designs, known_costs, suites
from ringstar.formats.result_json import Json
from ringstar.jobs import Task
from ringstar.sweeps import RunStore, run_batch


def faults(runs: Runs) -> list[str]:
    """Runs without a design, and bounds that a known design disproves."""
    best, found = best_designs(), []
    for case, run in runs:
        if run.get("cost") is None:
            found.append(f"{case.key}: no design. {run['message']}")
        elif (run["lower_bound"] or 0) > min(known_costs(case, best), default=run["cost"]) + 0.05:
            found.append(f"{case.key}: the bound {run['lower_bound']} exceeds a known cost.")
    return found


def keep_best(runs: Runs) -> None:
    """Merge the designs and bounds into best_designs.jsonl."""
    best = best_designs()
    for case, run in runs:
        old = best.get(case.key, {"cost": float("inf"), "lower_bound": 0})
        flags = " ".join(f"--{name} {value}" for name, value in case.options.items())
        kept = run if run["cost"] < old["cost"] else old
        best[case.key] = {
            "case": case.key,
            "check": f"{case.file} {flags}",
            "cost": round(kept["cost"], 6),
            "lower_bound": round(max(old["lower_bound"], run["lower_bound"] or 0), 6),
            "variant": case.variant.name,
            **vars(case.variant),
            "ring": kept["ring"],
            "attach": kept["attach"],
        }
    lines = (json.dumps(best[key], separators=(",", ":")) for key in sorted(best))
    BEST_DESIGNS.write_text("\n".join(lines) + "\n")


def show(key: str, run: Json) -> None:
    figures = {name: run.get(name) for name in ("cost", "lower_bound", "seconds", "megabytes")}
    print(f"{key}: {run['status']} {figures}", file=sys.stderr, flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("suite", choices=suites())
    parser.add_argument("--time-limit", type=float, help="seconds a case, if not the suite's own")
    parser.add_argument("--threads", type=int, default=1, help="cores for each case")
    parser.add_argument("--workers", type=int, default=1, help="cases at a time")
    parser.add_argument("--match", default="", help="only the cases with this in their name")
    parser.add_argument("--fresh", action="store_true", help="forget earlier runs")
    parser.add_argument("--keep", action="store_true", help=f"update {BEST_DESIGNS.name}")
    arguments = parser.parse_args()
    suite = suites()[arguments.suite]
    limit, threads = arguments.time_limit or suite.time_limit, arguments.threads
    cases = [case for case in suite.cases if arguments.match in case.key]
    if not cases:
        parser.error(f"no case has {arguments.match!r} in its name")
    cases[0].load()  # Stops at once if the data is missing.

    path = runs_file(arguments.suite, limit, threads)
    if arguments.fresh:
        path.unlink(missing_ok=True)
    tasks = {c.key: Task(measure, c, suite.method, threads, time_limit=limit) for c in cases}
    records = run_batch(tasks, RunStore(path), workers=arguments.workers, on_record=show)
    runs = [(case, records[case.key]) for case in cases]
    if found := faults(runs):
        sys.exit("\n".join(found))
    if arguments.keep:
        keep_best(runs)

    print(f"| {arguments.suite}, {len(runs)} cases, {limit:g} s | measured |\n|---|---|")
    for label, figure in suite.figures(runs):
        print(f"| {label} | {figure} |")
    print(f"| longest run | {max(run['seconds'] for _, run in runs):.2f} s |")
    print(f"| peak memory | {max(run['megabytes'] for _, run in runs)} MB |")


if __name__ == "__main__":
    main()
