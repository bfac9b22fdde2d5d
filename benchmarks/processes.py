"""What only a new process shows: the wait before a search, on the wall's clock, and peak memory."""

import os
import statistics
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.targets import report

_SEARCH = """
import resource, sys
from pymoo.optimize import minimize
from benchmarks.instances import bundled
from mobench import algorithms
search = getattr(algorithms, sys.argv[1])()
minimize(bundled("mill-24-a"), search, ("n_eval", int(sys.argv[2])), seed=1).F
print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss)
"""


def _python(*arguments: str, **variables: str) -> tuple[float, str]:
    start = time.perf_counter()
    command = [sys.executable, *arguments]
    done = subprocess.run(command, env=os.environ | variables, capture_output=True, text=True)
    if done.returncode:
        sys.exit(done.stdout + done.stderr)
    return time.perf_counter() - start, done.stdout


def _after_the_first(rounds: int, *arguments: str) -> float:
    """The first process fills the caches."""
    _python(*arguments)
    return statistics.median(_python(*arguments)[0] for _ in range(rounds))


def start(rounds: int) -> None:
    report("mobench --help", _after_the_first(rounds, "-m", "mobench", "--help"), "s")
    for name in ("MOSARTS", "NSGA2"):
        seconds = _after_the_first(rounds, "-c", _SEARCH, name, "1000")
        report(f"a second process, to the 1,000th evaluation of {name}", seconds, "s")


def cold(rounds: int) -> None:
    """Once, whatever the rounds."""
    with TemporaryDirectory() as folder:
        cache, out = (str(Path(folder, name)) for name in ("cache", "demo"))
        demo = ("-m", "mobench", "run", "demo", "--jobs", "2", "--out", out)
        seconds = _python(*demo, NUMBA_CACHE_DIR=cache)[0]
    report("mobench run demo, with a cold cache and two workers", seconds, "s")


def memory(rounds: int) -> None:
    """Once, after a process that may have to compile, which takes memory of its own."""
    _, short, long = (int(_python("-c", _SEARCH, "MOSARTS", str(n))[1]) for n in (1, 10**6, 10**8))
    report("peak memory, 100 million / 1 million evaluations", long / short, "x")
