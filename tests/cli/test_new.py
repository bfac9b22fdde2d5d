import subprocess
import sys

import pytest
from pymoo.optimize import minimize

from mobench.registry.names import ALGORITHMS
from tests.scheduling import mill
from tests.studies import mobench


@pytest.mark.parametrize("options", [[], ["--genetic"]])
def test_a_new_algorithm_runs_compiled_as_it_is_written(tmp_path, options):
    name = mobench(tmp_path, "new", "algorithm", "my_rule", *options).stdout.strip()
    assert name == "my_rule.py:MyRule"
    result = minimize(mill(), ALGORITHMS.find(name, tmp_path)(), ("n_eval", 5000), seed=1)
    assert result.algorithm.compiled
    assert mill().evaluate(result.X).tolist() == result.F.tolist()


@pytest.mark.parametrize("name", ["mine", "../mine", "2fast", "a b", ""])
def test_a_taken_or_impossible_name_is_refused(tmp_path, name):
    (tmp_path / "mine.py").write_text("mine")
    assert mobench(tmp_path, "new", "algorithm", name).returncode == 2
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("mine.py", "mine")]


def test_help_imports_no_heavy_library():
    script = "import sys, mobench.cli; mobench.cli.build_app(); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert {"numpy", "numba", "pymoo", "pandas", "pydantic"}.isdisjoint(loaded)
