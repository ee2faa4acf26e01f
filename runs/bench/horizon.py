"""What it costs to go through the horizon."""

import os

from program import ROUNDS, Summary, run, show

LATE_SHELL = "-profile_formula 0.21*exp(-((r-2)/.5)^2)+0.05*exp(-(r-20)^2) -grid_length 60 -accuracy 1e-6"
RINGING = "-profile_amplitude 0.35 -profile_center 4 -horizon_cross"
TO_1000_M = "-grid_length 500 -accuracy 1e-6"


def seconds(summary: Summary) -> float:
    return float(summary["seconds"] + summary.get("horizon_seconds", 0))


def main() -> None:
    demo = f"-options_file {os.environ['NC_ROOT']}/runs/black-hole.opts"
    rounds = [[run(1, options) for options in ("", demo, LATE_SHELL, f"{RINGING} {TO_1000_M}")] for _ in range(ROUNDS)]
    default, hole, shell, ringing = (min(column, key=seconds) for column in zip(*rounds))
    unit = seconds(default)
    print(f"\nThrough the horizon, best of {ROUNDS}, in default runs of {unit:.2f} s")
    show("the demo's final approach", f"{hole['horizon_seconds'] / unit:.3f}", f"{hole['horizon_seconds']:.4f} s")
    show("a shell 1000 M late, to 1e-6", f"{seconds(shell) / unit:.1f}", f"{seconds(shell):.2f} s; final_mass = {shell['final_mass']:.7f}")
    tail = f"{seconds(ringing):.2f} s; the power is {ringing['tail_exponent_horizon']:.3f}"
    show("ringing, tail and the inside to 1000 M, 1e-6", f"{seconds(ringing) / unit:.1f}", tail)

    short, middle, long = (run(1, f"{RINGING} -accuracy 1e-3 -grid_length {length}") for length in (20, 5000, 10000))
    half, whole = (summary["megabytes"] - short["megabytes"] for summary in (middle, long))
    show("memory to 20000 M against 10000 M", f"{whole / half:.2f}x", f"{whole:.1f} MB / {half:.1f} MB")
    show("  and time", f"{seconds(long) / seconds(middle):.2f}x", f"{seconds(long):.1f} s / {seconds(middle):.1f} s")


if __name__ == "__main__":
    main()
