"""The annealers' rates on mill-24-a against those of an earlier commit, in turns."""

import io
import os
import statistics
import subprocess
import sys
import tarfile
import tempfile
from contextlib import ExitStack
from pathlib import Path

from benchmarks.targets import report
from benchmarks.timing import algorithm, annealers

COMMIT = "16dafd5"
"""The last at which the annealers had an archive and a loop for the bundled problems alone."""
ROOT = Path(__file__).parents[1]

_TIMER = """
import sys, time
from pymoo.optimize import minimize
from mobench import algorithms, problems
problem = problems.ParallelMachines.from_file(sys.argv[1])
for line in sys.stdin:
    name, seed = line.split()
    start = time.process_time()
    minimize(problem, getattr(algorithms, name)(), ("n_eval", 1_000_000), seed=int(seed))
    print(time.process_time() - start, flush=True)
"""


def _extract(folder: Path) -> None:
    """As an installed package, with the mapped folders inside it."""
    archive = subprocess.check_output(["git", "archive", COMMIT], cwd=ROOT)
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(folder, filter="data")
    for name in ("algorithms", "problems", "studies"):
        (folder / name).rename(folder / "mobench" / name)


def _timer(folder: Path) -> subprocess.Popen[str]:
    command = [sys.executable, "-c", _TIMER, str(ROOT / "studies/instances/mill-24-a.json")]
    pipe, environment = subprocess.PIPE, os.environ | {"PYTHONPATH": str(folder)}
    return subprocess.Popen(
        command, cwd=folder, env=environment, stdin=pipe, stdout=pipe, text=True
    )


def _seconds(timer: subprocess.Popen[str], name: str, seed: int) -> float:
    print(algorithm(name).__name__, seed, file=timer.stdin, flush=True)
    return float(timer.stdout.readline())


def earlier(rounds: int) -> None:
    if subprocess.run(["git", "cat-file", "-e", COMMIT], cwd=ROOT, capture_output=True).returncode:
        print(f"This needs a clone that has commit {COMMIT}.")
        return
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        _extract(folder)
        old, new = (stack.enter_context(_timer(place)) for place in (folder, ROOT))
        for name in annealers():
            seeds = range(1 + 3 * rounds)  # the first compiles
            ratios = [_seconds(old, name, seed) / _seconds(new, name, seed) for seed in seeds]
            report(f"{name} / itself at {COMMIT}", statistics.median(ratios[1:]), "x", least=1)
