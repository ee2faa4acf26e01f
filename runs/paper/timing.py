"""Timelines, speedups and overheads. Open marks and italics are projections."""

from __future__ import annotations

import platform
import re
from functools import partial
from pathlib import Path

import numpy as np
from experiments import Experiments, Table
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from nullcone.plot import parareal
from nullcone.plot.data import PlotData
from nullcone.plot.style import BLUE, RED, new_figure

BALANCES = {"steps": ("LB1", RED), "work": ("LB2", BLUE)}
CASES = {"late": "Below the threshold", "hole": "Above the threshold"}
TIMELINE_SLICES = 8


def _seconds(run: PlotData) -> float:
    return float(run["seconds" if run["ranks"] > 1 else "overhead/projection/seconds"])


def _cell(run: PlotData, number: str) -> str:
    return number if run["ranks"] > 1 else f"*{number}*"


def _ratio(experiments: Experiments) -> float:
    """R_fi / R_co, from the run with the longest slices."""
    return float(experiments[f"timed/late-work-{experiments.slices[0]}-projected"]["overhead/fine_coarse_ratio"])


def _model(experiments: Experiments, slices: int) -> float:
    share = experiments[f"timed/late-work-{slices}-projected"]["iterations"] / slices
    return float(1 / ((1 + share) / _ratio(experiments) + share))


def _speedup(experiments: Experiments, case: str, run: PlotData) -> float:
    """A projection is set against its own fine pass, which met the same speed of the machine."""
    if run["ranks"] == 1:
        return float(run["overhead/projection/speedup"])
    return float(experiments[f"timed/{case}-serial"]["seconds"] / run["seconds"])


def _mean_overhead(run: PlotData) -> float:
    return float(parareal.Schedule.of(run).seconds(*parareal.OVERHEADS).mean())


def _series(experiments: Experiments, name: str, kind: str) -> dict[int, PlotData]:
    return {n: experiments[f"timed/{name}-{n}-{kind}"] for n in experiments.slices if kind == "projected" or n <= experiments.cores}


def _draw_series(axes: Axes, values: dict[int, float], kind: str, colour: str, label: str) -> None:
    if values:
        style = {"linestyle": "--", "fillstyle": "none", "markersize": 6} if kind == "projected" else {}
        axes.plot(list(values), list(values.values()), marker="o", color=colour, label=f"{label}, {kind}", **style)


def _over_cores(axes: Axes, experiments: Experiments) -> None:
    axes.set(xlabel="cores, one a slice", xscale="log")
    axes.set_xticks(experiments.slices, map(str, experiments.slices))
    axes.set_xticks([], minor=True)
    axes.legend(loc="upper left")


def timelines(experiments: Experiments) -> Figure:
    figure, all_axes = new_figure(len(BALANCES))
    for axes, (balance, (label, _)) in zip(all_axes, BALANCES.items()):
        parareal.timeline(axes, experiments.most_real(f"timeline-{balance}", TIMELINE_SLICES))
        axes.set_title(f"{axes.get_title()}: balanced by {balance} ({label})")
    longest = max(axes.get_xlim()[1] for axes in all_axes)
    for axes in all_axes:
        axes.set_xlim(0, longest)
    return figure


def timelines_table(experiments: Experiments) -> Table:
    runs = [experiments.most_real(f"timeline-{balance}", TIMELINE_SLICES) for balance in BALANCES]
    steps, work = map(_seconds, runs)
    here = [_cell(runs[0], number) for number in (f"{steps:.3g} s", f"{work:.3g} s", f"{steps / work:.2f}")]
    return [["8 cores, 3 iterations", "LB1", "LB2", "LB1 / LB2"], ["paper", "7.964 s", "5.436 s", "1.47"], ["here", *here]]


def speedups(experiments: Experiments) -> Figure:
    figure, all_axes = new_figure(len(CASES))
    for axes, (case, title) in zip(all_axes, CASES.items()):
        axes.plot(experiments.slices, [_model(experiments, n) for n in experiments.slices], color="black", linewidth=0.8, label="model")
        for balance, (label, colour) in BALANCES.items():
            for kind in ("measured", "projected"):
                runs = _series(experiments, f"{case}-{balance}", kind)
                _draw_series(axes, {n: _speedup(experiments, case, run) for n, run in runs.items()}, kind, colour, label)
        if case == "hole":
            axes.plot(128, 30, "k*", markersize=8, label="the paper's best")
        _over_cores(axes, experiments)
        ticks = [1, 2, 5, 10, 20, 50, 100]
        axes.set(ylabel="speedup over the serial fine solver", yscale="log", ylim=(0.5, 130), title=title)
        axes.set_yticks(ticks, map(str, ticks))
    return figure


