"""What digits cost: the adaptive scheme and -accuracy beside the paper's scheme, and the figure of work against error."""

import math
import os
import sys
from pathlib import Path

from program import CELLS, Summary, fastest, run, show, show_speedup

RADIUS = 0.2354407975  # the late bounce's outer_radius in the continuum, from a separate solver


def adaptive(order: int, cells: int, tolerance: float) -> str:
    return f"-fine_ts_type rk -sweep_order {order} -grid_cells {cells} -grid_coarsening 1 -fine_ts_rtol {tolerance:g}"


def error(summary: Summary) -> float:
    return abs(float(summary["outer_radius"]) - RADIUS)


def late_bounce() -> None:
    print("\nThe late bounce, on one core; errors are those of outer_radius")
    commands = ["", adaptive(6, 1024, 1e-6), adaptive(8, 1152, 1e-7), "-accuracy 1e-8"]
    default, sixth, eighth, asked = fastest([(1, options) for options in commands])
    show_speedup("order 6, 1024 cells, 1e-6 against the default", default, sixth)
    show("  their errors", f"{error(sixth):.1e}", f"against {error(default):.1e}")

    paper = run(1, f"-grid_cells {1024 * math.ceil(CELLS * math.sqrt(error(default) / 1e-7) / 1024)}")
    show_speedup("order 8 against the paper's, at an error of 1e-7", paper, eighth)
    show("  their errors", f"{error(eighth):.1e}", f"against {error(paper):.1e}, on {paper['options']['grid_cells']} cells, one run")
    show_speedup("-accuracy 1e-8 against the default", default, asked)

    few, many = fastest([(1, adaptive(8, cells, 1e-8)) for cells in (2048, 20480)])
    show("adaptive run at 10 times the cells: time", f"{many['seconds'] / few['seconds']:.1f}x", f"{many['seconds']:.2f} s")
    grown = many["megabytes"] - few["megabytes"]
    show("  and memory for each further cell", f"{grown * 2**20 / (20480 - 2048):.0f} B", f"{grown:.0f} MB more")


def draw_work(path: Path) -> None:
    """Each curve refines one scheme; adaptive steps tighten their tolerance with the rays."""
    sys.path.insert(0, str(Path(os.environ["NC_ROOT"]) / "share/python"))
    from nullcone.plot.style import new_figure, save

    curves = {
        "Euler": [f"-fine_ts_type euler -grid_cells {2**k}" for k in range(10, 16)],
        "Lax-Wendroff-Richtmyer": [f"-grid_cells {2**k}" for k in range(10, 16)],
        "rk, order 2": [adaptive(2, 1024 * 4**k, 1e-5 / 16**k) for k in range(4)],
        "rk, order 4": [adaptive(4, 1024 * 2**k, 1e-5 / 16**k) for k in range(4)],
        "rk, order 6": [adaptive(6, cells, 1e-6 / 12**k) for k, cells in enumerate((1024, 1536, 2304))],
        "rk, order 8": [adaptive(8, cells, 1e-7 / 10**k) for k, cells in enumerate((1152, 1536, 2048))],
    }
    figure, (axes,) = new_figure(1)
    for label, commands in curves.items():
        runs = fastest([(1, options) for options in commands], 3)
        axes.loglog([summary["seconds"] for summary in runs], [error(summary) for summary in runs], "o-", label=label)
    axes.set(xlabel="seconds on one core", ylabel="error of outer_radius", title="The late bounce")
    axes.legend(fontsize="x-small")
    save(figure, path)
    print(f"\nWork against error: {path}")


def main() -> None:
    late_bounce()
    try:
        draw_work(Path(os.environ["OUTPUT"]) / "work.png")
    except ImportError:
        print("\nWork against error is not drawn, because this Python has no matplotlib.")


if __name__ == "__main__":
    main()
