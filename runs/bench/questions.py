"""What the questions of physics cost, in seconds and in default runs."""

import os

from program import fastest, run, show

ECHO_PERIOD = 3.44545240222782  # Reiterer and Trubowitz, arXiv:1203.3766
NEAR_CENTRE = "-profile_center 4 -grid_length 10"


def case(name: str) -> str:
    return f"-options_file {os.environ['NC_ROOT']}/runs/{name}.opts"


# What is asked, its options, and the result to show.
QUESTIONS = (
    ("a threshold in the continuum, to 1e-9", f"-task threshold -accuracy 1e-9 {NEAR_CENTRE}", "critical_amplitude"),
    ("gamma from the masses", case("critical"), "gamma"),
    ("gamma as an eigenvalue", f"-task mode {NEAR_CENTRE}", "gamma"),
    ("the same to 5e-9", f"-task mode -accuracy 5e-9 {NEAR_CENTRE}", "gamma"),
    ("Yang-Mills: gamma from the masses", case("yang-mills"), "gamma"),
    ("Yang-Mills: gamma as an eigenvalue", "-model_type yang-mills -task mode -accuracy 1e-6", "gamma"),
    ("Yang-Mills: type I", case("soliton"), "critical_mass"),
    ("the massive field: type I", case("oscillaton"), "mass_gap"),
)


def main() -> None:
    default, early, late = fastest([(1, ""), (1, case("tails")), (1, f"{case('tails')} -grid_end_time 30000")])
    print(f"\nPhysics on one core, one run each, in default runs of {default['seconds']:.2f} s")
    for label, options, key in QUESTIONS:
        summary = run(1, options)
        seconds = summary["seconds"] + summary.get("horizon_seconds", 0)
        error = f" +- {summary[f'{key}_error']:.1e}" if f"{key}_error" in summary else ""
        show(label, f"{seconds / default['seconds']:.0f}", f"{seconds:.1f} s; {key} = {summary[key]:.11g}{error}")
        if "5e-9" in options:
            show("  its echo period less the proven one", f"{summary['echo_period'] - ECHO_PERIOD:.1e}", "")
    show("tails to T = 3000, best of 5", f"{early['seconds'] / default['seconds']:.1f}", f"{early['seconds']:.2f} s")
    show("  ten times the end time, against that", f"{late['seconds'] / early['seconds']:.2f}x", f"{late['seconds']:.2f} s")


if __name__ == "__main__":
    main()
