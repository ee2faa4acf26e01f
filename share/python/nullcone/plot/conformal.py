"""The coordinates of a Penrose diagram, and the stored cones on a mesh in them."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from .data import Array, PlotData

NODES = 2000
SPACELIKE = 0.7  # the least -dtau/drho on the edge, as a share of the greatest, at which it is still made level


@dataclass
class Cone:
    tau: float
    rho: Array
    r: Array
    wave: Array  # w less its central value, or r times the field less its level; 0 at the centre


def _find_level(results: PlotData, field: str) -> float:
    """The field at the end of the initial cone, unless that is next to nothing."""
    if "snapshots/0000" not in results or results["snapshots/0000/tau"] > 0:
        return 0.0
    values = results[f"snapshots/0000/{field}"]
    return float(values[-1]) if abs(values[-1]) > 0.05 * abs(values).max() else 0.0


def _cross(cone: Cone, rays: Array) -> Array:
    """tau, r and the wave where the rays cross a cone; NaN for those that miss it."""
    r, wave = (np.interp(rays, cone.rho, values, np.nan, np.nan) for values in (cone.r, cone.wave))
    return np.array([np.full_like(rays, cone.tau), r, wave])


class Diagram:
    """Cones lie at u = g(tau) and rays at v = g(rho), so the centre is upright. On late rays, g is chosen to make the edge level."""

    def __init__(self, results: PlotData) -> None:
        names = results["horizon"]
        field = names[names.index("m") + 1]  # a model from outside has a name of its own
        self.level = 0.0 if results.yang_mills else _find_level(results, field)

        def read(group: str) -> Cone:
            tau, rho, r, values = (results[f"{group}/{name}"] for name in ("tau", "rho", "r", field))
            return Cone(float(tau), rho, r, values - results.vacuum if results.yang_mills else r * (values - self.level))

        def read_all(group: str) -> list[Cone]:
            return [read(f"{group}/{name}") for name in results[group]] if group in results else []

        self.horizon, self.inside = read("horizon"), read_all("inside")
        stored = {cone.tau: cone for cone in read_all("collapse") + read_all("snapshots")}
        self.outside = [stored[tau] for tau in sorted(stored) if tau < self.horizon.tau]
        self.cones = [*self.outside, self.horizon, *self.inside]
        cut = sum(cone.rho[-1] < self.inside[0].rho[-1] for cone in self.inside)
        self.edge = self.inside[-cut - 1 :] if cut else []  # those that end at the depth; the others are on the last ray's way down
        self._rho, self._g = self._tabulate(results)

    def _level_curve(self, scale: float) -> tuple[Array, Array]:
        """tau and rho, outward along the edge from where it is clearly spacelike. Without one, a stand-in of the usual shape."""
        tau, rho = np.array([(cone.tau, cone.rho[-1]) for cone in self.edge[::-1]]).reshape(-1, 2).T
        slope = -np.diff(tau) / np.diff(rho)
        if len(slope) > 2 and tau[0] - self.horizon.tau > 0.05 * scale:
            first = np.argmax(slope >= SPACELIKE * slope.max())
            return np.minimum.accumulate(tau[first:]), rho[first:]
        steps = np.linspace(0, 12, 100)
        return self.horizon.tau + 0.5 * scale * np.exp(-steps), self.horizon.tau + scale * (1.2 + steps)

    def _tabulate(self, results: PlotData) -> tuple[Array, Array]:
        """An arctangent about the birth of the horizon, its mirror image in the edge, and a parabola that joins them smoothly."""
        birth, spread = self.horizon.tau, results["horizon/dr_drho"]
        scale = self.horizon.rho[np.argmax(spread <= max(0.5 * spread[0], spread.min()))] - birth
        tau, rho = self._level_curve(scale)
        angles = np.linspace(np.arctan((self.cones[0].tau - birth) / scale), np.arctan((tau[0] - birth) / scale), NODES)
        mirror = -np.arctan((tau - birth) / scale)
        gap = np.linspace(0, rho[0] - tau[0], NODES)[1:]
        first, last = np.cos(angles[-1]) ** 2 / scale, (mirror[1] - mirror[0]) / (rho[1] - rho[0])
        bridge = angles[-1] + first * gap + (last - first) * gap**2 / (2 * gap[-1])
        nodes = np.concatenate([birth + scale * np.tan(angles), tau[0] + gap, rho[1:]])
        return nodes, np.concatenate([angles, bridge, bridge[-1] + mirror[1:] - mirror[0]])

    def g(self, label: Array | float) -> Array:
        return np.asarray(np.interp(label, self._rho, self._g))

    def place(self, tau: Array | float, rho: Array | float) -> Array:
        """x and y, along the first axis."""
        u, v = self.g(tau), self.g(rho)
        return np.array([v - u, v + u])

    def ends(self, cones: list[Cone]) -> Array:
        return self.place(np.array([cone.tau for cone in cones]), np.array([cone.rho[-1] for cone in cones]))

    def _spread(self, first: float, last: float, count: int) -> Array:
        return np.asarray(np.interp(np.linspace(self.g(first), self.g(last), count), self._g, self._rho).clip(first, last))

    def mesh(self, count: int) -> tuple[Array, Array, Array, Array]:
        """x, y, r and the wave, linear in tau between the cones. Points beyond the centre or the edge stand on it."""
        rays = self._spread(self.cones[0].tau, self.horizon.rho[-1], count)
        cones = self._spread(self.cones[0].tau, self.cones[-1].tau, count)
        crossings = np.array([_cross(cone, rays) for cone in self.cones] + [self._end(rays)])
        points = []
        for ray, known in zip(rays, crossings.transpose(2, 0, 1)):
            tau, r, wave = known[np.isfinite(known[:, 1])].T
            shown = cones.clip(max=tau[-1])
            points.append([*self.place(shown, ray), np.interp(shown, tau, r), np.interp(shown, tau, wave)])
        x, y, r, wave = np.array(points).transpose(1, 0, 2)
        return x, y, r, wave

    def _end(self, rays: Array) -> Array:
        """tau, r and the wave where the rays meet the centre or the edge."""
        end = np.where(rays <= self.cones[-1].tau, [rays, 0 * rays, 0 * rays], np.nan)
        if self.edge:
            rho, tau, r, wave = np.array([(cone.rho[-1], cone.tau, cone.r[-1], cone.wave[-1]) for cone in self.edge[::-1]]).T
            end[:, rays >= rho[0]] = [np.interp(rays[rays >= rho[0]], rho, values) for values in (tau, r, wave)]
        return end
