"""The processes that a plug-in starts end with its worker, however that ends."""

import json
import os
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

import psutil
import pytest

from mobench import Study
from mobench.execution import remains
from mobench.execution.worker import Worker
from tests.studies import COMMAND, ZDT1, is_running, keys, wait_for, write_study

pytestmark = [
    pytest.mark.skipif(sys.platform != "linux", reason="needs adopted orphans"),
    pytest.mark.usefixtures("real_workers"),
]

PLUG_IN = """
import ctypes, json, multiprocessing, os, pathlib, resource, signal, subprocess, sys, time
from mobench.algorithms import NSGA2

SLEEP = ["sleep", "600"]

def start_children(unmarked=True):
    forked = multiprocessing.get_context("fork").Process(target=time.sleep, args=(600,))
    forked.start()
    pids = [os.getpid(), forked.pid, subprocess.Popen(SLEEP, start_new_session=True).pid]
    if unmarked:
        daemon = ["setsid", "env", "-i", "sh", "-c", "sleep 600 >/dev/null & echo $!"]
        pids.append(int(subprocess.check_output(daemon)))
        if (native := ctypes.PyDLL(None).fork()) == 0:  # Python does not see it: pipes are kept
            os.setsid()
            ctypes.PyDLL(None).sleep(600)
            os._exit(0)
        pids.append(native)
    facts = {"pids": pids, "guardian": os.getppid(), "scratch": os.environ["MOBENCH_SCRATCH"]}
    pathlib.Path(facts["scratch"], "left").touch()
    note = pathlib.Path(os.environ["NOTE"])
    note.with_suffix(".part").write_text(json.dumps(facts))
    note.with_suffix(".part").rename(note)

class Dies(NSGA2):
    def _advance(self, infills=None, **kwargs):
        start_children()
        os._exit(3)

class Crashes(NSGA2):
    def _advance(self, infills=None, **kwargs):
        start_children()
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        os.kill(os.getpid(), signal.SIGSEGV)

class Hangs(NSGA2):
    def _setup(self, problem, **kwargs):  # before a timeout begins
        super()._setup(problem, **kwargs)
        start_children()

    def _advance(self, infills=None, **kwargs):
        ctypes.PyDLL(None).sleep(600)  # holds the interpreter, as compiled code does

class HangsPlainly(NSGA2):
    def _advance(self, infills=None, **kwargs):
        start_children(unmarked=False)
        time.sleep(600)

class Spawns(NSGA2):
    def _setup(self, problem, **kwargs):
        super()._setup(problem, **kwargs)
        pathlib.Path(os.environ["MOBENCH_SCRATCH"], "written.py").write_text("ANSWER = 42")
        with multiprocessing.get_context("spawn").Pool(1) as pool:
            assert pool.apply(eval, ["__import__('written').ANSWER"]) == 42
"""


class Family:
    def __init__(self, folder):
        self.folder, self.note = folder, folder / "note.json"
        (folder / "family.py").write_text(PLUG_IN)

    def study(self, name):
        return keys([f"family.py:{name}"], [ZDT1], runs=1)

    def task(self, name):
        return Study(self.folder, **self.study(name))._design.slots[0].task

    def facts(self):
        wait_for(self.note.exists)
        return json.loads(self.note.read_text())

    def is_gone(self):
        facts = self.facts()
        alive = any(map(is_running, [*facts["pids"], facts["guardian"]]))
        return not alive and not Path(facts["scratch"]).exists()


@pytest.fixture
def family(tmp_path, monkeypatch):
    made = Family(tmp_path)
    monkeypatch.setenv("NOTE", str(made.note))
    return made


@pytest.fixture
def worker():
    made = Worker()
    yield made
    made.discard()


@pytest.mark.parametrize(("name", "cause"), [("Dies", "exit code 3"), ("Crashes", "signal 11")])
def test_a_death_is_noticed_while_children_live(family, worker, name, cause):
    assert worker.run(family.task(name)).error.startswith(f"the worker died with {cause}")
    assert family.is_gone()


def test_a_timeout_ends_the_children(family, worker):
    assert worker.run(replace(family.task("Hangs"), timeout=0.5)).error.startswith("timeout")
    assert family.is_gone()


def test_a_killed_guardian_leaves_nothing(family, worker):
    with ThreadPoolExecutor(1) as thread:
        outcome = thread.submit(worker.run, family.task("HangsPlainly"))
        os.kill(family.facts()["guardian"], signal.SIGKILL)
    assert "died with signal 9" in outcome.result().error
    wait_for(family.is_gone, patience=30)


@pytest.mark.parametrize("how", ["SIGINT", "SIGKILL"])
def test_a_stopped_study_leaves_nothing(family, how):
    write_study(family.folder, family.study("Hangs"))
    with subprocess.Popen(
        [*COMMAND, "run", "study.toml", "--out", "out"],
        cwd=family.folder,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as study:
        try:
            assert not family.is_gone()
        finally:
            os.killpg(study.pid, getattr(signal, how))
    wait_for(family.is_gone, patience=30)


def test_a_spawned_pool_imports_from_the_scratch_folder(family, worker):
    assert worker.run(replace(family.task("Spawns"), timeout=120)).error is None


def test_only_processes_with_the_workers_own_mark_are_killed(tmp_path):
    marks = [{remains.SCRATCH: str(tmp_path / name)} for name in ("mine", "mine-too")]
    mine, other = (subprocess.Popen(["sleep", "600"], env=os.environ | mark) for mark in marks)
    try:
        wait_for(lambda: remains.SCRATCH in psutil.Process(mine.pid).environ())
        remains.clear(str(tmp_path / "mine"))
        assert mine.wait(30) == -signal.SIGKILL
        assert other.poll() is None
    finally:
        for process in (mine, other):
            process.kill()
            process.wait()
