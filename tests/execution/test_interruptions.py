"""Real processes, really killed."""

import os
import signal
import subprocess
import sys

import pandas as pd
import pytest

from tests.studies import (
    CSV_COMMAND,
    PLUGINS,
    ZDT1,
    Gate,
    assert_same_results,
    is_running,
    keys,
    mobench,
    stored_runs,
    wait_for,
    write_study,
)

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")

STUDY = keys(["plugins.py:Gated"], [ZDT1], runs=8)
RUN = ["run", "study.toml", "--out", "out"]


@pytest.fixture(scope="module")
def uninterrupted(tmp_path_factory):
    folder = tmp_path_factory.mktemp("uninterrupted")
    (folder / "plugins.py").write_text(PLUGINS)
    write_study(folder, STUDY)
    gate = Gate(folder, tickets=8)
    mobench(folder, *RUN, "--jobs", 1, env=gate.environment, csv_only=True, check=True)
    return folder / "out"


@pytest.fixture
def held(plugins):
    """A study with three runs stored and two in flight."""
    write_study(plugins, STUDY)
    gate = Gate(plugins, tickets=3)
    with subprocess.Popen(
        [*CSV_COMMAND, *RUN, "--jobs", "2"],
        cwd=plugins,
        env=gate.environment,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        try:
            workers = gate.waiting(2)
            wait_for(lambda: stored_runs(plugins / "out") == 3)
            yield process, workers, gate
        finally:
            process.kill()


def resume(folder, gate):
    gate.open()
    done = mobench(folder, *RUN, "--jobs", 3, env=gate.environment, csv_only=True)
    assert done.returncode == 0, done.stderr
    return done.stderr


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGTERM, getattr(signal, "SIGKILL", None)])
def test_a_stopped_study_leaves_no_worker_and_resumes_to_the_same(
    plugins, held, uninterrupted, how
):
    process, workers, gate = held
    os.killpg(process.pid, how)
    assert "Traceback" not in process.communicate()[1]
    assert process.returncode == (-how if how == signal.SIGKILL else 130)
    wait_for(lambda: not any(map(is_running, workers)))
    assert "3 stored, 5 to run" in resume(plugins, gate)
    assert_same_results(plugins / "out", uninterrupted)


def test_a_killed_worker_costs_only_its_run(plugins, held, uninterrupted):
    process, workers, gate = held
    os.kill(workers[0], signal.SIGKILL)
    gate.waiting(3)
    gate.open()
    assert "died with signal 9" in process.communicate()[1]
    assert process.returncode == 1
    assert pd.read_csv(plugins / "out/runs.csv").status.tolist().count("ok") == 7
    resume(plugins, gate)
    assert_same_results(plugins / "out", uninterrupted)


def test_a_busy_folder_is_refused_and_an_unfinished_one_says_so(plugins, held):
    second = mobench(plugins, *RUN)
    assert second.returncode == 2
    assert "out is busy" in second.stderr
    held[0].kill()
    held[0].wait()
    assert "5 of its 8 runs" in mobench(plugins, "report", "out", csv_only=True).stdout


def test_a_full_disk_loses_no_stored_run(plugins, uninterrupted):
    import resource

    write_study(plugins, STUDY)
    gate, room = Gate(plugins, tickets=8), (uninterrupted / "study.sqlite").stat().st_size - 20_000
    done = mobench(
        plugins,
        *RUN,
        "--jobs",
        1,
        fresh=True,
        env=gate.environment,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (room, room)),
    )
    assert done.returncode == 1
    assert "cannot be written" in done.stderr
    assert "Traceback" not in done.stderr
    stored = stored_runs(plugins / "out")
    assert 0 < stored < 8
    assert f"{stored} stored" in resume(plugins, gate)
    assert_same_results(plugins / "out", uninterrupted)
