import gc
import os
from pathlib import Path

import pytest

# Draft builds compile in half the time. `make optimised` tests the optimised ones.
os.environ.setdefault("NUMBA_OPT", "0")

from tests import forks

pytest.register_assert_rewrite("tests.studies")
pytest_plugins = ["tests.drafts", "tests.plugins", "tests.quick"]


def pytest_configure():
    forks.fork_workers()
    gc.set_threshold(forks.GARBAGE_THRESHOLD)


@pytest.hookimpl(optionalhook=True)
def pytest_xdist_auto_num_workers():
    """Further ones would mostly compile the same code side by side."""
    return min(forks.real_cores(), 4)


def pytest_collection_modifyitems(items):
    """The longest first: at the end, one would leave the other cores idle."""
    items.sort(key=lambda item: item.path.name != "test_tutorials.py")


def pytest_collection_finish():
    gc.freeze()


def pytest_sessionfinish():
    gc.freeze()  # or the collections at the end would search all that was compiled


def pytest_unconfigure():
    forks.close()


@pytest.fixture
def real_workers(monkeypatch):
    """Each starts an interpreter, as a user's does. In other tests they are forked: see forks/."""
    monkeypatch.setattr("mobench.execution.process.worker_command", forks.real_worker_command)


@pytest.fixture(scope="session")
def shared_data():
    """The folder of other people's data, which is no part of the project."""
    folder = os.environ.get("MOBENCH_DATA")
    if not folder or not Path(folder).is_dir():
        pytest.skip("MOBENCH_DATA does not name a folder")
    return Path(folder).resolve()


@pytest.fixture
def csv_only(monkeypatch):
    """Leaves out the tables and figures, which take longer than a small study."""
    from mobench.report.outputs import csv_files

    monkeypatch.setattr("mobench.report.render_outputs", csv_files)


@pytest.fixture
def plugins(tmp_path):
    """A folder with `plugins.py`, whose algorithms misbehave."""
    from tests.studies import PLUGINS

    (tmp_path / "plugins.py").write_text(PLUGINS)
    return tmp_path
