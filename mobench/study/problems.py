"""Turns a study's `[[problems]]` into problems that are ready to send."""

import contextlib
import glob
import inspect
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any, cast

import numpy as np
from pymoo.core.problem import Problem

from mobench.errors import InputError, unknown
from mobench.execution.pickling import Call
from mobench.registry.names import PROBLEMS, describe
from mobench.registry.stock_problems import SUITES, compiled_form, stock_problems
from mobench.search.parameters import check_call, parameter_defaults
from mobench.store.records import ProblemRecord
from mobench.study.entries import title
from mobench.study.packing import Packed, pack_problem
from mobench.study.problem_records import beside, record_of
from mobench.study.problem_sets import members
from mobench.study.spec import BudgetSpec, ProblemSpec, at, stray_key


@dataclass(frozen=True, eq=False)
class ProblemEntry:
    record: ProblemRecord
    problem: Problem
    packed: Packed
    depends_on: tuple[str, ...]
    note: str | None
    file: Path | None
    budget: BudgetSpec | None
    """Its own, in place of the study's."""
    keywords: dict[str, Any]
    """Those that it was built with, less the choice of objectives."""


def expand_problem(
    spec: ProblemSpec, folder: Path, scaling: str | None = None
) -> Iterator[ProblemEntry]:
    for member, settings in members(spec):
        yield from _entries(member, settings, folder, scaling)


def _entries(
    spec: ProblemSpec, settings: tuple[str, ...], folder: Path, scaling: str | None
) -> Iterator[ProblemEntry]:
    with at("name"):
        factory = _factory(spec.name, folder)
    with at("file"):
        files = [None] if spec.file is None else _matches(spec.file, folder)
    for file in files:
        if isinstance(spec.name, Problem):
            problem, call = _as_given(spec), None
        else:
            problem, call = _construct(factory, spec, file, folder)
            problem, call = _compiled(spec.name, problem, call)
        _check_sizes(problem, spec)
        packed = pack_problem(problem, call, spec.params, folder)
        label = " ".join([_label(spec, problem, file, several=len(files) > 1), *settings])
        record, note = record_of(spec, problem, label, folder, file, scaling)
        watched = tuple(
            name.replace("{stem}", file.stem) if file else name for name in spec.depends_on
        )
        keywords = {k: its for k, its in call.keywords.items() if k != "objectives"} if call else {}
        yield ProblemEntry(record, problem, packed, watched, note, file, spec.budget, keywords)


def _compiled(name: Any, problem: Problem, call: Call) -> tuple[Problem, Call]:
    """The compiled form of a problem that pymoo's short name gave, if it takes the parameters."""
    form: Any = compiled_form(name) if isinstance(name, str) else None
    if form is not None and form.stands_in_for is type(problem):
        with contextlib.suppress(TypeError, InputError):
            return form(**call.keywords), Call(form, (), call.keywords)
    return problem, call


def _as_given(spec: ProblemSpec) -> Problem:
    options = {"file": spec.file, "params": spec.params, "objectives": spec.objectives}
    for key in [*filter(options.get, options), *(spec.model_extra or ())]:
        if key not in options:
            raise InputError(stray_key(key, ProblemSpec.model_fields))
        raise InputError(f"{key}: this {title(spec.name)} is built already; give its class instead")
    return cast(Problem, spec.name)


def _check_sizes(problem: Problem, spec: ProblemSpec) -> None:
    if not all(isinstance(n, int | np.integer) and n > 0 for n in (problem.n_var, problem.n_obj)):
        name = title(spec.name or problem)
        raise InputError(f"params: {name} needs whole numbers above 0 for n_var and n_obj")


def _factory(name: Any, folder: Path) -> Any:
    if name is None:
        return _default_reader()
    if not isinstance(name, str):
        return PROBLEMS.check(name)
    if "." in name or ":" in name or PROBLEMS.target(name):
        return PROBLEMS.find(name, folder)
    if name.lower() not in stock_problems():
        raise InputError(unknown("problem", name, [*PROBLEMS.names(), *stock_problems(), *SUITES]))
    return stock_problems()[name.lower()]


def _default_reader() -> type:
    reason = "no problem reads files without being named"
    for name in PROBLEMS.names():
        try:
            found = PROBLEMS.find(name, Path())
        except InputError as error:  # a broken plug-in must not hide the others
            reason = str(error)
            continue
        if vars(found).get("reads_unnamed_files"):
            return found
    raise InputError(reason)


def _matches(pattern: str, folder: Path) -> list[Path]:
    path = folder / Path(pattern).expanduser()
    if path.exists() or not glob.has_magic(pattern):
        return [path]
    names = glob.glob(str(Path(pattern).expanduser()), root_dir=folder, recursive=True)  # noqa: PTH207
    files = [folder / name for name in sorted(names) if (folder / name).is_file()]
    if not files:
        raise InputError(f"no file matches {path}")
    return files


def _construct(
    factory: Any, spec: ProblemSpec, file: Path | None, folder: Path
) -> tuple[Problem, Call]:
    if file is not None and not hasattr(factory, "from_file"):
        raise InputError(
            f"file: {title(spec.name or factory)} has no from_file method; give it params instead"
        )
    build: Callable[..., Problem] = factory if file is None else factory.from_file
    arguments, keywords = [] if file is None else [file], _keywords(build, spec)
    for name in getattr(factory, "file_options", ()):
        if isinstance(keywords.get(name), str):
            keywords[name] = beside(folder, keywords[name], file)
    try:
        inspect.signature(build).bind(*arguments, **keywords)
    except TypeError as error:
        remedy = "give a file" if file is None and hasattr(factory, "from_file") else "add params"
        raise InputError(f"{title(spec.name or factory)} is {error}; {remedy}") from None
    try:
        problem = build(*arguments, **keywords)
    except InputError as error:
        if file is not None and spec.name is None and (name := _other_reader(file, factory)):
            raise InputError(f'{file} is a {name} instance; add name = "{name}"') from error
        raise
    except Exception as error:
        raise InputError(
            f"{file or title(spec.name)} cannot be built: {describe(error)}"
        ) from error
    return problem, Call(build, tuple(arguments), keywords)


def _other_reader(file: Path, tried: type) -> str | None:
    """The name of a problem that can read the file."""
    for name in PROBLEMS.names():
        with contextlib.suppress(Exception):
            if (found := PROBLEMS.find(name, Path())) is not tried:
                cast(Any, found).from_file(file)
                return name
    return None


def _keywords(build: Callable[..., Problem], spec: ProblemSpec) -> dict[str, Any]:
    accepted = list(parameter_defaults(build))
    options = accepted[1:] if spec.file else []
    extra = {key.replace("-", "_"): value for key, value in (spec.model_extra or {}).items()}
    for key in extra:
        if key not in options:
            raise InputError(stray_key(key, [*ProblemSpec.model_fields, *options]))
    with at("params"):
        check_call(build, spec.params)
    if spec.objectives is None:
        return spec.params | extra
    if "objectives" not in accepted:
        raise InputError(f"objectives: those of {title(spec.name)} are fixed; leave the key out")
    return spec.params | extra | {"objectives": spec.objectives}


def _label(spec: ProblemSpec, problem: Problem, file: Path | None, several: bool) -> str:
    own = file.stem if file else title(spec.name)
    if callable(problem.name) and not problem.name.__module__.startswith("pymoo."):
        own = problem.name()
    own = " ".join(str(own).split())
    if spec.label is None or file is None:
        return spec.label or own
    if "{stem}" in spec.label:
        return spec.label.replace("{stem}", file.stem)
    return f"{spec.label} {own}" if several else spec.label
