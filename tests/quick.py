"""`pytest --quick` leaves out each test that compiles, starts a process or saves a figure.

Nothing is marked: a test is left at the moment when it first tries one of the three.
"""

import os
import platform
import subprocess

import pytest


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
