"""A study's tuning as DataFrames."""

import json
import math
from collections.abc import Mapping
from typing import Any

import pandas as pd
from scipy.stats import t as student

from mobench.statistics.verdicts import Verdict
from mobench.store.records import StudyRecord
from mobench.store.tuning import TunedAlgorithm

_TUNING = {
    **{"algorithm": str, "tuned": bool, "tuned_at": str, "runs": "int64", "evaluations": "int64"},
    **{"seconds": float, "trials": "int64", "dropped": "int64", "failed": "int64"},
    **{"ranges": str, "defaults": str, "chosen": str},
    **dict.fromkeys(("default_score", "chosen_score", "gain", "ci_low", "ci_high"), float),
    **dict.fromkeys(("pairs", "wins", "losses"), "int64"),
}
_TRIALS = {
    **{"algorithm": str, "trial": "int64", "status": str, "runs": "int64", "score": float},
    **{"parameters": str, "error": str},
}


def tuned_algorithms(record: StudyRecord) -> dict[str, TunedAlgorithm]:
    return {its.label: its for its in record.tuning.algorithms} if record.tuning else {}


def gain_interval(tuned: TunedAlgorithm, alpha: float) -> tuple[float, float] | None:
    """Student's interval of the mean difference in the pairs. None if no gain was measured."""
    if tuned.kept_defaults or tuned.gain is None or tuned.gain_error is None or tuned.pairs < 2:
        return None
    reach = float(student.ppf(1 - alpha / 2, tuned.pairs - 1)) * tuned.gain_error
    return tuned.gain - reach, tuned.gain + reach


def least_pairs(alpha: float) -> int:
    """With fewer, even pairs that all agree could be chance: the sign test's p is 2 / 2 ** pairs.

    >>> least_pairs(0.05)
    6
    """
    return math.ceil(1 - math.log2(alpha))


def gain_verdict(tuned: TunedAlgorithm, alpha: float) -> Verdict:
    """Of the chosen setting against the defaults."""
    if (interval := gain_interval(tuned, alpha)) is None or tuned.pairs < least_pairs(alpha):
        return "undecided"
    return "better" if interval[0] > 0 else "worse" if interval[1] < 0 else "tie"


def tuning_frame(record: StudyRecord) -> pd.DataFrame:
    tuned, rows = tuned_algorithms(record), list[tuple[Any, ...]]()
    for name in record.contenders:
        if record.tuning is None or (its := tuned.get(name)) is None:
            rows.append((name, False, "", *[0] * 6, *[""] * 3, *[math.nan] * 5, 0, 0, 0))
            continue
        effort = (its.runs, its.evaluations, its.seconds, len(its.trials), its.dropped, its.failed)
        settings = map(_json, (its.ranges, its.defaults, its.chosen))
        interval = gain_interval(its, record.alpha) or (None, None)
        gain = (its.default_score, its.chosen_score, its.gain, *interval)
        pairs = (its.pairs, its.wins, its.losses)
        rows.append((name, True, record.tuning.budget, *effort, *settings, *gain, *pairs))
    return pd.DataFrame(rows, columns=list(_TUNING)).astype(_TUNING)


def trials_frame(record: StudyRecord) -> pd.DataFrame:
    rows = [
        (name, its.number, its.status, its.runs, its.score, _json(its.values), its.error or "")
        for name, tuned in tuned_algorithms(record).items()
        for its in tuned.trials
    ]
    return pd.DataFrame(rows, columns=list(_TRIALS)).astype(_TRIALS)


def _json(values: Mapping[str, Any]) -> str:
    return json.dumps(dict(values), ensure_ascii=False)
