"""Ways in which a tuning could be less fair than its report says."""

from dataclasses import replace

import numpy as np
import pytest
from pymoo.algorithms.moo.nsga2 import NSGA2

from mobench import InputError, Study
from mobench.report.digest import opening
from mobench.report.notebook import DisplayedResults
from mobench.store.tuning import Trial
from tests import records
from tests.budget_records import tuned, tuning
from tests.studies import MILL, ZDT1


class Ordered(NSGA2):
    def __init__(self, least=1, most=2):
        if not 0 < least < most:
            raise ValueError("least must lie between 0 and most")
        super().__init__()


def study(tune, tested=ZDT1, trained=ZDT1 | {"label": "t", "params": {"n_var": 9}}, **keys):
    keys = {"runs": 1, "budget": {"evaluations": 9}} | keys
    training = {"runs": np.int64(16), "problems": [trained]}
    algorithms = [{"name": Ordered, "tune": tune}]
    return Study(problems=[tested], algorithms=algorithms, tuning=training, **keys)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"low": -9, "high": -1}, "least: Ordered refuses this range: .* between 0 and most"),
        ([5, 7], "least: Ordered refuses this range"),
        ((0.1, 0.9), "may be two bounds or two choices"),
        ({"low": 1, "high": 10**30}, "whole bounds must lie within"),
    ],
)
def test_a_range_that_cannot_be_tuned_as_meant_is_refused(given, message):
    with pytest.raises(InputError, match=message):
        study({"least": given})


def test_a_range_may_need_another_to_leave_its_default():
    made = study({"least": {"low": 5, "high": 7}, "most": {"low": 2, "high": 6}})
    assert list(made._design.training.algorithms[0].space.ranges) == ["least", "most"]


def test_other_moves_make_no_other_problem():
    with pytest.raises(InputError, match="also tests on mill-12-a"):
        study({"most": [3, 4]}, MILL, MILL | {"moves": "plain"})


def test_a_namesake_of_a_test_problem_is_told_from_it():
    notes = study({"most": [3, 4]}, trained=ZDT1 | {"params": {"n_var": 9}})._record.notes
    assert "share labels with test problems (zdt1), but differ" in notes[0]
    assert not study({"most": [3, 4]})._record.notes


def test_numpys_whole_numbers_are_whole_numbers():
    made = study({"most": [3, 4]}, budget={"evaluations": list(np.array([20, 10]))})
    assert (made._record.other_budgets[0].evaluations, made._record.evaluations) == (10, 20)


def failing(label, failed):
    """Of five settings, with the defaults kept."""
    kept = tuned(label, gain=0)
    fates = ["failed"] * failed + ["dropped"] * (4 - failed)
    others = (Trial(n, kept.defaults, 1, None, fate) for n, fate in enumerate(fates, start=1))
    return replace(kept, trials=(kept.trials[0], *others))


def test_a_tuning_whose_settings_failed_is_not_passed_off_as_equal():
    made = tuning(failing("A", 2), failing("B", 3), failing("C", 4))
    record = records.study(records.ladder("ABC", 1), indicators=("igd",), tuning=made)
    results = DisplayedResults(record)
    vain, hampered = [remark.text for remark in opening(results) if remark.warning][:2]
    assert vain.startswith("In effect not tuned: C.")
    assert hampered.startswith("Most settings of B failed")
    assert "tuned each tested algorithm but C," in results.table().to_latex()
