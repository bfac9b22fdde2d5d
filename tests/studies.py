"""Small studies for tests, and the command line as a real process."""

import json
import os
import sqlite3
import subprocess
import sys
import time
from contextlib import closing, contextmanager, suppress
from unittest import mock

import pandas as pd
import psutil

from mobench import Study
from tests import forks
from tests.scheduling import INSTANCES

MILL = {"file": str(INSTANCES / "mill-12-a.json")}
PLAIN_ZDT1 = "pymoo.problems.multi.zdt.ZDT1"
"""The short name gives the compiled form."""
ZDT1 = {"name": PLAIN_ZDT1, "label": "zdt1", "params": {"n_var": 4}}
COMMAND = [sys.executable, "-m", "mobench"]
CSV_ONLY = """
import mobench.report
def csv_only(results):
    from mobench.report.outputs import csv_files
    return csv_files(results)
mobench.report.render_outputs = csv_only
"""
"""As the fixture of that name, for another process."""
CSV_COMMAND = [sys.executable, "-c", f"{CSV_ONLY}import mobench.cli; mobench.cli.main()"]
DERIVED = ("fronts.csv", "metrics.csv", "coverage.csv", "tests.csv", "ranks.csv")

PLUGINS = '''
import os, pathlib, sys, time
from mobench.algorithms import NSGA2

class Raises(NSGA2):
    def _advance(self, infills=None, **kwargs):
        if not pathlib.Path(__file__).with_name("mended").exists():
            raise ZeroDivisionError("no luck")

class Exits(NSGA2):
    def _advance(self, infills=None, **kwargs):
        sys.exit("enough")

class Dies(NSGA2):
    def _advance(self, infills=None, **kwargs):
        os._exit(7)

class Hangs(NSGA2):
    def _advance(self, infills=None, **kwargs):
        time.sleep(1000)

class Chatty(NSGA2):
    def _advance(self, infills=None, **kwargs):
        print("chatter", os.environ["OMP_NUM_THREADS"], os.environ["NUMBA_NUM_THREADS"])

class Gated(NSGA2):
    """Leaves its process's number in the folder GATE, then waits for a ticket or an open gate."""

    def _setup(self, problem, **kwargs):
        super()._setup(problem, **kwargs)
        gate = pathlib.Path(os.environ["GATE"])
        while not (gate / "open").exists():
            try:
                return next(gate.glob("ticket*")).unlink()
            except (StopIteration, FileNotFoundError):
                (gate / f"waiting-{os.getpid()}").touch()
                time.sleep(0.02)
'''


def keys(algorithms=("mosa", "nsga2"), problems=(MILL,), **changes):
    entries = [{"name": entry} if isinstance(entry, str) else entry for entry in algorithms]
    defaults = {"runs": 2, "budget": {"evaluations": 301}}
    return defaults | {"problems": list(problems), "algorithms": entries} | changes


@contextmanager
def without_report():
    """As the `csv_only` fixture, for one of a wider scope."""
    from mobench.report.outputs import csv_files

    with mock.patch("mobench.report.render_outputs", csv_files):
        yield


def run(folder, study, **options):
    return Study(folder, **study).run(folder / "out", **{"jobs": 1} | options)


def write_study(folder, study):
    path = folder / "study.toml"
    path.write_text("".join(f"{key} = {_toml(value)}\n" for key, value in study.items()))
    return path


def _toml(value):
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key} = {_toml(item)}" for key, item in value.items()) + "}"
    return f"[{', '.join(map(_toml, value))}]" if isinstance(value, list) else json.dumps(value)


def python(folder, *arguments, fresh=False, **options):
    """A forked process, unless the test is about how a `fresh` interpreter starts."""
    command = [*([sys.executable] if fresh else forks.python()), *map(str, arguments)]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True, **options)


def mobench(folder, *arguments, csv_only=False, **options):
    return python(folder, *(CSV_COMMAND if csv_only else COMMAND)[1:], *arguments, **options)


def stored_runs(out):
    """All that ever ended, superseded or not."""
    if (out / "study.sqlite").exists():
        with (
            suppress(sqlite3.OperationalError),
            closing(sqlite3.connect(out / "study.sqlite")) as db,
        ):
            return db.execute("SELECT count(*) FROM runs").fetchone()[0]
    return 0


def assert_same_results(one, other):
    for name in DERIVED:
        assert (one / name).read_bytes() == (other / name).read_bytes(), name
    runs = [pd.read_csv(out / "runs.csv").drop(columns="seconds") for out in (one, other)]
    pd.testing.assert_frame_equal(*runs)


def wait_for(condition, patience=180):
    deadline = time.monotonic() + patience
    while not (value := condition()):
        assert time.monotonic() < deadline, "the awaited state never came"
        time.sleep(0.05)
    return value


def is_running(pid):
    try:
        return psutil.Process(pid).status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


class Gate:
    """Lets a number of `Gated` runs through, and holds the rest in flight."""

    def __init__(self, folder, tickets):
        self.folder = folder / "gate"
        self.folder.mkdir()
        for number in range(tickets):
            (self.folder / f"ticket{number}").touch()
        self.environment = os.environ | {"GATE": str(self.folder)}

    def waiting(self, count):
        """The process numbers, once so many are held."""

        def held():
            pids = [int(file.name[8:]) for file in self.folder.glob("waiting-*")]
            return len(pids) >= count and pids

        return wait_for(held)

    def open(self):
        (self.folder / "open").touch()
