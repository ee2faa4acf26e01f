"""What it costs to read and fit the largest table."""

import importlib.util
import math
import os
import subprocess
import sys
import time
from pathlib import Path

from program import ROUNDS, show

ROWS = 9_900_000


def wall(words: list[str]) -> float:
    begin = time.perf_counter()
    subprocess.run(words, check=True, capture_output=True)
    return time.perf_counter() - begin


def main() -> None:
    print(f"\nA table of {ROWS} rows, whole processes, best of {ROUNDS}")
    if not importlib.util.find_spec("numpy"):
        print("  There is no numpy to compare with.")
        return
    path = Path(os.environ["OUTPUT"]) / "table.txt"
    with open(path, "w", encoding="utf-8") as file:
        file.writelines(f"{r:.12g} {0.5 * math.exp(-r * r):.14e}\n" for r in (4.1 * i / ROWS for i in range(ROWS)))
    ours = [os.environ["NULLCONE"], "-profile_file", str(path), "-grid_length", "8", "-grid_cells", "512"]
    theirs = [sys.executable, "-c", "import numpy, sys; numpy.loadtxt(sys.argv[1])", str(path)]
    seconds, loadtxt = (min(column) for column in zip(*[(wall(ours), wall(theirs)) for _ in range(ROUNDS)]))
    path.unlink()
    show("read, fitted and evolved, in numpy's loadtxt", f"{seconds / loadtxt:.2f}", f"{seconds:.1f} s / {loadtxt:.1f} s")


if __name__ == "__main__":
    main()
