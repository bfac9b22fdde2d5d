"""Values that are known only to within an error, such as estimated hypervolumes."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from mobench.statistics.samples import Sample, as_sample


def as_errors(errors: Sequence[ArrayLike], samples: Sequence[Sample]) -> list[Sample]:
    checked = [as_sample(each) for each in errors]
    if list(map(len, checked)) != list(map(len, samples)):
        raise ValueError("the errors need one array a sample, and one number for each value")
    if not all(((each >= 0) & np.isfinite(each)).all() for each in checked):
        raise ValueError("an error must be a finite number, 0 or more")
    return checked


def merge_within(values: Sample, errors: Sample) -> Sample:
    """Give values whose intervals overlap, directly or through others, the least among them.

    >>> merge_within(np.array([3.0, 1.0, 2.0, 9.0]), np.full(4, 0.6)).tolist()
    [1.0, 1.0, 1.0, 9.0]
    """
    order = np.argsort(values - errors)
    starts = np.ones(len(values), dtype=np.bool_)
    starts[1:] = (values - errors)[order][1:] > np.maximum.accumulate((values + errors)[order])[:-1]
    merged = np.empty_like(values)
    least = np.minimum.reduceat(values[order], np.flatnonzero(starts))
    merged[order] = least[np.cumsum(starts) - 1]
    return merged
