"""Turns a study's `[[baselines]]` into one run on each problem."""

import importlib
from collections.abc import Mapping
from importlib.metadata import version
from pathlib import Path
from typing import Any

from mobench.errors import InputError, unknown
from mobench.execution.baseline import ACTION
from mobench.execution.tasks import Code, Task
from mobench.modelling.baseline import Baseline
from mobench.registry.sources import deciding_sources, travelling_sources
from mobench.search.budget import Budget
from mobench.search.parameters import check_call
from mobench.store.runs import Setup
from mobench.study.plan import Slot
from mobench.study.problem_records import beside
from mobench.study.problems import ProblemEntry
from mobench.study.reach import merged
from mobench.study.spec import BaselineSpec, at


def offered(entry: ProblemEntry) -> Mapping[str, Any]:
    module = getattr(entry.problem, "baselines_module", None)
    return importlib.import_module(module).BASELINES if module else {}


def baseline_slot(
    spec: BaselineSpec, label: str, entry: ProblemEntry, folder: Path, timeout: float | None
) -> Slot:
    known, problem = offered(entry), entry.record.label
    if not known:
        raise InputError(f"the problem {problem} offers none; give it a study of its own")
    with at("name"):
        if spec.name not in known:
            raise InputError(unknown("baseline", spec.name, known))
    factory, params = known[spec.name], dict(spec.params)
    with at("params"):
        check_call(factory, params)
        if "problem" in params:
            raise InputError("the study sets problem; leave it out")
    for name in params.keys() & getattr(factory, "file_options", ()):
        params[name] = beside(folder, str(params[name]), entry.file)
    with at(f"on {problem}"):
        baseline: Baseline = factory(entry.problem, **params)

    deciding, reached = deciding_sources(factory), entry.packed.reach
    code = Code.of([*reached.sources, *deciding, *travelling_sources(factory)], version("pymoo"))
    task = Task(reached.parcel(baseline), None, Budget(1, None), 0, code, timeout, ACTION)
    settings = {
        "instance": entry.packed.content,
        "objectives": list(entry.record.objectives),
        "algorithm": spec.name,
        "parameters": dict(baseline.settings),
    }
    identity = merged(reached.identity, [(source.title, source.digest) for source in deciding])
    return Slot(Setup(problem, label, settings, identity), 1, task, entry.depends_on)
