"""Derives a folder's tables and figures from its store."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from mobench import report
from mobench.errors import InputError
from mobench.report.file_names import REPORT
from mobench.results.catalogue import OwnIndicators
from mobench.store import database
from mobench.store.folder import Folder
from mobench.store.records import StudyRecord, all_budgets, each_budget
from mobench.store.runs import Store
from mobench.study import options
from mobench.study.imported import set_plan
from mobench.study.messages import Messages
from mobench.study.spec import ReportSpec, at

if TYPE_CHECKING:
    from mobench.results.frames import Results

_STORED = "the stored options stand. --study names another file."
_OLD_FRONTS = (
    "Any known fronts of pymoo's problems are those that this folder first stored, and a few of "
    "those were wrong. mobench run --keep brings in today's, with no new runs."
)


def check_new_folder(path: Path, record: StudyRecord) -> None:
    """Refuse a folder whose files are in the way before a store is left in it."""
    if not (path / database.STORE).exists():
        with database.reading(path) as connection:
            Folder(path, connection).check_free(report.output_names(record))


def write_outputs(
    store: Store, path: Path, messages: Messages, own: OwnIndicators | None = None
) -> "Results":
    from mobench.report.notebook import DisplayedResults

    record = started(store.record(), path)
    results, folder = DisplayedResults(record, own), Folder(path, store.connection)
    if own:
        described = each_budget(started(store.description(), path))
        pairs = zip(described, results.budgets.values(), strict=True)
        store.describe(all_budgets([replace(its, own_values=at.own_values) for its, at in pairs]))
    folder.check_free(report.output_names(record))
    folder.publish(report.render_outputs(results), messages.say)
    return results


def rebuild(path: Path, messages: Messages, file: Path | None = None) -> "Results":
    """All outputs again from the store, under the options that the study file now has."""
    if not (path / database.STORE).exists():
        raise InputError(f"{path} has no {database.STORE}; name a folder that mobench run wrote")
    with database.writing(path) as connection:
        store = Store(connection)
        earlier = started(store.description(), path)
        study, own = _with_present_options(earlier, path, file, messages)
        Folder(path, connection).check_free(report.output_names(study))
        store.describe(study)
        try:
            results = write_outputs(store, path, messages, own)
        except InputError:
            store.describe(earlier)
            raise
    messages.say(f"The report is {path / REPORT}")
    return results


def write_comparison(
    record: StudyRecord, path: Path, messages: Messages, own: OwnIndicators | None = None
) -> "Results":
    """Store imported runs as a study of their own, and report on them."""
    check_new_folder(path, record)
    with database.writing(path) as connection:
        store = Store(connection)
        if (earlier := store.description()) and not earlier.is_comparison:
            raise InputError(f"{path} holds the study {earlier.name!r}; choose another with --out")
        Folder(path, connection).check_free(report.output_names(record))
        set_plan(store, options.with_inherited_scaling(record, earlier), [], record.runs)
        results = write_outputs(store, path, messages, own)
    messages.say(f"The report is {path / REPORT}")
    return results


def started(record: StudyRecord | None, path: Path) -> StudyRecord:
    if record is None:
        raise InputError(f"{path / database.STORE} holds no study yet; start one with mobench run")
    return record


def _with_present_options(
    study: StudyRecord, folder: Path, named: Path | None, messages: Messages
) -> tuple[StudyRecord, OwnIndicators]:
    file = named or (options.source_file(study.source, folder) if study.source else None)
    if file is None:
        if study.source:
            messages.say(f"The study file {study.source} is gone from there; {_STORED}")
        return study, {}
    name, spec = options.read_options(file)
    if named is None and name != study.name:
        messages.say(f"{file} is now the study {name!r}, not {study.name!r}; {_STORED}")
        return study, {}
    with at(str(file)):
        present, own = options.with_options(study, spec, file.parent)
    if study.scaling_is_inherited and present.scaling != "all":
        present = replace(present, notes=(*present.notes, _OLD_FRONTS))
    keys = list(ReportSpec.model_fields)
    changed = [key for key in keys if getattr(present, key) != getattr(study, key)]
    messages.say(
        f"Read {', '.join(keys)} from {file}; changed: {', '.join(changed) or 'none'}. "
        "Its other keys take effect with mobench run."
    )
    present = replace(present, source=options.source_of(file.resolve(), folder))
    return all_budgets(each_budget(present)), own
