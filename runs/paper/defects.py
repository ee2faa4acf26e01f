"""How fast Parareal converges, against the errors of the two grids."""

from __future__ import annotations

import numpy as np
from experiments import Experiments, Table
from matplotlib.figure import Figure

from nullcone.plot.data import Array
from nullcone.plot.style import GREY, new_figure, positive, shades, whole_ticks

ORDERS = (3, 5, 7)
BOUNCES = ("early", "late")


def grid_error(experiments: Experiments, bounce: str, grid: str) -> tuple[Array, Array]:
    """tau, and the relative 2-norm of r less that of the reference, on the grid's own points."""
    run, reference = experiments[f"untimed/{bounce}-{grid}"], experiments[f"untimed/{bounce}-reference"]
    times, errors = [], []
    for cone in (f"snapshots/{name}" for name in run["snapshots"]):
        exact = np.interp(run[f"{cone}/rho"], reference[f"{cone}/rho"], reference[f"{cone}/r"])
        times.append(run[f"{cone}/tau"])
        errors.append(np.linalg.norm(run[f"{cone}/r"] - exact) / np.linalg.norm(exact))
    return np.array(times), np.array(errors)


def over_time(experiments: Experiments) -> Figure:
    figure, all_axes = new_figure(2)
    for axes, bounce in zip(all_axes, BOUNCES):
        run = experiments[f"untimed/{bounce}-parareal"]
        axes.plot(*grid_error(experiments, bounce, "coarse"), color=GREY, linestyle=":", label="coarse error")
        axes.plot(*grid_error(experiments, bounce, "fine"), color="black", linestyle="--", label="fine error")
        for k, defects in enumerate(run["parareal/defects"][1:], 1):
            axes.plot(run["parareal/slice_tau"][1:], positive(defects), label=f"iteration {k}")
        axes.set(xlabel=r"cone $\tau$", ylabel="defect in $r$", yscale="log", xlim=(0, 80), ylim=(1e-16, 1e-1))
        axes.set_title(f"The {bounce} bounce on {run['slices']} slices")
    all_axes[1].legend(ncol=2, loc="upper left")
    return figure


def over_time_table(experiments: Experiments) -> Table:
    """The defect is known at the ends of the slices, and the fine error on the stored cones; between those it is interpolated."""
    table = [["Largest defect / fine error", "1 iteration", "2", "3", "4"]]
    for bounce in BOUNCES:
        run = experiments[f"untimed/{bounce}-parareal"]
        times, errors = grid_error(experiments, bounce, "fine")
        ratios = run["parareal/defects"][1:] / np.exp(np.interp(run["parareal/slice_tau"][1:], times, np.log(errors)))
        table.append([f"{bounce} bounce", *(f"{ratio:#.2g}" for ratio in np.nanmax(ratios, axis=1))])
    return table


def _final_error(experiments: Experiments) -> float:
    return float(grid_error(experiments, "late", "fine")[1][-1])


def over_iterations(experiments: Experiments) -> Figure:
    figure, all_axes = new_figure(len(ORDERS))
    figure.set_figwidth(figure.get_figwidth() * 2 / 3)
    for axes, order in zip(all_axes, ORDERS):
        for slices, colour in zip(experiments.slices, shades(len(experiments.slices))):
            axes.plot(positive(experiments[f"untimed/order{order}-{slices}"]["defects"]), "o-", color=colour, label=f"{slices} slices")
        axes.axhline(_final_error(experiments), color="black", linestyle="--", label="fine error")
        axes.set(xlabel="iteration", ylabel="defect in $r$ on the last cone", yscale="log", ylim=(1e-11, 1e-1))
        axes.set_title(f"Interpolation of order {order}")
        axes.label_outer()
        whole_ticks(axes.xaxis)
    all_axes[-1].legend(loc="center left", bbox_to_anchor=(1, 0.5))
    return figure


def over_iterations_table(experiments: Experiments) -> Table:
    error = _final_error(experiments)
    table = [["Slices", *map(str, experiments.slices)], ["Iterations in the paper, order 5"]]
    table[1] += ["1" if slices < 64 else "2" for slices in experiments.slices]
    stalls = []
    for order in ORDERS:
        histories = [experiments[f"untimed/order{order}-{slices}"]["defects"] for slices in experiments.slices]
        table.append(
            [f"Iterations here, order {order}", *(str(np.argmax(d < error)) if min(d) < error else f"> {len(d) - 1}" for d in histories)]
        )
        stalls.append([f"Defect after 6 iterations, order {order}", *(f"{d[-1]:.0e}" if d[-1] else "0" for d in histories)])
    return table + stalls
