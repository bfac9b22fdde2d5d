"""A real Dask scheduler and two workers, on loopback."""

import json
import os
import shutil
import signal
import socket
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing
from dataclasses import replace

import psutil
import pytest

from mobench import InputError, Study
from mobench.errors import Interruption
from mobench.execution import hosting
from mobench.execution.cluster import connect, run_on_cluster
from mobench.execution.local import run_locally
from mobench.execution.pools import workers
from tests import forks
from tests.notebook import CELLS
from tests.plugins import NAMES
from tests.studies import (
    COMMAND,
    CSV_ONLY,
    MILL,
    PLUGINS,
    ZDT1,
    Gate,
    assert_same_results,
    is_running,
    keys,
    python,
    stored_runs,
    wait_for,
    write_study,
)

pytest.importorskip("distributed")
pytestmark = pytest.mark.usefixtures("csv_only")

LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
CALM = {
    "DASK_DISTRIBUTED__ADMIN__TICK__INTERVAL": "1s",
    "DASK_DISTRIBUTED__ADMIN__SYSTEM_MONITOR__INTERVAL": "10s",
    "DASK_DISTRIBUTED__WORKER__MEMORY__MONITOR_INTERVAL": "10s",
    "DASK_DISTRIBUTED__WORKER__PROFILE__ENABLED": "False",
}
"""Dask watches itself a hundred times a second, which costs more than the tests' runs."""
IDLE = "import mobench.execution.hosting as h; h._IDLE_SECONDS = {}"


class Cluster:
    def __init__(self, folder, stack):
        self.folder, self.stack, self.gate = folder, stack, Gate(folder, tickets=0)
        self.scheduler, self.workers = None, []

    def as_new(self):
        """Start whatever is missing, and undo what an earlier test has set."""
        if self.scheduler is None or self.scheduler.poll() is not None:
            self.stack.close()
            (file := self.folder / "scheduler.json").unlink(missing_ok=True)
            self.scheduler = self.start("scheduler", "--port", "0", "--scheduler-file", file)
            wait_for(lambda: file.exists() and file.read_text().strip().endswith("}"))
            self.address = json.loads(file.read_text())["address"]
        options = ("--nthreads", "1", "--no-nanny", "--local-directory", self.folder)
        self.workers = [worker for worker in self.workers if worker.poll() is None]
        while len(self.workers) < 2:
            self.workers.append(self.start("worker", self.address, *options))
        with connect(self.address) as client:
            client.wait_for_workers(2)
            client.run(exec, forks.preamble() + IDLE.format(hosting._IDLE_SECONDS), {})
        wait_for(lambda: not self.children())
        for file in self.gate.folder.iterdir():
            file.unlink()
        return self

    def start(self, *arguments):
        command = [sys.executable, "-m", "dask", *map(str, arguments), *LOOPBACK]
        variables = self.gate.environment | CALM
        process = self.stack.enter_context(
            subprocess.Popen(command, cwd=self.folder, env=variables, stderr=subprocess.DEVNULL)
        )
        self.stack.callback(process.kill)
        return process

    def children(self):
        return [child for dask in self.workers for child in psutil.Process(dask.pid).children()]

    def when_both_are_busy(self, action):
        def act():
            self.held = self.gate.waiting(2)
            action()
            self.gate.open()

        threading.Thread(target=act, daemon=True).start()


@pytest.fixture(scope="module")
def shared_cluster(tmp_path_factory):
    with ExitStack() as stack:
        yield Cluster(tmp_path_factory.mktemp("cluster"), stack)


@pytest.fixture
def cluster(shared_cluster):
    return shared_cluster.as_new()


def test_with_a_worker_killed_midway_the_results_are_the_local_ones(
    cluster, three_routes, tmp_path, monkeypatch
):
    """The instance and all plug-ins are deleted first, so they can only have travelled."""
    (three_routes / "plugins.py").write_text(PLUGINS)
    shutil.copy(MILL["file"], three_routes / "book.json")
    others = ["mosa", "pymoo.algorithms.moo.sms.SMSEMOA", "plugins.py:Gated", "plugins.py:Dies"]
    study = Study(three_routes, **keys([*NAMES, *others], [{"file": "book.json"}]))
    shutil.rmtree(three_routes)

    cluster.when_both_are_busy(lambda: cluster.workers[0].send_signal(signal.SIGKILL))
    runs = study.run(tmp_path / "remote", scheduler=cluster.address).runs
    assert runs.status.tolist() == ["ok"] * 12 + ["failed"] * 2
    assert sum(map(is_running, cluster.held)) <= 1

    monkeypatch.setenv("GATE", str(cluster.gate.folder))
    study.run(tmp_path / "local")
    assert_same_results(tmp_path / "remote", tmp_path / "local")


def test_what_a_script_defines_gives_the_local_results_on_a_cluster(cluster, tmp_path):
    def launch(call):
        (tmp_path / "script.py").write_text("\n".join([CSV_ONLY, *CELLS.values(), call]))
        done = python(tmp_path, "script.py")
        assert done.returncode == 0, done.stderr

    launch(f"study().run('remote', scheduler={cluster.address!r}); study().run('local')")
    assert_same_results(tmp_path / "remote", tmp_path / "local")
    assert "failed," not in (tmp_path / "remote" / "runs.csv").read_text()


