"""What tuning leaves behind for the report. All of it is plain data."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal


@dataclass(frozen=True)
class Trial:
    """One setting that was tried."""

    number: int
    """0 for the defaults, which always compete."""
    values: Mapping[str, Any]
    """By parameter: a number, a truth value, None, or text, which an operator is given as."""
    runs: int
    """Without those that measured the gain."""
    score: float | None
    """The mean over those runs, or None if it failed. Settings with fewer runs met fewer cases."""
    status: Literal["chosen", "finished", "dropped", "failed"]
    error: str | None = None


@dataclass(frozen=True)
class TunedAlgorithm:
    label: str
    ranges: Mapping[str, Any]
    """By parameter, as in a `tune` table: `low`, `high`, perhaps `log` and `times`; or choices."""
    trials: tuple[Trial, ...]
    """The defaults stand first, and exactly one is chosen."""
    runs: int
    evaluations: int
    seconds: float
    """These three count all its training runs, and those that measured the gain."""
    default_score: float | None
    chosen_score: float | None
    """Means on fresh seeds, which played no part in the choice. Higher is better."""
    pairs: int
    """Of runs, each on one problem and seed, that compared the two. 0 if the defaults were kept."""
    wins: int = 0
    losses: int = 0
    """Of the chosen setting in those pairs. The rest are ties."""
    gain_error: float | None = None
    """The standard error of `gain`, if there are two pairs or more."""

    @property
    def defaults(self) -> Mapping[str, Any]:
        return self.trials[0].values

    @property
    def chosen(self) -> Mapping[str, Any]:
        return next(trial.values for trial in self.trials if trial.status == "chosen")

    @property
    def kept_defaults(self) -> bool:
        return self.trials[0].status == "chosen"

    @property
    def dropped(self) -> int:
        return sum(trial.status == "dropped" for trial in self.trials)

    @property
    def failed(self) -> int:
        return sum(trial.status == "failed" for trial in self.trials)

    @property
    def was_in_vain(self) -> bool:
        """Whether every setting but the defaults failed, so that there was nothing to choose."""
        return self.failed > 0 and all(trial.status == "failed" for trial in self.trials[1:])

    @property
    def gain(self) -> float | None:
        """A difference of scores. It is 0 if the defaults were kept, and may be negative."""
        if self.chosen_score is None or self.default_score is None:
            return None
        return self.chosen_score - self.default_score


@dataclass(frozen=True)
class TuningRecord:
    runs: int
    """What each tuned algorithm spends."""
    problems: tuple[str, ...]
    """The labels of the training problems."""
    test_problems: tuple[str, ...]
    """Those of the study's own problems that were also trained on, by their labels in the study."""
    budget: str
    """Of a training run, in words."""
    scoring: str
    """Sentences that say how a run was scored."""
    algorithms: tuple[TunedAlgorithm, ...]
    """In the study's order. Any other algorithm of the study was not tuned."""


def tuning_from(plain: Mapping[str, Any]) -> TuningRecord:
    """The reverse of `dataclasses.asdict`, after a passage through JSON."""
    algorithms = tuple(
        TunedAlgorithm(**{**its, "trials": tuple(Trial(**trial) for trial in its["trials"])})
        for its in plain["algorithms"]
    )
    labels: dict[str, Any] = {key: tuple(plain[key]) for key in ("problems", "test_problems")}
    return TuningRecord(**{**plain, **labels, "algorithms": algorithms})
