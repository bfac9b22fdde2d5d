"""The keys that decide how a study is reported, which can change with no new runs."""

import os
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from mobench.errors import InputError, unknown
from mobench.results.catalogue import OwnIndicators, available_indicators
from mobench.store.records import ReferencePoint, StudyRecord
from mobench.study.bundled import bundled_studies
from mobench.study.own_indicators import chosen_in
from mobench.study.spec import ReportSpec, StudySpec, at, parse_as, stray_key
from mobench.study.values import HIGHEST_LEVEL, not_a_level
from mobench.text_files.toml import load_toml

_BUNDLED = "bundled:"


def with_options(
    record: StudyRecord, spec: ReportSpec, folder: Path
) -> tuple[StudyRecord, OwnIndicators]:
    """The record with these options, which are checked against it, and the user's indicators."""
    with at("indicators"):
        names, own = chosen_in(spec.indicators, folder)
        if own and record.reported:
            raise InputError("the files hold indicator values, and no fronts for a function")
        higher = {name: getattr(its, "higher_is_better", False) for name, its in own.items()}
        record = replace(record, own_indicators=higher, own_values={})
        known = [indicator.name for indicator in available_indicators(record)]
        names = [
            name.lower() if name not in known and name.lower() in known else name for name in names
        ]
        for name in (name for name in names if name not in known):
            raise InputError(unknown("indicator", name, known))
    inherited = record.scaling_is_inherited and spec.scaling is None
    scaling = "all" if inherited else spec.scaling or StudyRecord.scaling
    for key in ("scaling", "front_size") if record.reported else ():
        if getattr(spec, key) is not None:
            raise InputError(
                f"{key}: imported indicator values cannot be measured again; leave it out"
            )
    with at("control"):
        if spec.control in record.baselines:
            raise InputError(f"{spec.control} is a baseline, and is not tested; name an algorithm")
        if spec.control is not None and spec.control not in record.algorithms:
            raise InputError(unknown("label", spec.control, record.contenders))
    with at("reference_point"):
        _check_reference_point(record, spec.reference_point, scaling)
    options = {name: getattr(spec, name) for name in ReportSpec.model_fields}
    options |= {
        "indicators": tuple(dict.fromkeys(names)),
        "scaling": scaling,
        "scaling_is_inherited": inherited,
    }
    return replace(record, **options, scaling_is_named=spec.scaling is not None), own


def with_inherited_scaling(record: StudyRecord, stored: StudyRecord | None) -> StudyRecord:
    """A folder from when "all" was the only rule keeps it, until its study names one."""
    if stored and stored.scaling_is_inherited and not record.scaling_is_named:
        return replace(record, scaling="all", scaling_is_inherited=True)
    return record


def source_of(file: Path, folder: Path) -> str:
    """How a store remembers its study file, so that the two can move together."""
    for name, path in bundled_studies().items():
        if path.resolve() == file:
            return _BUNDLED + name
    try:
        return Path(os.path.relpath(file, folder.resolve())).as_posix()
    except ValueError:  # on another drive
        return file.as_posix()


def source_file(source: str, folder: Path) -> Path | None:
    if source.startswith(_BUNDLED):
        return bundled_studies().get(source.removeprefix(_BUNDLED))
    file = Path(os.path.normpath(folder.resolve() / source))
    return file if file.is_file() else None


def read_options(file: Path) -> tuple[str, ReportSpec]:
    """The study's name and its options. No instance is read, and no code is loaded."""
    keys = load_toml(file)
    others = StudySpec.model_fields.keys() - ReportSpec.model_fields.keys()
    with at(str(file)):
        for table in ("problems", "algorithms"):
            _check_none_astray(table, keys.get(table))
        spec = parse_as(ReportSpec, {key: item for key, item in keys.items() if key not in others})
    return str(keys.get("name", file.stem)).strip(), spec


def _check_none_astray(table: str, entries: Any) -> None:
    """A line that is added at the end of the file lands in the last table."""
    for index, entry in enumerate(entries if isinstance(entries, list) else []):
        for key in entry if isinstance(entry, dict) else ():
            if key in ReportSpec.model_fields:
                with at(table, index):
                    raise InputError(stray_key(key, ()))


def _check_reference_point(record: StudyRecord, point: ReferencePoint, scaling: str) -> None:
    levels = () if isinstance(point, Mapping) else point if isinstance(point, tuple) else (point,)
    if scaling != "none" and not all(0 < level <= HIGHEST_LEVEL for level in levels):
        raise InputError(not_a_level(list(point) if isinstance(point, tuple) else point))
    if record.reported and point != StudyRecord.reference_point:
        raise InputError("imported indicator values cannot be measured again; leave it out")
    for problem in record.problems:
        count = len(problem.objectives)
        if isinstance(point, tuple) and len(point) != count:
            raise InputError(
                f"it has {len(point)} values, but {problem.label} has {count} objectives; "
                "give one number for all"
            )
    if isinstance(point, Mapping):
        objectives = dict.fromkeys(name for its in record.problems for name in its.objectives)
        for name in point.keys() - objectives.keys():
            raise InputError(unknown("objective", name, objectives))
        for name in sorted(objectives.keys() - point.keys()):
            raise InputError(f"{name} is missing; give a value for every objective")