def tasks_of(folder, algorithms, runs):
    study = Study(folder, **keys(algorithms, [ZDT1], runs=runs))
    return [slot.task for slot in study._design.slots]


def test_a_library_that_is_upgraded_between_studies_is_seen(cluster, plugins):
    """Only the Dask workers have the library, so it cannot travel with the runs."""
    (plugins / "user.py").write_text(
        "from mobench.algorithms import NSGA2\n"
        "class User(NSGA2):\n"
        "    def _advance(self, infills=None, **kwargs):\n"
        "        raise ValueError(__import__('library').VERSION)\n"
    )
    tasks = tasks_of(plugins, ["user.py:User"], runs=4)
    with connect(cluster.address) as client:
        client.run(exec, IDLE.format(600), {})
        for version in ("old", "newer"):
            (cluster.folder / "library.py").write_text(f"VERSION = {version!r}")
            errors = [outcome.error for [(_, outcome)] in run_on_cluster(tasks, client, print)]
            assert errors == [f"ValueError: {version}"] * 4
        wait_for(lambda: not cluster.children(), patience=30)


@pytest.mark.parametrize("how", ["SIGINT", "SIGKILL"])
def test_a_stopped_study_ends_its_runs_on_the_workers(cluster, plugins, how):
    write_study(plugins, keys(["plugins.py:Gated"], [ZDT1], runs=8))
    with subprocess.Popen(
        [*COMMAND, "run", "study.toml", "--out", "out", "--scheduler", cluster.address],
        cwd=plugins,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as study:
        try:
            held = cluster.gate.waiting(2)
        finally:
            os.kill(study.pid, getattr(signal, how))
    wait_for(lambda: not any(map(is_running, held)) and not cluster.children(), patience=30)
    runs = Study(**keys(["nsga2"], [ZDT1])).run(plugins / "next", scheduler=cluster.address).runs
    assert runs.status.tolist() == ["ok"] * 2


def test_a_study_waits_aloud_until_another_is_closed(cluster, plugins):
    quick, said = tasks_of(plugins, ["nsga2"], runs=2), []
    endless = tasks_of(plugins, ["plugins.py:Gated"], runs=8)
    with connect(cluster.address) as client, ThreadPoolExecutor(1) as thread:
        with closing(run_on_cluster([quick[0], *endless], client, said.append)) as first:
            next(first)
            held = cluster.gate.waiting(2)
            second = thread.submit(list, run_on_cluster(quick, client, said.append))
            wait_for(lambda: said)
        assert [outcome.error for [(_, outcome)] in second.result(180)] == [None] * 2
    assert said == ["The cluster is busy with other work; waiting for a free thread."]
    assert not any(map(is_running, held))


def test_the_process_of_a_study_that_stalls_ends_by_itself(cluster, plugins):
    tasks = tasks_of(plugins, ["nsga2"], runs=6)
    with connect(cluster.address) as client:
        client.run(exec, IDLE.format(0.5), {})
        with closing(run_on_cluster(tasks, client, print)) as finished:
            next(finished)
            wait_for(lambda: not cluster.children())
            assert [outcome.error for [(_, outcome)] in finished] == [None] * 5


def test_processes_stay_from_one_round_to_the_next_and_end_with_the_pool(cluster, plugins):
    tasks = tasks_of(plugins, ["nsga2"], runs=4)
    with workers(None, cluster.address, print) as pool:
        with connect(cluster.address) as client:
            client.run(exec, IDLE.format(600), {})
        fronts, seen = set(), set()
        for task in tasks:
            [[(_, outcome)]] = pool.run([task])
            fronts.add(outcome.front.tobytes())
            seen |= set(cluster.children())
        assert len(fronts) == 4
        assert 1 <= len(seen) <= 2
    wait_for(lambda: not cluster.children(), patience=30)


def test_a_lost_scheduler_stops_the_study_and_keeps_its_runs(cluster, plugins):
    study = Study(plugins, **keys(["nsga2", "plugins.py:Gated"], [ZDT1], runs=20))
    cluster.when_both_are_busy(cluster.scheduler.kill)
    with pytest.raises(Interruption, match="scheduler was lost"):
        study.run(plugins / "out", scheduler=cluster.address)
    assert 0 < stored_runs(plugins / "out") < 40


def test_an_address_where_nobody_answers_is_bad_input(tmp_path, monkeypatch):
    monkeypatch.setattr("mobench.execution.cluster._CONNECT_SECONDS", 0.5)
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{unused.getsockname()[1]}"
        with pytest.raises(InputError, match="no Dask scheduler answers"):
            Study(**keys()).run(tmp_path / "out", scheduler=address)
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    "change", [{"pymoo": "0.1"}, {"expected": {"mobench.annealing.loop": "x"}}]
)
def test_a_worker_with_other_code_refuses_the_run(change):
    task = Study(**keys())._design.slots[0].task
    [[(_, outcome)]] = run_locally([replace(task, code=replace(task.code, **change))], jobs=1)
    assert outcome.error.startswith("OtherCode: the worker has")
