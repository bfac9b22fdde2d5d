"""Turns a study's `[[algorithms]]` into labelled variants, checked against every problem."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from pymoo.core.evaluator import Evaluator

from mobench.errors import InputError
from mobench.execution.algorithm_builder import default_slots, encoding_used
from mobench.execution.parcels import Parcel
from mobench.execution.recipes import FromClass, FromInstance, Recipe
from mobench.execution.tunable import Tunable
from mobench.registry.names import ALGORITHMS, describe
from mobench.search.copies import private_copy
from mobench.search.evaluation import QuickEvaluator
from mobench.search.parameters import check_call, parameter_defaults
from mobench.study import parameter_tables
from mobench.study.entries import title
from mobench.study.grids import variants
from mobench.study.hidden_defaults import hidden_defaults
from mobench.study.identity import fingerprint, is_plain, lasting_fingerprint
from mobench.study.problems import ProblemEntry
from mobench.study.reach import IN_MEMORY, Reach, reach
from mobench.study.spec import AlgorithmSpec, at
from mobench.study.tuning.space import Space
from mobench.study.tuning.tables import space_of

_SET_BY_THE_STUDY = ("seed", "termination", "evaluator", "archive", "callback", "display", "output")
_OPEN_IT_THERE = "open that in the algorithm's __init__ instead"


@dataclass(frozen=True, eq=False)
class AlgorithmEntry:
    label: str
    class_name: str
    changed: dict[str, str]
    """Digests of the parameters that differ from their defaults."""
    reach: Reach
    parcel: Parcel
    depends_on: tuple[str, ...]
    encodings: dict[str, str | None]
    """The kind of variable that it searches, by problem."""
    overridden: list[str]
    """What an instance holds that the study sets."""
    space: Space | None = None
    tunable: Parcel | None = None
    """These two if it is tuned."""
    untuned: Sequence[str] = ()
    """Those of its class's ranges that had to be left out, each with the reason."""
    training_encodings: dict[str, str | None] = field(default_factory=dict)


def expand_algorithm(
    spec: AlgorithmSpec,
    folder: Path,
    problems: Sequence[ProblemEntry],
    training: Sequence[ProblemEntry] = (),
) -> Iterator[AlgorithmEntry]:
    with at("name"):
        named = isinstance(spec.name, str)
        factory = ALGORITHMS.find(spec.name, folder) if named else ALGORITHMS.check(spec.name)
    if isinstance(spec.name, str | type):
        yield from _variants(spec, factory, folder, problems, training)
    else:
        yield _as_given(spec, folder, problems)


def _variants(
    spec: AlgorithmSpec,
    factory: type,
    folder: Path,
    problems: Sequence[ProblemEntry],
    training: Sequence[ProblemEntry],
) -> Iterator[AlgorithmEntry]:
    fixed, grid = (_resolved(spec, key, factory, folder) for key in ("params", "grid"))
    as_written = (params for params, _ in variants(spec.params, spec.grid))
    for (params, settings), written in zip(variants(fixed, grid), as_written, strict=True):
        label = " ".join([spec.label or title(spec.name), *settings])
        space, untuned = None, list[str]()
        if spec.tune:
            met = [entry.problem for entry in (*problems, *training)]
            with at("tune"):
                _check_none_set_by_study(spec.tune if spec.tune is not True else ())
                space, untuned = space_of(spec.tune, factory, written, params, folder, met)
        with at("grid" if grid else "params"):
            recipe = space.tunable.recipe(space.defaults) if space else FromClass(factory, params)
            encodings = _try_on(recipe, factory, problems)
            trained = _try_on(recipe, factory, training if space else ())
            entry = _variant(spec, label, FromClass(factory, params), space, folder)
        yield replace(entry, encodings=encodings, untuned=untuned, training_encodings=trained)


