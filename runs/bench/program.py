"""Times the program as users run it, and prints ratios of runs taken side by side."""

import json
import os
import statistics
import subprocess
from pathlib import Path
from typing import Any

Summary = dict[str, Any]
Command = tuple[int, str]  # ranks, options

ROUNDS = 5
CELLS = 16384
PARAREAL = "-solver parareal -parareal_iterations {iterations} -parareal_slices {slices}"
NETWORK = " -parareal_latency {} -parareal_bandwidth {}"


def run(ranks: int, options: str, program: str = "", name: str = "run") -> Summary:
    """The summary of one run, with the peak memory of its process in MB."""
    path = Path(os.environ["OUTPUT"]) / f"{name}.json"
    launcher = [os.environ["MPIEXEC"], "-n", str(ranks)] if ranks > 1 else []
    words = [*launcher, program or os.environ["NULLCONE"], *options.split(), "-summary", str(path)]
    with open(path.with_suffix(".log"), "w", encoding="utf-8") as log:
        process = subprocess.Popen(words, stdout=log, stderr=log)
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"{' '.join(words)} failed: see {log.name}")
    summary: Summary = json.loads(path.read_text(encoding="utf-8"))
    return summary | {"megabytes": usage.ru_maxrss / 1024}


def fastest(commands: list[Command], rounds: int = ROUNDS) -> list[Summary]:
    """Runs the commands in turn, so that all meet the same noise, and keeps the fastest run of each."""
    runs = [[run(*command) for command in commands] for _ in range(rounds)]
    return [min(column, key=lambda summary: summary["seconds"]) for column in zip(*runs)]


def projections(options: str, rounds: int = ROUNDS) -> list[Summary]:
    """What runs on one rank project for more cores."""
    return [run(1, options)["overhead"]["projection"] for _ in range(rounds)]


def best(runs: list[Summary]) -> Summary:
    return min(runs, key=lambda projection: projection["seconds"])


def speedups(runs: list[Summary], ranks: int = 1, key: str = "seconds") -> list[float]:
    """Each run's own fine pass over its projection, with so many ranks in space."""
    rows = [p if ranks == 1 else next(row for row in p["space"] if row["ranks"] == ranks) for p in runs]
    return [p["speedup"] * p["seconds"] / row[key] for p, row in zip(runs, rows)]


def spread(values: list[float]) -> str:
    middle = statistics.median(values)
    return f"{middle:5.0f} +-{100 * max(abs(value / middle - 1) for value in values):2.0f}%"


def show(label: str, figure: str, method: str) -> None:
    print(f"  {label:<46} {figure:>9}   {method}")


def show_speedup(label: str, baseline: Summary, contender: Summary) -> None:
    before, after = baseline["seconds"], contender["seconds"]
    show(label, f"{before / after:.2f}x", f"{before:.3f} s / {after:.3f} s")


def one_core() -> None:
    print("\nOne core, through the program")
    scalar, tuned, search = fastest([(1, "-kernel scalar"), (1, ""), (1, "-task threshold -threshold_rtol 1e-10")])
    show_speedup(f"{tuned['kernel']} against scalar", scalar, tuned)
    cost = search["seconds"] / scalar["seconds"]
    show("ten digits of the threshold, in scalar runs", f"{cost:.2f}", f"{search['seconds']:.2f} s")

    empty, middle, large = (run(1, f"-grid_cells {cells}") for cells in (1024, 5 * CELLS, 10 * CELLS))
    per_point = large["seconds"] / 100 / tuned["seconds"]
    show("time a point at 10 times the cells", f"{per_point:.2f}x", f"{large['seconds']:.1f} s, one run")
    half, whole = (summary["megabytes"] - empty["megabytes"] for summary in (middle, large))
    show("memory at 10 against 5 times the cells", f"{whole / half:.2f}x", f"{whole:.0f} MB / {half:.0f} MB")

    for slices in (2, 256):
        accounts = [run(1, PARAREAL.format(iterations=2, slices=slices))["overhead"] for _ in range(ROUNDS)]
        fine, coarse = (min(account[key] for account in accounts) for key in ("fine_seconds", "coarse_seconds"))
        show(f"R_fi/R_co through TS, {slices} slices", f"{fine / coarse:.0f}", f"{fine * 1e3:.1f} ms / {coarse * 1e3:.2f} ms")


