"""Helpers get no machine code of their own, and are kept on disk apart from their callers."""

import gc
import os
import subprocess
import sys

import numba
import numpy as np
import pytest
from numba.core.codegen import JITCPUCodegen

from mobench.compiling.compilation import compiled
from tests import forks
from tests.compiling.test_compilation import OUTER, cell

SCRIPT = """
import sys
from typing import NamedTuple
import numba
import numpy as np
from numba.core import event
from mobench.compiling.compilation import compiled, jitable

FACTOR, OFFSET = map(int, sys.argv[1:3])
if "other-numba" in sys.argv:
    import numba.core.runtime.nrt as runtime
    numba.njit(lambda: np.zeros(1))()  # numba itself has imported the name by now
    del runtime.rtsys
Pair = NamedTuple("Pair", [(name, int) for name in sys.argv[3]])

@jitable
def deep(pair):
    if pair.a < 0:
        raise ValueError("negative")
    return np.full(2, FACTOR * pair.a)

@jitable
def inner(pair):
    return deep(pair)

@jitable
def outer(pair):
    return inner(pair)[1] + OFFSET

with event.install_recorder("numba:run_pass") as passes:
    print(compiled(outer)(Pair(10, 20)))
print(any("deep" in one.data["qualname"] for _, one in passes.buffer))
try:
    compiled(outer)(Pair(-1, -1))
except ValueError as error:
    assert error.args == ("negative",)
else:
    sys.exit("no error")
"""


def run(folder, *arguments, fresh=False):
    environment = os.environ | {"NUMBA_CACHE_DIR": str(folder)}
    command = [*([sys.executable] if fresh else forks.python()), "-c", SCRIPT, *map(str, arguments)]
    value, lowered = subprocess.check_output(command, env=environment, text=True).split()
    return int(value), "compiled" if lowered == "True" else "linked"


@pytest.mark.skipif(
    not hasattr(JITCPUCodegen, "_pass_builder"), reason="this numba's helpers are not stored"
)
def test_another_caller_links_a_stored_helper_unless_it_is_outdated_or_damaged(tmp_path):
    assert run(tmp_path, 2, 1, "ab") == (21, "compiled")
    assert run(tmp_path, 2, 2, "ab", fresh=True) == (22, "linked")
    assert run(tmp_path, 3, 2, "ab") == (32, "compiled")
    assert run(tmp_path, 3, 2, "ba") == (62, "compiled")
    for file in tmp_path.rglob("*.nbh"):
        file.write_bytes(file.read_bytes()[:-9] + bytes(9))
    assert run(tmp_path, 2, 3, "ab") == (23, "compiled")


def test_a_numba_with_other_internals_compiles_in_its_own_way(tmp_path):
    assert run(tmp_path, 2, 1, "ab", "other-numba", fresh=True) == (21, "compiled")
    assert not list(tmp_path.rglob("*.nbh"))


HELPERS = {
    "mutually recursive": (
        "@numba.njit\ndef other(x): return 1 + inner(x - 1)\n"
        "@numba.njit\ndef inner(x):\n if x == 0: return 0\n return 1 + other(x)"
    ),
    "generator": (
        "@jitable\ndef both(x):\n yield x\n yield x\n"
        "@jitable\ndef inner(x):\n t = 0\n for y in both(x): t += y\n return t"
    ),
    "object mode": (
        "@jitable\ndef inner(x):\n with numba.objmode(y='i8'): y = int(str(x)) * 2\n return y"
    ),
    "printing": "@jitable\ndef inner(x):\n print(np.zeros(1))\n return 2 * x",
    "parallel": (
        "@numba.njit(parallel=True)\ndef inner(x):\n t = 0\n"
        " for i in numba.prange(x): t += 2\n return t"
    ),
}


@pytest.mark.parametrize("text", HELPERS.values(), ids=HELPERS)
def test_a_helper_may_use_what_numba_offers(text):
    assert compiled(cell(text + OUTER)["outer"])(10) == 21
    assert gc.isenabled()


def test_helpers_that_call_each_other_work_in_a_second_process_too(tmp_path):
    text = "import numba\nfrom mobench.compiling.compilation import compiled, jitable\n"
    text += HELPERS["mutually recursive"] + OUTER + "\nprint(compiled(outer)(10))"
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    for python in (forks.python(), [sys.executable]):
        assert subprocess.check_output([*python, "-c", text], env=environment) == b"21\n"


def test_an_error_carries_its_values_out_of_a_helper():
    names = cell("@jitable\ndef inner(x):\n if x: raise KeyError(x)\n return x" + OUTER)
    with pytest.raises(KeyError, match="17"):
        compiled(names["outer"])(17)


def test_numba_itself_can_call_what_was_first_compiled_as_a_helper():
    names = cell("@jitable\ndef outer(x): return np.cumsum(np.ones(x, np.int16))[-1]")
    assert compiled(names["outer"])(7) == 7
    outer = names["outer"]
    assert numba.njit(lambda x: outer(x) + np.ones(x, np.int16)[0])(7) == 8
