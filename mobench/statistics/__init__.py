"""Statistics as pure functions of arrays and DataFrames. docs/statistics.md explains them.

Values that differ only by floating-point noise count as tied. Infinity is allowed; NaN is not.
"""

from mobench.statistics.across import compare_across
from mobench.statistics.power import problems_needed, runs_needed
from mobench.statistics.rank_intervals import mean_rank_intervals
from mobench.statistics.rank_tests import a12, a12_magnitude, holm, kruskal_wallis, mann_whitney
from mobench.statistics.ranking import (
    critical_difference,
    friedman,
    mean_ranks,
    rank_post_hoc,
    shaffer,
)
from mobench.statistics.signed_ranks import bayesian_signed_rank, wilcoxon
from mobench.statistics.summaries import bootstrap_interval
from mobench.statistics.verdicts import compare_samples

__all__ = [
    "a12",
    "a12_magnitude",
    "bayesian_signed_rank",
    "bootstrap_interval",
    "compare_across",
    "compare_samples",
    "critical_difference",
    "friedman",
    "holm",
    "kruskal_wallis",
    "mann_whitney",
    "mean_rank_intervals",
    "mean_ranks",
    "problems_needed",
    "rank_post_hoc",
    "runs_needed",
    "shaffer",
    "wilcoxon",
]
