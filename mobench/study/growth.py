"""Foresees from a study's first runs that its folder will take gigabytes."""

from mobench.store.records import RunRecord

_TOO_MUCH = 10**9
_LEAST_SEEN = 2
_DIGITS = 20
"""Of a number in fronts.csv."""


class Growth:
    def __init__(self, runs: int) -> None:
        self._runs, self._seen, self._bytes, self._said = runs, 0, 0, False

    def after(self, run: RunRecord) -> str | None:
        """The warning, once. Run 1 of everything comes first, so the mean is soon a fair one."""
        self._seen += 1
        self._bytes += _bytes_of(run)
        mean = self._bytes / self._seen
        if self._said or self._seen < _LEAST_SEEN or mean * self._runs < _TOO_MUCH:
            return None
        self._said = True
        return (
            f"The first {self._seen:,} runs take {mean / 1e6:,.1f} MB each, in the store and in "
            f"fronts.csv; at that rate these {self._runs:,} will take "
            f"{mean * self._runs / 1e9:,.1f} GB. To keep fewer points of a run, stop the study, "
            "set front_size (to 100, say) and run it again; the runs so far will still count."
        )


def _bytes_of(run: RunRecord) -> int:
    text = sum(map(len, run.solutions))
    stored = text + run.front.nbytes + sum(mark.front.nbytes for mark in run.checkpoints)
    if run.population is not None:
        stored += run.population.front.nbytes + sum(map(len, run.population.solutions))
    keys = len(run.front) * len(run.key)
    return stored + keys + _DIGITS * run.front.size + text
