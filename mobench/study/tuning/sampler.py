"""Asks Optuna's tree-structured Parzen estimator (TPE) for settings like the best so far."""

import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

from mobench.errors import InputError
from mobench.study.tuning.ranges import Choices, Range
from mobench.study.tuning.space import Draw


def require_optuna() -> None:
    try:
        with warnings.catch_warnings(action="ignore"):  # in a notebook, of its progress bars
            import optuna  # noqa: F401
    except ImportError:
        raise InputError(
            'it needs Optuna: pip install ".[tuning]" in a clone of mobench, or pip install optuna'
        ) from None


def draws(
    ranges: Mapping[str, Range], merits: Sequence[tuple[Draw, float]], seed: int
) -> Iterator[Draw]:
    """Without end. They follow from the arguments alone; a higher merit is better.

    Optuna's study is made anew each time, because a merit changes as other settings run.
    """
    import optuna

    space = {name: _distribution(ranges[name]) for name in sorted(ranges)}
    with _quiet():
        sampler = optuna.samplers.TPESampler(
            n_startup_trials=1, multivariate=True, constant_liar=True, gamma=_good, seed=seed
        )
        study = optuna.create_study(direction="maximize", sampler=sampler)
        study.add_trials(
            optuna.trial.create_trial(params=dict(draw), distributions=space, value=merit)
            for draw, merit in merits
        )
    while True:
        with _quiet():
            drawn = study.ask(space).params
        yield {
            name: drawn[name] if isinstance(its, Choices) else its.nearest(drawn[name])
            for name, its in ranges.items()
        }


def _good(trials: int) -> int:
    """How many count as good. More than Optuna's tenth, as a merit rests on few noisy runs."""
    return min(-(-trials // 5), 25)


def _distribution(its: Range) -> Any:
    from optuna import distributions

    if isinstance(its, Choices):
        return distributions.CategoricalDistribution(its.samples)
    if its.is_whole:
        return distributions.IntDistribution(int(its.low), int(its.high), log=its.log)
    return distributions.FloatDistribution(its.low, its.high, log=its.log)


@contextmanager
def _quiet() -> Iterator[None]:
    from optuna import logging

    before = logging.get_verbosity()
    logging.set_verbosity(logging.ERROR)
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    finally:
        logging.set_verbosity(before)
