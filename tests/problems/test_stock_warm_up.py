"""No run's clock includes compiling."""

from mobench.compiling import compilation
from mobench.problems import ZDT2


def test_a_warm_problem_evaluates_without_compiling(monkeypatch):
    compilation._compiled.cache_clear()
    monkeypatch.setattr(compilation, "_DISPATCHERS", {})
    problem = ZDT2()
    problem.warm_up()
    ready = set(compilation._DISPATCHERS)
    problem.evaluate(problem.xl)
    assert set(compilation._DISPATCHERS) == ready
