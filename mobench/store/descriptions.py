"""A study without its runs, as the plain data that the store keeps in JSON."""

from dataclasses import asdict, replace
from typing import Any

import numpy as np

from mobench.store.records import BY_BUDGET, ContestRecord, ProblemRecord, StudyRecord
from mobench.store.tuning import tuning_from


def description_of(study: StudyRecord) -> dict[str, Any]:
    problems = [
        {
            name: value.tolist() if isinstance(value, np.ndarray) else value
            for name, value in vars(problem).items()
        }
        for problem in study.problems
    ]
    others = list(map(_by_budget, study.other_budgets))
    return {**vars(study), **_by_budget(study), "problems": problems, "other_budgets": others}


def _by_budget(study: StudyRecord) -> dict[str, Any]:
    own = {name: getattr(study, name) for name in BY_BUDGET}
    return own | {"runs": [], "tuning": study.tuning and asdict(study.tuning)}


def described_study(description: dict[str, Any]) -> StudyRecord:
    """A field that an older store lacks takes its default."""
    description = {"scaling": "all", "scaling_is_inherited": True, **description}
    others = description.pop("other_budgets", ())
    problems = []
    for problem in description["problems"]:
        for name in ("reference", "bounds", "first_reference"):
            if problem.get(name) is not None:
                problem[name] = np.array(problem[name], dtype=np.float64)
        problems.append(ProblemRecord(**_fields(problem)))
    contests = [ContestRecord(title, (*names,)) for title, names in description.get("contests", [])]
    last = StudyRecord(**_fields({**description, "problems": problems, "contests": contests}))
    return replace(last, other_budgets=tuple(replace(last, **_fields(its)) for its in others))


def _fields(plain: dict[str, Any]) -> dict[str, Any]:
    fields = {name: tuple(item) if isinstance(item, list) else item for name, item in plain.items()}
    return fields | ({"tuning": tuning_from(plain["tuning"])} if plain.get("tuning") else {})
