"""`make test` compiles drafts, and `make optimised` the code that users get.

A loop takes seconds to compile for each pair of a rule and a problem. Where a test only adds pairs
whose halves other tests compile, `make test` interprets the loop, and `make optimised` compiles it.
"""

import os

import pytest

DRAFTS = os.environ["NUMBA_OPT"] == "0"


@pytest.fixture
def spare_loops(monkeypatch):
    """Among drafts, the same loops and kernels run in Python. Survival would be too slow so."""
    if not DRAFTS:
        return
    from mobench.compiling.compilation import compiled
    from mobench.evolution import loop, survival

    def unless_loop(function):
        return function if function.__name__ == "run" else compiled(function)

    def compiled_steps(rule):
        return map(compiled, survival.make_steps(rule))

    monkeypatch.setattr("mobench.annealing.search.compiled", unless_loop)
    monkeypatch.setattr("mobench.evolution.generations.compiled", unless_loop)
    monkeypatch.setattr("mobench.evolution.generations.make_loop", loop.make_loop.__wrapped__)
    monkeypatch.setattr(loop, "make_steps", compiled_steps)
