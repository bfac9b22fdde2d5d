"""Problems and algorithms that are given as classes and instances."""

import multiprocessing
import pickle
import sqlite3
import threading
from concurrent.futures import ProcessPoolExecutor
from multiprocessing.pool import ThreadPool

import numpy as np
import pandas as pd
import pytest
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.mutation import Mutation
from pymoo.core.problem import ElementwiseProblem
from pymoo.operators.crossover.sbx import SBX
from pymoo.optimize import minimize
from pymoo.parallelization.starmap import StarmapParallelization
from pymoo.problems import get_problem

from mobench import Study
from mobench.algorithms import MOSA
from mobench.errors import InputError
from tests.studies import MILL

pytestmark = pytest.mark.usefixtures("csv_only")

SMALL = {"runs": 1, "budget": {"evaluations": 40}, "indicators": ["hypervolume"]}


class Line(ElementwiseProblem):
    """Every solution has f1 + f2 = total."""

    def __init__(self, total=1, **options):
        super().__init__(n_var=2, n_obj=2, xl=0.0, xu=1.0, **options)
        self.total = total

    def _evaluate(self, x, out, *args, **kwargs):
        out["F"] = [x[0], self.read_total() - x[0]]

    def read_total(self):
        return self.total


class Locked(Line):
    def __init__(self, total):
        super().__init__(total)
        self.lock, self.event = threading.RLock(), threading.Event()

    def read_total(self):
        with self.lock:
            return self.total


class Connected(Line):
    def __init__(self, total):
        super().__init__(total)
        self.connection = sqlite3.connect(":memory:")

    def read_total(self):
        return self.connection.execute("SELECT ?", [self.total]).fetchone()[0]


class Pooled(Line):
    def __init__(self, total):
        super().__init__(total)
        self.pool = ProcessPoolExecutor(1, multiprocessing.get_context("spawn"))

    def read_total(self):
        return self.pool.submit(lambda total: total, self.total).result()


def totals(results):
    assert not any(results.runs.error), list(results.runs.error)
    fronts = results.fronts
    return (fronts.f1 + fronts.f2).round(9).groupby(fronts.problem).agg(set).to_dict()


def test_names_classes_instances_and_tables_mix_in_lists_and_by_label(tmp_path):
    problems = [Line(3), "zdt1", MILL["file"], {"name": Line, "params": {"total": 2}, "label": "2"}]
    algorithms = {"a": "random", "b": NSGA2, "c": NSGA2(pop_size=8), "d": {"name": NSGA2}}
    said = Study(**SMALL, problems=problems, algorithms=algorithms).dry_run(tmp_path)
    for algorithm in "abcd":
        for problem in ("Line", "zdt1", "mill-12-a", "2"):
            assert f"  {algorithm} on {problem}: 1 run (new)" in said


def test_instances_give_what_their_classes_and_parameters_give_and_are_not_changed(tmp_path):
    problem, algorithm = get_problem("zdt1", n_var=4), NSGA2(pop_size=8, crossover=SBX(eta=3))
    before = pickle.dumps((problem, algorithm))
    tables = {
        "problems": {"p": {"name": type(problem), "params": {"n_var": 4}}},
        "algorithms": {"a": {"name": NSGA2, "params": {"pop_size": 8, "crossover": SBX(eta=3)}}},
    }
    named = Study(**SMALL, **tables).run(tmp_path / "named", jobs=1, quiet=True)
    study = Study(**SMALL, problems={"p": problem}, algorithms={"a": algorithm})
    given = study.run(tmp_path / "given", jobs=1, quiet=True)
    assert len(given.fronts)
    pd.testing.assert_frame_equal(given.fronts, named.fronts)
    assert pickle.dumps((problem, algorithm)) == before

    problem.pareto_front()
    again = Study(**SMALL, problems={"p": problem}, algorithms={"a": algorithm})
    assert again.dry_run(tmp_path / "given") == "1 run: 1 stored, 0 to run."
    algorithm.mating.crossover.eta.value = 4
    assert "make the Study again" in again.dry_run(tmp_path / "given")


