import pandas as pd
import pytest

from tests.studies import ZDT1, keys, mobench, run, stored_runs, write_study

pytestmark = pytest.mark.usefixtures("csv_only")


@pytest.mark.parametrize(
    ("name", "error"),
    [
        ("Raises", "ZeroDivisionError: no luck"),
        ("Exits", "SystemExit: enough"),
        ("Dies", "the worker died with exit code 7"),
        ("Hangs", "timeout: the run was stopped after 3 seconds"),
    ],
)
def test_a_bad_algorithm_fails_only_its_own_runs(plugins, name, error):
    runs = run(plugins, keys([f"plugins.py:{name}", "nsga2"], [ZDT1], runs=1, timeout=3)).runs
    assert runs[["status", "error"]].to_numpy().tolist() == [["failed", error], ["ok", ""]]


def test_failed_runs_exit_1_and_are_tried_again(plugins):
    write_study(plugins, keys(["plugins.py:Raises", "plugins.py:Chatty"], [ZDT1]))
    done = mobench(plugins, "run", "study.toml", "--out", "out", csv_only=True)
    out = plugins / "out"
    assert done.returncode == 1
    assert "2 of 2 runs of plugins.py:Raises failed" in done.stdout
    assert set(pd.read_csv(out / "metrics.csv").algorithm) == {"plugins.py:Chatty"}
    assert 'raise ZeroDivisionError("no luck")' in pd.read_csv(out / "provenance.csv").traceback[0]

    (plugins / "mended").touch()
    done = mobench(plugins, "run", "study.toml", "--out", "out", csv_only=True)
    assert done.returncode == 0
    assert "2 runs (failed before)" in done.stderr
    assert stored_runs(out) == 6


@pytest.mark.usefixtures("real_workers")
def test_a_worker_has_one_thread_and_prints_to_standard_error(plugins, capfd, monkeypatch):
    monkeypatch.setenv("OMP_NUM_THREADS", "8")
    run(plugins, keys(["plugins.py:Chatty"], [ZDT1], runs=1))
    output = capfd.readouterr()
    assert "chatter 1 1" in output.err
    assert output.out == ""
