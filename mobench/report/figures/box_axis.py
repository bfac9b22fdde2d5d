"""The axis of a panel of box plots, chosen so that one bad algorithm or run squeezes no other."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mobench.report.figures.style import padded
from mobench.statistics.samples import Sample

# Positive values that span this factor get a logarithmic axis.
_WIDE = 50
# The axis ends before an algorithm that would alone stretch it by the first factor, or by the
# second if only one would remain. It leaves out single runs that would stretch it by the third.
_STRETCH, _STRETCH_FOR_ONE, _STRAY = 5, 500, 20


class BoxAxis(NamedTuple):
    low: float
    high: float
    is_log: bool

    def beyond(self, sample: Sample) -> Sample:
        """Its finite values that are not on the axis."""
        return sample[np.isfinite(sample) & ((sample < self.low) | (sample > self.high))]


def box_axis(samples: Sequence[Sample], higher_is_better: bool) -> BoxAxis | None:
    """None if no value is finite. The best algorithm, and half of all, are always on it."""
    finite = [sample[np.isfinite(sample)] for sample in samples]
    finite = [sample for sample in finite if len(sample)]
    if not finite:
        return None
    sign = -1.0 if higher_is_better else 1.0
    if _is_wide(np.concatenate(finite)) and not higher_is_better:
        shown = np.exp(_kept([np.log(sample) for sample in finite]))
        if _is_wide(shown):
            low, high = np.exp(padded(np.log(shown)))
            return BoxAxis(low, high, True)
        finite = [its[its <= shown.max() * (1 + 1e-9)] for its in finite]
    low, high = padded(sign * _kept([sign * sample for sample in finite if len(sample)]))
    return BoxAxis(low, high, False)


def _is_wide(values: Sample) -> bool:
    return bool(values.min() > 0 and values.max() >= _WIDE * values.min())


def _kept(samples: list[Sample]) -> Sample:
    """The values to show, where lower is better."""
    ranked = sorted(samples, key=np.median)
    tamed = [_without_strays(ranked[:count]) for count in range(1, len(ranked) + 1)]
    for count in range((len(ranked) + 1) // 2, len(ranked)):
        kept, more = tamed[count - 1], tamed[count]
        if 0 < np.ptp(kept) * (_STRETCH if count > 1 else _STRETCH_FOR_ONE) < np.ptp(more):
            return kept
    return tamed[-1]


def _without_strays(samples: list[Sample]) -> Sample:
    values = np.concatenate(samples)
    best = values.min()
    reach = max(np.sort(sample)[3 * (len(sample) - 1) // 4] for sample in samples) - best
    return np.asarray(values[values <= best + _STRAY * reach]) if reach > 0 else values