def speedups_table(experiments: Experiments) -> Table:
    table = [["Cores", *map(str, experiments.slices)], ["model", *(f"{_model(experiments, n):.3g}" for n in experiments.slices)]]
    for case, title in CASES.items():
        for balance, (label, _) in BALANCES.items():
            runs = [experiments.most_real(f"{case}-{balance}-{n}", n) for n in experiments.slices]
            table.append([f"{title.lower()}, {label}", *(_cell(run, f"{_speedup(experiments, case, run):.3g}") for run in runs)])
    return table


def peaks_table(experiments: Experiments) -> Table:
    table = [["The best speedup, LB2", "Paper", "Here"]]
    for (case, title), paper in zip(CASES.items(), ("on 256 cores", "almost 30 on 128 cores")):
        runs = [experiments.most_real(f"{case}-work-{n}", n) for n in experiments.slices]
        best = max(runs, key=partial(_speedup, experiments, case))
        table.append([title.lower(), paper, _cell(best, f"{_speedup(experiments, case, best):.3g} on {best['slices']} cores")])
    return table


def masses_table(experiments: Experiments) -> Table:
    """What the paper's iteration counts make of the black hole."""
    table, serial = [["Mass / serial mass, on slices", *map(str, experiments.slices)]], experiments["timed/hole-serial"]["mass"]
    for balance, (label, _) in BALANCES.items():
        runs = _series(experiments, f"hole-{balance}", "projected").values()
        table.append([label, *(f"{run['mass'] / serial:.2f}" if "mass" in run else "no hole" for run in runs)])
    return table


def _overhead_runs(experiments: Experiments) -> list[PlotData]:
    """Those on 32 and on 512 slices, which the paper shows, if there are so many."""
    return [
        experiments.most_real(f"late-work-{n}", n) for n in (experiments.slices[(len(experiments.slices) - 1) // 2], experiments.slices[-1])
    ]


def overheads(experiments: Experiments) -> Figure:
    figure, (left, *others) = new_figure(3)
    figure.set_figwidth(figure.get_figwidth() * 0.8)
    for kind in ("measured", "projected"):
        runs = _series(experiments, "late-work", kind)
        _draw_series(left, {n: 1e3 * _mean_overhead(run) for n, run in runs.items()}, kind, BLUE, "LB2")
    _over_cores(left, experiments)
    left.set(ylabel="milliseconds", title="Mean overhead", ylim=(0, 1.3 * left.get_ylim()[1]))
    for axes, run in zip(others, _overhead_runs(experiments)):
        parareal.overheads(axes, run)
        axes.set(title=f"{axes.get_title()}: {run['slices']} cores", ylim=(0, 100))
    return figure


def overheads_table(experiments: Experiments) -> Table:
    table = [["Mean share of a core's time", "propagators", *parareal.OVERHEADS]]
    for run in _overhead_runs(experiments):
        schedule = parareal.Schedule.of(run)
        groups = [list(parareal.PROPAGATORS), *([stage] for stage in parareal.OVERHEADS)]
        seconds = np.array([schedule.seconds(*group) for group in groups])
        shares = (100 * seconds / seconds.sum(axis=0)).mean(axis=1)
        table.append([f"{run['slices']} cores", *(_cell(run, f"{share:.1f} %") for share in shares)])
    return table


def _processor() -> str:
    listing = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", listing.read_text()) if listing.exists() else None
    return model[1] if model else platform.machine()


def machine_table(experiments: Experiments) -> Table:
    serial, network = experiments["timed/late-serial"], experiments["timed/network"]
    latency, bandwidth, source = (network[f"overhead/projection/{name}"] for name in ("latency", "bandwidth", "network"))
    checks = [
        _seconds(experiments[f"timed/late-work-{n}-projected"]) / _seconds(run)
        for n, run in _series(experiments, "late-work", "measured").items()
    ]
    return [
        ["", "Paper", "Here"],
        ["Processor", "Xeon E5-2690v3, in a Cray XC40", f"{_processor()}, {serial['kernel']} kernel"],
        ["Cores measured on", "up to 512", f"up to {experiments.cores}"],
        ["Serial fine run, late bounce", "not given", f"{serial['seconds']:.3g} s"],
        ["R_fi / R_co", "74", f"{_ratio(experiments):.0f}"],
        ["Latency, bandwidth", "not given", f"{1e6 * latency:.2g} µs, {bandwidth / 1e9:.3g} GB/s, {source}"],
        ["Projected / measured time, from 2 cores up", "", ", ".join(f"{check:.2f}" for check in checks) or "not measured"],
    ]