def two_cores() -> tuple[float, float]:
    """Returns the latency and the bandwidth that it measured."""
    print("\nTwo ranks, against the tuned serial solver")
    once, twice = (PARAREAL.format(iterations=iterations, slices=2) for iterations in (1, 2))
    alone = PARAREAL.format(iterations=1, slices=1)
    commands = [(1, ""), (2, "-solver wavefront"), (2, once), (2, twice), (2, "-solver parareal -parareal_slices 64")]
    serial, wavefront, first, second, converged, shared = fastest([*commands, (2, f"{alone} -parareal_space_ranks 2")])
    show_speedup("wavefront", serial, wavefront)
    show_speedup("Parareal, 1 iteration", serial, first)
    show_speedup(f"Parareal, 64 slices, converged in {converged['iterations']}", serial, converged)

    measured = first["overhead"]["projection"]
    network = NETWORK.format(measured["latency"], measured["bandwidth"])
    space = best(projections(alone + network))["space"][0]
    for label, expected, real in (
        ("Parareal, K = 1", best(projections(once + network))["seconds"], first["overhead"]["wall"]),
        ("Parareal, K = 2", best(projections(twice + network))["seconds"], second["overhead"]["wall"]),
        ("wavefront", space["wavefront_seconds"], wavefront["seconds"]),
        ("2 ranks a slice", space["seconds"], shared["overhead"]["wall"]),
    ):
        show(f"projected / measured: {label}", f"{expected / real:.2f}", f"{expected:.3f} s / {real:.3f} s")
    return measured["latency"], measured["bandwidth"]


def projection(latency: float, bandwidth: float, cells: int, rounds: int) -> None:
    print(f"\n  {cells} cells, {latency * 1e6:.2f} us, {bandwidth / 1e9:.1f} GB/s; median and range of {rounds}")

    def project(slices: int, more: str = "") -> list[Summary]:
        options = PARAREAL.format(iterations=1 if slices < 64 else 2, slices=slices) + NETWORK.format(latency, bandwidth)
        return projections(f"{options} -grid_cells {cells} -parareal_correction state {more}", rounds)

    few = project(32)
    for label, cores, values in (
        ("32 slices", 32, speedups(few)),
        ("256 slices", 256, speedups(project(256))),
        ("256 slices, increment", 256, speedups(project(256, "-parareal_correction increment"))),
        ("wavefront", 16, speedups(few, 16, "wavefront_seconds")),
        ("wavefront", 128, speedups(few, 128, "wavefront_seconds")),
        ("32 slices of 8 ranks", 256, speedups(few, 8)),
        ("32 slices of 16 ranks", 512, speedups(few, 16)),
        ("512 slices, 3 levels", 512, speedups(project(512, "-parareal_levels 3"))),
        ("512 slices, 5 levels in fours", 512, speedups(project(512, "-parareal_levels 5 -parareal_level_ratio 4"))),
    ):
        print(f"  {label:<32} {cores:4} cores {spread(values)}")


def many_cores(latency: float, bandwidth: float) -> None:
    print("\nPROJECTIONS, not measurements: speedup over one fine pass of the same run, at the paper's iterations (1 below")
    print("64 slices, else 2) and with its correction. The paper measured about 30 at best.")
    for cells, rounds in ((CELLS, ROUNDS), (8 * CELLS, 1)):
        for seconds in (latency, 2e-6):
            projection(seconds, bandwidth, cells, rounds)


def main() -> None:
    print(f"\nThe program's own `seconds`: wall time of the solve, best of {ROUNDS} unless said, on the default case.")
    one_core()
    if len(os.sched_getaffinity(0)) > 1:
        many_cores(*two_cores())
    else:
        print("\nThere is one core here, so two ranks are not timed, and the network is assumed.")
        many_cores(3e-7, 1e10)


if __name__ == "__main__":
    main()
