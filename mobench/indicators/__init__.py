"""Quality indicators: pure functions of fronts, one point a row, every objective minimised.

Only `hypervolume_ratio` scales its arguments. docs/indicators.md has the definitions.
"""

from mobench.indicators.convergence import epsilon, gd, gd_plus, igd, igd_plus
from mobench.indicators.diversity import cardinality, generalised_spread, spacing, spread
from mobench.indicators.dominance import coverage
from mobench.indicators.utility import r2
from mobench.indicators.volume import hypervolume, hypervolume_ratio

__all__ = [
    "cardinality",
    "coverage",
    "epsilon",
    "gd",
    "gd_plus",
    "generalised_spread",
    "hypervolume",
    "hypervolume_ratio",
    "igd",
    "igd_plus",
    "r2",
    "spacing",
    "spread",
]
