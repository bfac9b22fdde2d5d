"""A subclass may change a default on the way to its base class, where no signature shows it."""

import json

import pytest
from pymoo.algorithms.moo.nsga2 import NSGA2

from mobench import Study
from mobench.registry.names import ALGORITHMS
from mobench.study.hidden_defaults import hidden_defaults
from tests.studies import ZDT1, keys, run

pytestmark = pytest.mark.usefixtures("csv_only")


class Small(NSGA2):
    def __init__(self, own=1, **options):
        options.setdefault("pop_size", 4)
        super().__init__(**options)


def study(**entry):
    return keys([{"name": Small} | entry], [ZDT1], runs=1, budget={"evaluations": 8})


def test_only_what_passes_through_a_users_constructor_is_hidden(tmp_path):
    assert {"pop_size", "n_offsprings"} <= hidden_defaults(Small)
    assert "own" not in hidden_defaults(Small)
    assert not hidden_defaults(NSGA2)
    assert not hidden_defaults(ALGORITHMS.find("mosarts-plus", tmp_path))


def test_the_base_classs_default_is_another_setting(tmp_path):
    tuning = {"runs": 16, "problems": [ZDT1 | {"label": "t", "params": {"n_var": 3}}]}
    results = run(tmp_path, study(tune={"pop_size": [100]}) | {"tuning": tuning})
    tried = [json.loads(its)["pop_size"] for its in results.trials.parameters]
    assert tried == [4, 100]
    used = json.loads(results.provenance.parameters[0])["pop_size"]
    assert json.loads(results.tuning.chosen[0]) == {"pop_size": used}

    run(tmp_path, study())
    for params, due in (({"own": 1}, "0 to run"), ({"pop_size": 100}, "1 to run")):
        assert due in Study(**study(params=params)).dry_run(tmp_path / "out")