def test_locks_connections_and_pools_are_made_in_the_worker(tmp_path):
    def problems(pool):
        return {
            "lock": Locked(1),
            "connection": Connected(2),
            "class": {"name": Connected, "params": {"total": 3}},
            "runner": Line(4, elementwise_runner=StarmapParallelization(pool.starmap)),
            "pool": Pooled(5),
            "excluded": Line(6, exclude_from_serialization=["total"]),
        }

    with ThreadPool(2) as pool, ThreadPool(2) as other:
        study = Study(**SMALL, problems=problems(pool), algorithms=["random"])
        results = study.run(tmp_path, jobs=1, quiet=True)
        again = Study(**SMALL, problems=problems(other), algorithms=["random"])
        assert totals(results) == {label: {n} for n, label in enumerate(problems(pool), start=1)}
    assert again.dry_run(tmp_path) == "6 runs: 6 stored, 0 to run."


def test_an_instance_that_cannot_be_built_again_is_refused_with_a_remedy():
    problem = Connected(2)
    problem.xu[0] = 0.5
    with pytest.raises(InputError, match=r"cannot be pickled.*each worker then builds its own"):
        Study(**SMALL, problems=[problem], algorithms=["random"])


def test_runs_differ_though_an_operator_has_a_generator_of_its_own(tmp_path):
    class Jump(Mutation):
        def __init__(self, seed):
            super().__init__()
            self.rng = np.random.default_rng(seed)

        def _do(self, problem, X, **kwargs):
            return self.rng.random(X.shape)

    def fronts(folder):
        starts = np.linspace(0, 1, 8).reshape(4, 2)
        algorithms = {
            str(s): NSGA2(pop_size=4, sampling=starts, mutation=Jump(s)) for s in (1, None)
        }
        study = Study(**SMALL | {"runs": 2}, problems=[Line], algorithms=algorithms)
        results = study.run(tmp_path / folder, jobs=1, quiet=True)
        assert "holds or reads a random generator" in repr(results)
        return results.fronts

    first = fronts("first")
    pd.testing.assert_frame_equal(first, fronts("second"))
    assert first.f1.duplicated().sum() == 3 * 4  # the starts alone


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"problems": [NSGA2]}, "NSGA2 is no problem"),
        ({"algorithms": [Line()]}, "is no algorithm"),
        ({"algorithms": [len]}, "len is no algorithm"),
        ({"problems": [Line(1), Line(2)]}, "duplicate label 'Line'"),
        ({"problems": [{"name": Line(), "params": {"total": 2}}]}, "give its class instead"),
        ({"algorithms": [{"name": NSGA2(), "grid": {"pop_size": [4]}}]}, "give its class instead"),
        ({"algorithms": {"a": {"name": "mosa", "label": "b"}}}, "keep one"),
        ({"depends_on": "absent.csv"}, "no file matches"),
    ],
)
def test_a_mistake_is_refused_at_once(keys, message):
    with pytest.raises(InputError, match=message):
        Study(**SMALL | {"problems": [Line], "algorithms": ["random"]} | keys)


def test_an_algorithm_that_has_run_is_refused():
    used = minimize(Line(), NSGA2(pop_size=4), ("n_gen", 1)).algorithm
    with pytest.raises(InputError, match="give a new one"):
        Study(**SMALL, problems=[Line], algorithms=[used])


def test_a_seed_or_termination_that_the_study_overrides_is_named(tmp_path):
    study = Study(**SMALL, problems=[Line], algorithms=[NSGA2(seed=3)])
    assert "The study sets the seed for every run" in study.dry_run(tmp_path)
    study = Study(**SMALL, problems=[Line], algorithms=[MOSA()])
    assert "The study sets" not in study.dry_run(tmp_path)