def _variant(
    spec: AlgorithmSpec, label: str, recipe: FromClass, space: Space | None, folder: Path
) -> AlgorithmEntry:
    factory, params, remedy = recipe.factory, recipe.params, _OPEN_IT_THERE
    defaults = parameter_defaults(factory)
    digests = {name: lasting_fingerprint(value) for name, value in params.items()}
    changed = {name: d for name, d in digests.items() if d != fingerprint(defaults[name])}
    # What only seems to be the default cannot join `changed`, which stored runs hold.
    seeming = hidden_defaults(factory) - changed.keys()
    objects = {n: params[n] for n in sorted(params) if n in seeming or not is_plain(params[n])}
    reached = reach(IN_MEMORY[1], factory, objects | (space.objects if space else {}), folder)
    parcel, files = _parcel(recipe, reached, remedy), tuple(spec.depends_on)
    entry = AlgorithmEntry(label, factory.__qualname__, changed, reached, parcel, files, {}, [])
    if space is None:
        return entry
    return replace(entry, space=space.as_now(), tunable=_parcel(space.tunable, reached, remedy))


def _as_given(
    spec: AlgorithmSpec, folder: Path, problems: Sequence[ProblemEntry]
) -> AlgorithmEntry:
    algorithm, factory = spec.name, type(spec.name)
    for key in filter(vars(spec).get, ("params", "grid", "tune")):
        raise InputError(f"{key}: this {factory.__name__} is built already; give its class instead")
    if algorithm.problem is not None:
        raise InputError(f"this {factory.__name__} has been set up or run; give a new one")
    recipe = FromInstance(algorithm, default_slots(algorithm))
    encodings = _try_on(recipe, factory, problems)
    reached = reach(IN_MEMORY[1], factory, [algorithm, recipe.defaults], folder)
    parcel = _parcel(recipe, reached, "give its class and params, and each worker builds its own")
    return AlgorithmEntry(
        spec.label or factory.__name__,
        factory.__qualname__,
        {"": lasting_fingerprint(vars(algorithm))},
        reached,
        parcel,
        tuple(spec.depends_on),
        encodings,
        _overridden(algorithm),
    )


def _overridden(algorithm: Any) -> list[str]:
    termination = type(algorithm.termination).__module__
    given = {
        "the seed": algorithm.seed is not None,
        "the termination": termination not in ("builtins", "pymoo.termination.default"),
        "the evaluator": type(algorithm.evaluator) not in (Evaluator, QuickEvaluator),
    }
    return [name for name, is_given in given.items() if is_given]


def _parcel(recipe: Recipe | Tunable, reached: Reach, remedy: str) -> Parcel:
    try:
        return reached.parcel(recipe)
    except Exception as error:
        raise InputError(f"it cannot be pickled for the workers: {error}; {remedy}") from error


def _resolved(spec: AlgorithmSpec, key: str, factory: type, folder: Path) -> dict[str, Any]:
    with at(key):
        _check_none_set_by_study(getattr(spec, key))
        check_call(factory, getattr(spec, key))
    resolved = {}
    for name, value in getattr(spec, key).items():
        with at(key, name):
            resolved[name] = parameter_tables.resolve(value, folder)
    return resolved


def _check_none_set_by_study(keywords: Iterable[str]) -> None:
    for name in keywords:
        if name in _SET_BY_THE_STUDY:
            raise InputError(f"the study sets {name} for every run; leave it out")


def _try_on(
    recipe: Recipe, factory: type, problems: Sequence[ProblemEntry]
) -> dict[str, str | None]:
    """Refuse bad parameters now. Any other fault is left to fail the algorithm's own runs."""
    encodings = {}
    for entry in problems:
        try:
            trial = private_copy(recipe) if isinstance(recipe, FromInstance) else recipe
            encodings[entry.record.label] = encoding_used(trial.build(entry.problem), entry.problem)
        except InputError as error:
            where = f" (on {entry.record.label})" * (len(problems) > 1)
            raise InputError(f"{error}{where}") from None
        except (Exception, SystemExit) as error:
            if recipe.params and isinstance(error, TypeError | ValueError | AssertionError):
                raise InputError(f"{factory.__name__} refuses them: {describe(error)}") from error
    return encodings
