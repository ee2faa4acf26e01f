"""The searches on one rank and on two, and beside a build of the commit that BASELINE may name."""

import os
import shutil
import subprocess
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from program import fastest, run, show, show_speedup
from questions import NEAR_CENTRE, case

BASELINE = os.environ.get("BASELINE", "")
SHELL = "-model_type yang-mills -profile_formula 1+A*r^2*(exp(-(r-3)^2)+exp(-(r+3)^2)) -profile_amplitude 0.1 -grid_length 32"
LUMP = "-model_mass 1 -profile_formula cos(r)*exp(-(r/5)^2) -profile_amplitude 0.25 -grid_length 400 -grid_buffer 4"

# What is asked, its options, and how often it is run.
SEARCHES = (
    ("threshold to 1e-9", f"-task threshold -accuracy 1e-9 {NEAR_CENTRE}", 5),
    ("threshold to 1e-9, Yang-Mills", f"-task threshold -accuracy 1e-9 {SHELL}", 1),
    ("scaling to 1e-3", f"-task scaling -accuracy 1e-3 {NEAR_CENTRE}", 5),
    ("scaling to 1e-2, Yang-Mills", f"-task scaling -accuracy 1e-2 {SHELL}", 3),
    ("the oscillaton, to 1e-2", f"-task scaling -accuracy 1e-2 {LUMP}", 1),
)


def build_baseline() -> str:
    folder = Path(os.environ["OUTPUT"]) / "baseline"
    source = subprocess.run(["git", "-C", os.environ["NC_ROOT"], "archive", BASELINE], capture_output=True, check=True)
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir()
    subprocess.run(["tar", "-x", "-C", folder], input=source.stdout, check=True)
    subprocess.run(["make", "-s", "-j2", "-C", folder], check=True, capture_output=True)
    return str(next(folder.glob("build/*/bin/nullcone")))


def alone() -> None:
    print("\nSearches on one core")
    for label, options, rounds in SEARCHES:
        (summary,) = fastest([(1, options)], rounds)
        show(label, f"{summary['seconds']:.2f} s", f"{summary['evolutions']} runs; best of {rounds}")


def against(baseline: str) -> None:
    print(f"\nSearches on one core, against commit {BASELINE}; the best of runs in turn")
    for label, options, rounds in SEARCHES:
        runs = [(run(1, options, baseline), run(1, options)) for _ in range(rounds)]
        old, new = (min(column, key=lambda summary: summary["seconds"]) for column in zip(*runs))
        show_speedup(label, old, new)
        apart = abs(new["critical_amplitude"] - old["critical_amplitude"])
        errors = new["critical_amplitude_error"] + old["critical_amplitude_error"]
        show("  A* apart, in the sum of their errors", f"{apart / errors:.2f}", f"{old['evolutions']} and {new['evolutions']} runs")


def slices() -> None:
    print("\nThresholds from a time slice, over those from a cone; best of 5")
    core, shell = "-grid_length 8 -profile_formula A*exp(-r^2)", "-profile_amplitude 1e-5 -profile_formula"
    for label, on_cone, on_slice in (
        ("Gaussian, to 1e-9", f"-accuracy 1e-9 {core}", ""),
        ("the same, isotropic", f"-accuracy 1e-9 {core}", "-profile_radius isotropic"),
        ("the same, on 2048 cells", f"-grid_cells 2048 {core}", ""),
        ("Yang-Mills, to 1e-9", f"-accuracy 1e-9 {SHELL}", ""),
        (
            "ingoing shell, against the cone that it makes",
            f"-accuracy 1e-9 {shell} 16*A*r^3*exp(-((r-10)/2.5)^2)",
            f"{shell} A*r^3*exp(-((r-20)/5)^2) -profile_velocity ingoing",
        ),
    ):
        options = f"-task threshold {on_cone}"
        cone, given = fastest([(1, options), (1, f"{options} -profile_surface slice {on_slice}")], 5)
        show(label, f"{given['seconds'] / cone['seconds']:.2f}x", f"{given['seconds']:.2f} s / {cone['seconds']:.2f} s")


def two_copies(options: str) -> float:
    """The seconds of the slower one."""
    with ThreadPoolExecutor(2) as pool:
        return max(float(summary["seconds"]) for summary in pool.map(lambda name: run(1, options, name=name), ("one", "other")))


def two_ranks() -> None:
    print("\nSearches on two ranks, against one; best of 9")
    for label, options, _ in SEARCHES[:4]:
        one, two = fastest([(1, options), (2, options)], 9)
        show_speedup(label, one, two)
        show("  what two separate copies gain", f"{2 * one['seconds'] / min(two_copies(options) for _ in range(3)):.2f}x", "")


def adaptive_parareal() -> None:
    print("\nParareal with adaptive steps: PROJECTIONS, over the serial adaptive run; best of 3")
    lump = f"{case('adaptive-parareal')} -parareal_latency 2e-6 -parareal_bandwidth 5e9"
    tight = "-fine_ts_rtol 1e-10 -parareal_rtol 1e-9"
    large = "-fine_ts_rtol 1e-10 -parareal_rtol 5e-9 -grid_cells 8192 -grid_coarsening 8"
    for label, slices, options in (
        ("16 slices", 16, ""),
        ("16 slices, by cost", 16, "-parareal_balance cost"),
        ("64 slices", 64, ""),
        ("64 slices, by cost", 64, "-parareal_balance cost"),
        ("64 slices, at 1e-10", 64, tight),
        ("64 slices, at 1e-10 on 8192 cells", 64, large),
    ):
        runs = [(run(1, f"{lump} {options} -solver serial"), run(1, f"{lump} {options} -parareal_slices {slices}")) for _ in range(3)]
        serial = min(pair[0]["seconds"] for pair in runs)
        projected = min(pair[1]["overhead"]["projection"]["seconds"] for pair in runs)
        apart = abs(runs[0][1]["outer_radius"] / runs[0][0]["outer_radius"] - 1)
        show(label, f"{serial / projected:.1f}x", f"{runs[0][1]['iterations']} iterations; outer_radius differs by {apart:.0e}")
    alone, both = fastest([(ranks, f"{lump} -parareal_slices 2") for ranks in (1, 2)], 5)
    expected, real = alone["overhead"]["projection"]["seconds"], both["overhead"]["wall"]
    show("2 slices: projected / measured on 2 ranks", f"{expected / real:.2f}", f"{expected:.3f} s / {real:.3f} s")


def main() -> None:
    if BASELINE:
        against(build_baseline())
    else:
        alone()
    slices()
    if len(os.sched_getaffinity(0)) > 1:
        two_ranks()
        adaptive_parareal()


if __name__ == "__main__":
    main()
