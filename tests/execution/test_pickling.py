import pickle

import pytest

from mobench.execution.pickling import dumps, forget_namespaces


@pytest.fixture
def cell():
    forget_namespaces()
    return {"__name__": "__main__"}


def test_a_compiled_function_arrives_with_the_globals_that_it_has_now(cell):
    exec("import numba\nK = 2\n@numba.njit\ndef times(x): return K * x", cell)
    assert pickle.loads(dumps(cell["times"]))(10) == 20
    cell["K"] = 3
    assert pickle.loads(dumps(cell["times"]))(10) == 30


def test_functions_that_travel_apart_share_their_globals_within_a_run(cell):
    exec("seen = []\ndef note(): seen.append(1)\ndef count(): return len(seen)", cell)
    pickles = dumps(cell["note"]), dumps(cell["count"])
    for _ in range(2):
        forget_namespaces()
        note, count = map(pickle.loads, pickles)
        note()
        assert count() == 1
    assert cell["seen"] == []


def test_a_global_that_is_named_in_text_travels(cell):
    exec("LIMIT = 7\ndef limit(): return globals().get('LIMIT', 1)", cell)
    assert pickle.loads(dumps(cell["limit"]))() == 7
