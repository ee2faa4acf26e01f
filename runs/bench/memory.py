"""The peak memory of each rank of Parareal, in a run and in its restart."""

import os
import resource
import subprocess
import sys
from pathlib import Path

CASE = "-solver parareal -grid_cells 16384 -parareal_slices 256 -parareal_correction state -parareal_iterations 2"


def measure_one_rank(folder: Path, command: list[str]) -> None:
    """Stands between the launcher and the program."""
    subprocess.run(command, check=True, close_fds=False)
    rank = os.environ.get("OMPI_COMM_WORLD_RANK") or os.environ["PMI_RANK"]
    (folder / f"memory.{rank}").write_text(str(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss // 1024))


def peaks(ranks: int, options: str) -> list[int]:
    folder = Path(os.environ["OUTPUT"])
    words = [os.environ["MPIEXEC"], "-n", str(ranks), sys.executable, __file__, os.environ["NULLCONE"], *options.split()]
    subprocess.run(words, check=True, capture_output=True, cwd=folder)
    return [int((folder / f"memory.{rank}").read_text()) for rank in range(ranks)]


def main() -> None:
    print(f"\nPeak MB above the start-up's, of the first rank and of the largest other one: {CASE}")
    peaks(2, f"{CASE} -checkpoint memory.chk -checkpoint_interval 0")
    print(f"  The checkpoint has {(Path(os.environ['OUTPUT']) / 'memory.chk').stat().st_size / 2**20:.0f} MB")
    for ranks in (2, 4):
        empty = max(peaks(ranks, "-solver wavefront -grid_cells 256"))
        for label, options in (("run", CASE), ("restart", "-restart memory.chk")):
            first, *others = (peak - empty for peak in peaks(ranks, options))
            print(f"  {ranks} ranks, {label:<8} {first:5} {max(others):5}")


if __name__ == "__main__":
    if len(sys.argv) > 1:
        measure_one_rank(Path.cwd(), sys.argv[1:])
    else:
        main()
