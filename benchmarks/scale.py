"""What a study costs beyond its runs, and how that grows: `python -m benchmarks.scale`.

Every time is that of a whole `mobench run`, start-up and report included.
"""

import csv
import os
import subprocess
import sys
import tempfile
import time
from importlib.resources import files
from pathlib import Path
from typing import NamedTuple

from benchmarks.targets import report

_STUDY = """
runs = {runs}
budget = {{ evaluations = {evaluations} }}
problems = [{{ file = '{instance}' }}]
algorithms = [{{ name = "mosa" }}, {{ name = "serafini" }}]
"""


class Cost(NamedTuple):
    seconds: float
    searching: float
    """The sum of the runs' own times."""
    megabytes: float
    """The peak of the parent or of any one worker, whichever is greater."""


def study(runs: int, evaluations: int, jobs: int) -> Cost:
    instance = files("mobench.studies") / "instances" / "mill-24-a.json"
    with tempfile.TemporaryDirectory() as folder:
        text = _STUDY.format(runs=runs // 2, evaluations=evaluations, instance=instance)
        Path(folder, "s.toml").write_text(text, encoding="utf-8")
        command = [sys.executable, "-m", "mobench", "run", "s.toml", "--out=out", f"--jobs={jobs}"]
        start, quiet = time.perf_counter(), subprocess.DEVNULL
        parent = subprocess.Popen(command, cwd=folder, stdout=quiet, stderr=quiet)
        _, status, usage = os.wait4(parent.pid, 0)
        seconds, parent.returncode = time.perf_counter() - start, status
        if status:
            raise subprocess.CalledProcessError(status, command)
        with Path(folder, "out", "runs.csv").open(encoding="utf-8") as table:
            searching = sum(float(row["seconds"]) for row in csv.DictReader(table))
    return Cost(
        seconds, searching, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    )


def main() -> None:
    study(2, 1000, jobs=1)  # compiles
    second = int(4e7 / study(4, 10**7, jobs=1).searching)
    one, two = (study(80, second, jobs) for jobs in (1, 2))
    report("80 second-long runs, two workers / one", one.seconds / two.seconds, "x")
    report("the runs' own times, on two workers / one", two.searching / one.searching, "x")
    report("start-up and report, on one worker", one.seconds - one.searching, "s")

    few, many = (study(runs, 1000, jobs=1) for runs in (1000, 10_000))
    overhead = (many.seconds - many.searching) / 10
    report("overhead a run, over 10,000 runs on one worker", overhead, "ms")
    report("the same with the 1,000 evaluations of a run", many.seconds / 10, "ms")
    report("10,000 short runs / 1,000", many.seconds / few.seconds, "x")
    report("peak memory with 10,000 runs", many.megabytes, "MB")


if __name__ == "__main__":
    main()
