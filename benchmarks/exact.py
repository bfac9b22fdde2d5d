"""The exact methods' time and memory. Run from the checkout: `python -m benchmarks.exact`.

Each instance gets a new process, whose time includes starting up but not compiling. Add `milp` for
the solver's figures.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from importlib.resources import files
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.instances import bundled
from mobench.problems.parallel_machines import Instance, ParallelMachines
from mobench.problems.parallel_machines.exact import exact_front

INSTANCES = Path(str(files("mobench.studies") / "instances"))
BOOKS = ("12-a", "16-a", "20-a", "24-a", "24-b", "24-c")


def measure(name: str) -> tuple[list[list[float]], float, float, float]:
    """The front, wall and CPU seconds, and the peak memory in GB."""
    command = [sys.executable, "-m", "mobench", "exact", INSTANCES / f"mill-{name}.json"]
    with tempfile.TemporaryFile() as output:
        start = time.perf_counter()
        process = subprocess.Popen(
            [*command, "--format", "json"], stdout=output, stderr=subprocess.DEVNULL
        )
        _, process.returncode, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        output.seek(0)
        rows = [] if process.returncode else json.load(output)
    points = [[row["makespan"], row["total_tardiness"]] for row in rows]
    peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e9
    return points, seconds, usage.ru_utime + usage.ru_stime, peak


def time_dp() -> bool:
    measure("16-a")  # fills the compiler's cache
    print("instance   points  wall s  CPU s    GB  front")
    passed = True
    for name in BOOKS:
        points, wall, cpu, peak = measure(name)
        known = pd.read_csv(INSTANCES / f"mill-{name}.front.csv")[["makespan", "total_tardiness"]]
        same = np.array_equal(points, known)
        passed &= same
        print(
            f"mill-{name}  {len(points):6}  {wall:6.1f}  {cpu:5.1f}  {peak:4.2f}  "
            f"{'same' if same else 'WRONG'}",
            flush=True,
        )
    return passed


def first_jobs(count: int) -> ParallelMachines:
    whole = bundled("mill-12-a").instance
    assert whole.due is not None
    instance = Instance(
        machines=2,
        processing=whole.processing[0, :count],
        release=whole.release[:count],
        due=whole.due[:count],
        setup=whole.setup[0, :count, :count],
        initial_setup=whole.initial_setup[0, :count],
    )
    return ParallelMachines(instance)


def time_milp(seconds: float = 30) -> None:
    print("jobs  method              seconds  points  proven  on the true front")
    for count in (6, 7, 8, 12):
        problem = first_jobs(count)
        truth = exact_front(problem, "dp").points.tolist()
        for method in ("epsilon-constraint", "weighted-sum"):
            front = exact_front(problem, method, seconds=seconds)
            true = sum(point in truth for point in front.points.tolist())
            print(
                f"{count:4}  {method:18}  {front.seconds:7.1f}  {len(front.points):6}  "
                f"{front.proven.sum():6}  {true} of {len(truth)}",
                flush=True,
            )


if __name__ == "__main__":
    if sys.argv[1:] == ["milp"]:
        time_milp()
    elif not time_dp():
        sys.exit(1)
