"""How soon the cost curve is drawn, and how much of it is proved: python -m benchmarks.curve"""

import argparse
import os
from pathlib import Path

import ringstar as rs


def cases(data: Path) -> list[tuple[str, rs.Instance, float | None]]:
    """The thesis's two curves, unbounded, and then curves of about 50 sites up to a year."""
    listed: list[tuple[str, rs.Instance, float | None]] = []
    for sites in (10, 12):
        file = data / "other" / f"thesis{sites}.txt"
        listed.append(
            (file.stem, rs.read(file, alpha=3, rounding="ceil", opening_cost=sites), None)
        )
    for name in ("eil51", "berlin52"):
        for alpha in (3, 5, 7):
            instance = rs.read(data / "tsplib" / f"{name}.tsp", alpha=alpha, rounding="ceil")
            listed.append((f"{name}, alpha {alpha}", instance, 365))
    return [*listed, ("class II, 50 sites, seed 1", rs.generate(50, 1, "class2"), 365)]


def measure(instance: rs.Instance, max_downtime: float | None, **options: object) -> list[str]:
    curve = rs.cost_curve(instance, max_downtime=max_downtime, threads=1, **options)
    sketched = [step.curve.seconds for step in curve.steps if step.result.method == "heuristic"]
    earliest, latest = curve.break_even_bounds
    return [
        "unbounded" if max_downtime is None else f"{max_downtime:g}",
        str(len(curve.pieces)),
        "exact" if curve.exact else "none" if curve.gap is None else f"{curve.gap:.2%}",
        "none" if curve.break_even is None else f"{curve.break_even:.1f}",
        "yes" if earliest == latest else f"{earliest:.1f} to {latest:.1f}",
        f"{max(sketched, default=0):.2f}",
        f"{curve.seconds:.1f}",
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--time-limit", type=float, default=60, help="for each curve")
    parser.add_argument("--cases", type=int, help="only the first so many")
    parser.add_argument("--method", default="auto")
    arguments = parser.parse_args()
    if not (data := os.environ.get("RINGSTAR_DATA")):
        parser.error("set RINGSTAR_DATA to the folder of published instances")
    print("| case | days | pieces | band | break-even | proved | first curve, s | in all, s |")
    print("|---|" + "---:|" * 7)
    for name, instance, days in cases(Path(data))[: arguments.cases]:
        cells = measure(instance, days, time_limit=arguments.time_limit, method=arguments.method)
        print("|", " | ".join([name, *cells]), "|", flush=True)


if __name__ == "__main__":
    main()
