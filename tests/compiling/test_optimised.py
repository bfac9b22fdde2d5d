"""The suite runs drafts, and users run optimised code."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest
from pymoo.optimize import minimize

from mobench.algorithms import NSGA2, MOSARTSPlus
from mobench.problems import DTLZ2
from tests.drafts import DRAFTS


def fronts():
    """Real variables show any change in rounding, and three objectives use the vector code."""
    runs = [minimize(DTLZ2(), kind(), ("n_eval", 3000), seed=1) for kind in (MOSARTSPlus, NSGA2)]
    assert all(run.algorithm.compiled for run in runs)
    return [[run.X.tolist(), run.F.tolist()] for run in runs]


@pytest.mark.skipif(DRAFTS, reason="make optimised runs it")
def test_optimised_code_and_a_draft_make_the_same_search_to_the_last_bit():
    printed = subprocess.check_output(
        [sys.executable, "-c", f"from {__name__} import fronts; print(fronts())"],
        cwd=Path(__file__).parents[2],
        env=os.environ | {"NUMBA_OPT": "0"},
    )
    assert json.loads(printed) == fronts()
