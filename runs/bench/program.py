"""Times the program as users run it, and prints ratios of runs taken side by side."""

import json
import os
import subprocess
from pathlib import Path
from typing import Any

Summary = dict[str, Any]
Command = tuple[int, str]  # ranks, options

ROUNDS = 5
CELLS = 16384
PARAREAL = "-solver parareal -parareal_iterations {iterations} -parareal_slices {slices}"


def run(ranks: int, options: str) -> Summary:
    """The summary of one run, with the peak memory of its process in MB."""
    path = Path(os.environ["OUTPUT"]) / "summary.json"
    launcher = [os.environ["MPIEXEC"], "-n", str(ranks)] if ranks > 1 else []
    words = [*launcher, os.environ["NULLCONE"], *options.split(), "-summary", str(path)]
    with open(path.with_name("run.log"), "w", encoding="utf-8") as log:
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


def projected(options: str, rounds: int = ROUNDS) -> float:
    """The least time that runs on one rank project for one core a slice."""
    return min(float(run(1, options)["overhead"]["projection"]["seconds"]) for _ in range(rounds))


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


def two_cores() -> str:
    """Returns the options for the network that it measured."""
    print("\nTwo ranks, against the tuned serial solver")
    once, twice = (PARAREAL.format(iterations=iterations, slices=2) for iterations in (1, 2))
    commands = [(1, ""), (2, "-solver wavefront"), (2, once), (2, twice), (2, "-solver parareal -parareal_slices 64")]
    serial, wavefront, first, second, converged = fastest(commands)
    show_speedup("wavefront", serial, wavefront)
    show_speedup("Parareal, 1 iteration", serial, first)
    show_speedup(f"Parareal, 64 slices, converged in {converged['iterations']}", serial, converged)

    measured = first["overhead"]["projection"]
    network = f" -parareal_latency {measured['latency']} -parareal_bandwidth {measured['bandwidth']}"
    for options, real in ((once, first), (twice, second)):
        expected, wall = projected(options + network), real["overhead"]["wall"]
        label = f"projected from 1 rank / measured, K = {real['iterations']}"
        show(label, f"{expected / wall:.2f}", f"{expected:.3f} s / {wall:.3f} s")
    print(f"  Network: {measured['latency'] * 1e6:.2f} us, {measured['bandwidth'] / 1e9:.1f} GB/s, between the two ranks")
    return network


def projection(network: str) -> None:
    print("\nPROJECTION to one core a slice: speedup over the measured serial solver with the same kernel, at the paper's")
    print("iterations (1 below 64 slices, else 2), for both corrections. The paper measured about 30 at best.")
    print(f"  {'kernel':>7} {'cells':>7} {'cores':>6} {'state':>7} {'increment':>10}")
    cases = (
        ("auto", CELLS, (8, 32, 64, 128, 256, 512), ROUNDS),
        ("auto", 8 * CELLS, (128, 256, 512), 1),
        ("scalar", CELLS, (128, 256, 512), 1),
    )
    for kernel, cells, counts, rounds in cases:
        grid = f"-kernel {kernel} -grid_cells {cells} "
        (serial,) = fastest([(1, grid)], rounds)
        for slices in counts:
            options = grid + PARAREAL.format(iterations=1 if slices < 64 else 2, slices=slices) + network
            state, increment = (
                serial["seconds"] / projected(f"{options} -parareal_correction {c}", rounds) for c in ("state", "increment")
            )
            print(f"  {serial['kernel']:>7} {cells:7} {slices:6} {state:7.1f} {increment:10.1f}")


def studies() -> None:
    print("\nStudies of centre 4, width 1, L = 10, on one core")
    for task in ("-task scaling -grid_zoom", "-task mode"):
        summary = run(1, f"{task} -profile_center 4 -grid_length 10")
        show(task, f"{summary['seconds']:.1f} s", f"gamma = {summary['gamma']:.6f}")


def main() -> None:
    print(f"\nThe program's own `seconds`: wall time of the solve, best of {ROUNDS} unless said, on the default case.")
    one_core()
    if len(os.sched_getaffinity(0)) > 1:
        projection(two_cores())
    else:
        print("\nThere is one core here, so two ranks are not timed, and the network is that within a rank.")
        projection("")
    studies()


if __name__ == "__main__":
    main()
