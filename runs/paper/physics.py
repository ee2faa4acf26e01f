"""The fields, and the scaling law."""

from __future__ import annotations

from experiments import Experiments, Table
from matplotlib.figure import Figure

from nullcone.plot import evolution
from nullcone.plot.style import BLUE, GREEN, ORANGE, RED, new_figure

# Each solver's run: its label, its marker, and A* and gamma from the table of arXiv:1509.01572.
SOLVERS: dict[str, tuple[str, dict[str, object], str, str]] = {
    "coarse": ("coarse", {"marker": "x", "color": RED}, "0.01057748", "0.458"),
    "1": ("1 iteration", {"marker": "^", "color": ORANGE}, "0.01055915", "0.377"),
    "2": ("2 iterations", {"marker": "s", "color": GREEN}, "0.01050240", "0.370"),
    "3": ("3 iterations", {"marker": "o", "color": BLUE}, "0.01050135", "0.381"),
    "fine": ("fine", {"marker": ".", "color": "black", "markersize": 2}, "0.01050134", "0.381"),
}


def fields(experiments: Experiments) -> Figure:
    figure, (left, right) = new_figure(2)
    evolution.snapshots(left, experiments["untimed/snapshots"])
    left.set(title="The early bounce", xlim=(12, 28))
    for name, label in (("early-fine", "early bounce"), ("late-fine", "late bounce"), ("hole", "black hole")):
        run = experiments[f"untimed/{name}"]
        label = f"{label}, $A$ = {run['options/profile_amplitude']}"
        right.plot(run["series/tau"], run["series/min_expansion"], label=label, linestyle="--" if name == "hole" else "-")
    right.set(xlabel=r"cone $\tau$", ylabel=evolution.EXPANSION, xlim=(0, 80), ylim=(0, 1.5), title="The outward expansion")
    right.legend(loc="lower left")
    return figure


def scaling(experiments: Experiments) -> Figure:
    figure, (left, right) = new_figure(2)
    fine = experiments["untimed/scaling-fine"]
    for name, (label, style, _, _) in SOLVERS.items():
        run = experiments[f"untimed/scaling-{name}"]
        x, y = run["mass_scaling/samples/x"], run["mass_scaling/samples/y"]
        left.plot(x, y, **style, linestyle="none", fillstyle="none", label=label)
        right.plot(x, y - fine["mass_scaling/intercept"] - fine["gamma"] * x, **style, linewidth=0.5, fillstyle="none")
    left.set(xlabel=r"$\ln(A - A^*)$, each with its own $A^*$", ylabel=r"$\ln M$", title="The scaling law")
    right.set(xlabel=left.get_xlabel(), ylabel=r"$\ln M$ less the fine solver's line", title="Residuals")
    left.legend()
    return figure


def scaling_table(experiments: Experiments) -> Table:
    table = [["Solver", "A\\*, paper", "A\\*, here", "γ, paper", "γ, here"]]
    for name, (label, _, threshold, gamma) in SOLVERS.items():
        run = experiments[f"untimed/scaling-{name}"]
        table.append([label, threshold, f"{run['critical_amplitude']:.8f}", gamma, run.estimate("gamma")])
    return table
