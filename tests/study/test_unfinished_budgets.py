"""A study of several budgets that was stopped."""

import pytest

from mobench import Study, load
from mobench.study import work
from tests.studies import ZDT1, keys


def test_the_missing_runs_of_all_budgets_are_counted(tmp_path, monkeypatch):
    def stop(*arguments):
        raise KeyboardInterrupt

    monkeypatch.setattr(work, "run_slots", stop)
    study = Study(**keys(["mosa"], [ZDT1], runs=3, budget={"evaluations": [10, 20]}))
    with pytest.raises(KeyboardInterrupt):
        study.run(tmp_path, jobs=1, quiet=True)
    assert "Warning: The study is unfinished: 6 of its 6 runs" in repr(load(tmp_path))
