"""Builders of made-up records with several budgets, or with tuning."""

from dataclasses import replace

from mobench.store.tuning import Trial, TunedAlgorithm, TuningRecord
from tests.records import ladder, many_problems


def ranked(orders, runs=6, **fields):
    """A problem for each order of the algorithms, such as "BAC", which has the best first."""
    names = sorted(orders[0])
    ladders = [ladder(order, runs, size=40) for order in orders]
    return many_problems([{name: its[name] for name in names} for its in ladders], **fields)


def at_budgets(records):
    """One study from a record for each budget, which is a number of evaluations or words."""
    *earlier, last = (
        replace(record, budget=f"{budget:,} evaluations", evaluations=budget)
        if isinstance(budget, int)
        else replace(record, budget=budget)
        for budget, record in records.items()
    )
    return replace(last, other_budgets=tuple(earlier))


def tuned(label, gain=0.05, error=0.01, **fields):
    """Four settings were tried, and the second was chosen. With no gain, the defaults were."""
    ranges = {"rate": {"low": 0.01, "high": 1.0, "log": True}, "rule": ["weak", "product"]}
    trials = (
        Trial(0, {"rate": 0.5, "rule": "weak"}, 8, 0.8, "finished" if gain else "chosen"),
        Trial(1, {"rate": 0.123456, "rule": "product"}, 8, 0.9, "chosen" if gain else "finished"),
        Trial(2, {"rate": 0.9, "rule": "weak"}, 3, 0.4, "dropped"),
        Trial(3, {"rate": 0.02, "rule": "weak"}, 1, None, "failed", "=boom"),
    )
    outcome = (0.75, 0.75 + gain, 10, 7, 2, error)
    return replace(TunedAlgorithm(label, ranges, trials, 40, 4000, 2.5, *outcome), **fields)


def tuning(*algorithms, budget="100 evaluations", test_problems=()):
    scoring = "A run's score is its hypervolume."
    return TuningRecord(40, ("t1", "t2"), test_problems, budget, scoring, algorithms)
