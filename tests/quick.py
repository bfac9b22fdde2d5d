"""`pytest --quick` runs the files of cheap tests: rules, scoring, statistics, readers and docs.

In these, a test is left at the moment when it compiles, starts a process or saves a figure.
"""

import os
import platform
import subprocess
from fnmatch import fnmatch

import pytest

FILES = {
    "algorithms": "amosa moead mosa mosarts* nsga3 serafini smosa sms_emoa",
    "annealing": "rules",
    "cli": "compare",
    "execution": "algorithm_builder",
    "imports": "foreign_* imports",
    "indicators": "definitions distances published_indicators",
    "problems": "number_files",
    "problems/parallel_machines": "best_known_fronts dispatching generator json schedule",
    "problems/parallel_machines/formats": "mistakes order_books plans times units",
    "report": "answer anytime budgets findings paper_table tuning",
    "results": "across_problems budgets frames progress scoring targets thinning yardstick",
    "statistics": "*",
    "store": "notes store",
    "study": "bad_input",
    "study/tuning": "race",
    "tables": "tables",
    "tracing": "*",
    "": "docs writing",
}
"""By folder, the names after `test_`."""


def pytest_ignore_collect(collection_path, config):
    """A file that the command names is not asked about."""
    if not config.getoption("quick") or not collection_path.name.startswith("test_"):
        return None
    folder = collection_path.parent.relative_to(config.rootpath / "tests")
    names = FILES.get("/".join(folder.parts), "").split()
    return not any(fnmatch(collection_path.stem, f"test_{name}") for name in names) or None


def pytest_addoption(parser):
    parser.addoption("--quick", action="store_true", help=__doc__.splitlines()[0])


@pytest.fixture(scope="session", autouse=True)
def _leave_out_slow_tests(request):
    with pytest.MonkeyPatch.context() as patch:
        for owner, name, deed in slow_calls() if request.config.getoption("quick") else ():
            patch.setattr(owner, name, leaving(f"it {deed}: make test runs it"))
        yield


def slow_calls():
    from matplotlib.figure import Figure
    from numba.core.dispatcher import Dispatcher

    platform.platform()  # starts a process, the first time
    yield Dispatcher, "compile", "compiles"
    yield Figure, "savefig", "saves a figure"
    yield subprocess.Popen, "_execute_child", "starts a process"
    if hasattr(os, "fork"):
        yield os, "fork", "starts a process"


def leaving(reason):
    return lambda *arguments, **options: pytest.skip(reason)
