"""What the benchmarks of rings and of routes share: their flags, and runs that can be resumed."""

import argparse
import json
import statistics
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from pathlib import Path
from typing import Any

Run = dict[str, Any]


def parse_flags(
    description: str | None, classes: Sequence[str], methods: Sequence[str], instances: int
) -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=description)
    add = parser.add_argument
    add("--time-limit", type=float, default=60, help="seconds for each run")
    add("--classes", nargs="+", default=classes, help=f"default: {' '.join(classes)}")
    add("--methods", nargs="+", default=methods, help=f"default: {' '.join(methods)}")
    add("--instances", type=int, default=instances, help="for each class")
    add("--resume", type=Path, metavar="FILE", help="keep finished runs here, and skip them")
    return parser.parse_args()


def runs_of(
    flags: argparse.Namespace, kind: str, method: str, run: Callable[[int], Run]
) -> list[Run]:
    """`run(seed)` for each instance of a class, unless the file to resume from has it already."""
    saved = flags.resume.read_text().splitlines() if flags.resume and flags.resume.exists() else []
    known = {record["key"]: record for record in map(json.loads, saved)}
    runs = []
    for seed in range(flags.instances):
        key = f"{kind} {method} seed {seed} limit {flags.time_limit:g}"
        runs.append(known.get(key) or {"key": key, **run(seed)})
        if flags.resume and key not in known:
            flags.resume.parent.mkdir(parents=True, exist_ok=True)
            with flags.resume.open("a") as file:
                print(json.dumps(runs[-1]), file=file)
    return runs


def mean(values: Iterable[float | None], style: str) -> str:
    """The mean of the values that exist."""
    known = [value for value in values if value is not None]
    return format(statistics.fmean(known), style) if known else "none"


def print_row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def print_class(kind: str, by_method: dict[str, list[Run]]) -> None:
    """A row for each method. Gaps and excesses are means over the runs that found an answer."""
    instances = list(zip(*by_method.values(), strict=True))
    best = [
        min((r["value"] for r in runs if r["value"] is not None), default=0) for runs in instances
    ]
    for method, runs in by_method.items():
        pairs = zip((run["value"] for run in runs), best, strict=True)
        first = [run["first"] for run in runs if run["first"] is not None]
        print_row(
            kind,
            method,
            f"{sum(run['value'] is not None for run in runs)} of {len(runs)}",
            sum(run["status"] == "optimal" for run in runs),
            mean((run["seconds"] for run in runs), ".2f"),
            f"{max(first):.2f}" if first else "none",
            mean((run["gap"] for run in runs), ".2%"),
            mean((value / least - 1 for value, least in pairs if value and least), ".2%"),
        )


def print_table(flags: argparse.Namespace, run: Callable[[str, str, float, int], Run]) -> None:
    """Call `run(kind, method, time_limit, seed)` for everything that the flags ask for."""
    columns = ["answered", "proved", "mean s", "slowest first answer, s", "gap", "above best found"]
    print_row("class", "method", *columns)
    print("|---|---|" + "---:|" * len(columns))
    for kind in flags.classes:
        by_method = {
            method: runs_of(flags, kind, method, partial(run, kind, method, flags.time_limit))
            for method in flags.methods
        }
        print_class(kind, by_method)


def timed(solve: Callable[..., Any], value: str, *arguments: Any, **options: Any) -> Run:
    """Solve, and note when the first answer had passed the evaluator."""
    reports: list[Any] = []
    result = solve(*arguments, on_progress=reports.append, **options)
    found = getattr(result, value)
    return {
        "value": found,
        "status": result.status,
        "gap": result.gap,
        "seconds": result.seconds,
        "first": None if found is None else [*reports, result][0].seconds,
    }
