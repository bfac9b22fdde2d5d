"""Imports the libraries, and forks for each stand-in until its standard input closes."""

import atexit
import contextlib
import gc
import importlib
import marshal
import os
import runpy
import select
import signal
import socket
import sys
import tempfile
import traceback
import warnings
from pathlib import Path
from types import FunctionType, ModuleType

from tests import forks

# No bundled algorithm or problem: a worker must get those with its task.
MODULES = (
    "mobench.annealing",
    "mobench.cli",
    "mobench.execution.delivery",
    "mobench.execution.perform",
    "mobench.modelling",
    "mobench.report.figures.gallery",
    "mobench.report.notebook",
    "mobench.report.outputs",
    "mobench.study.study",
    "pymoo.algorithms.moo.nsga2",
    "scipy.stats",
)


def warm_up():
    gc.set_threshold(forks.GARBAGE_THRESHOLD)
    for module in MODULES:
        importlib.import_module(module)
    from numba.core.registry import cpu_target

    from mobench.compiling.reach import MARK
    from mobench.execution.provenance import environment
    from mobench.registry.sources import deciding_sources
    from mobench.tracing import bytecode

    cpu_target.target_context.refresh()
    deciding_sources("mobench.execution.run", "mobench.annealing.annealer")
    environment()
    for function in gc.get_objects():
        if type(function) is FunctionType and MARK in vars(function):
            bytecode.read(function.__code__)
    gc.freeze()


def serve(listener):
    """Returns in each fork, with what its stand-in sent."""
    ended, wake = socket.socketpair()
    wake.setblocking(False)
    signal.set_wakeup_fd(wake.fileno())
    signal.signal(signal.SIGCHLD, lambda *_: None)
    running = {}
    while True:
        ready, _, _ = select.select([sys.stdin, listener, ended, *running], [], [])
        for stand_in in list(running):
            if stand_in in ready or sys.stdin in ready or has_ended(running[stand_in]):
                finish(stand_in, running.pop(stand_in))
        if sys.stdin in ready:
            os._exit(0)
        if ended in ready:
            ended.recv(4096)
        if listener in ready and (request := take_request(listener)):
            stand_in, pipes, details = request
            if pid := os.fork():
                running[stand_in] = pid
                for pipe in pipes:
                    os.close(pipe)
                continue
            signal.set_wakeup_fd(-1)
            signal.signal(signal.SIGCHLD, signal.SIG_DFL)
            for one in (listener, ended, wake, stand_in, *running):
                one.close()
            return pipes, *details


def take_request(listener):
    """None if the stand-in was killed while it waited."""
    stand_in, pipes = listener.accept()[0], []
    try:
        pipes = socket.recv_fds(stand_in, 1, 3)[1]
        with stand_in.makefile("rb") as file:
            return stand_in, pipes, marshal.load(file)
    except (EOFError, OSError):
        for pipe in pipes:
            os.close(pipe)
        return stand_in.close()


def has_ended(pid):
    return os.waitid(os.P_PID, pid, os.WEXITED | os.WNOHANG | os.WNOWAIT)


def finish(stand_in, pid):
    for kill in (os.kill, os.killpg):
        with contextlib.suppress(ProcessLookupError):
            kill(pid, signal.SIGKILL)
    code = os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1])
    with stand_in, contextlib.suppress(OSError):
        stand_in.sendall(b"%d" % code)


def become_new(pipes, folder, environment):
    """As a process that was started with these."""
    import numba
    import numpy as np

    os.setsid()
    for number, pipe in enumerate(pipes):
        os.dup2(pipe, number)
        os.close(pipe)
    for number, name in enumerate(("stdin", "stdout", "stderr")):
        errors = getattr(sys, name).errors
        stream = os.fdopen(number, "w" if number else "r", 1, errors=errors, closefd=False)
        setattr(sys, name, stream)
        setattr(sys, f"__{name}__", stream)
    os.chdir(folder)
    os.environ.clear()
    os.environ.update(environment)
    given = filter(None, environment.get("PYTHONPATH", "").split(os.pathsep))
    sys.path[:] = dict.fromkeys([*given, *sys.path[1:]])
    importlib.invalidate_caches()
    tempfile.tempdir = None
    numba.config.CACHE_DIR = environment.get("NUMBA_CACHE_DIR", "")
    np.random.seed()  # noqa: NPY002


def interpret(arguments):
    first, *rest = arguments[arguments[0] == "-P" :]
    if arguments[0] != "-P":
        here = {"-c": "", "-m": Path.cwd()}.get(first, Path(first).resolve().parent)
        sys.path.insert(0, str(here))
    sys.argv = [first, *rest[first in ("-c", "-m") :]]
    if first == "-c":
        main = sys.modules["__main__"] = ModuleType("__main__")
        exec(rest[0], vars(main))
    elif first == "-m":
        warnings.filterwarnings("ignore", ".* found in sys.modules", module="runpy")
        runpy.run_module(rest[0], run_name="__main__", alter_sys=True)
    else:
        runpy.run_path(str(Path(first).resolve()), run_name="__main__")


def exit_code(arguments):
    try:
        interpret(arguments)
    except SystemExit as ended:
        if isinstance(ended.code, int | None):
            return ended.code or 0
        print(ended.code, file=sys.stderr)
        return 1
    except BaseException:
        traceback.print_exc()
        return 1
    return 0


def main():
    listener = socket.socket(fileno=int(sys.argv[1]))
    forks.address = listener.getsockname()
    forks.fork_workers()
    warm_up()
    atexit._clear()
    pipes, arguments, folder, environment = serve(listener)
    become_new(pipes, folder, environment)
    code = exit_code(arguments)
    atexit._run_exitfuncs()
    sys.stdout.flush()
    sys.stderr.flush()
    os._exit(code)  # Python's own way would take the libraries apart, object by object


if __name__ == "__main__":
    main()
