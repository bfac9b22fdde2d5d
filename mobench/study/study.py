"""A comparison study, from its file to its results."""

import re
from collections.abc import Iterable
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

from mobench import report
from mobench.errors import InputError, unknown
from mobench.execution.pools import workers
from mobench.search import parameters
from mobench.store import database
from mobench.store.folder import Folder
from mobench.store.runs import Store
from mobench.study.bundled import find_study
from mobench.study.design import design
from mobench.study.messages import Messages
from mobench.study.options import source_of, with_inherited_scaling
from mobench.study.outputs import check_new_folder, write_outputs
from mobench.study.spec import at, parse
from mobench.study.work import Work
from mobench.text_files.toml import load_toml
from mobench.tracing.digests import digest

if TYPE_CHECKING:
    from mobench.results.frames import Results

_EDITED = (
    "Its problems or algorithms have changed since this Study was made, and it holds them as they "
    "were. To run the change, make the Study again."
)


class Study:
    """Algorithms, problems and a budget. The keywords are the keys of a study file.

    Everything is read and checked here, so a mistake raises `InputError` before any run starts.
    Files are found relative to `folder`. `problems` and `algorithms` are each a list, or a
    dictionary by label, of names, classes, instances or tables. They are taken as they are now,
    and are never changed.
    """

    def __init__(self, folder: str | PathLike[str] = ".", /, **keys: Any) -> None:
        self._design = design(parse(keys), Path(folder))
        self.name, self._record = self._design.record.name, self._design.record
        self._home = Path(folder).resolve()
        self._file: Path | None = None
        self._given = {key: keys[key] for key in ("problems", "algorithms")}
        self._as_given = digest(self._given)

    @classmethod
    def from_file(cls, path: str | PathLike[str]) -> Self:
        """Read a study file, or the bundled study of that name."""
        file = find_study(Path(path))
        keys = {"name": file.stem} | load_toml(file)
        with at(str(file)):
            study = cls(file.parent, **keys)
        study._file = file.resolve()
        return study

    def run(
        self,
        out: str | PathLike[str] | None = None,
        *,
        jobs: int | None = None,
        scheduler: str | None = None,
        keep: bool = False,
        force: bool | str | Iterable[str] = False,
        quiet: bool = False,
    ) -> "Results":
        """Make the runs that the folder lacks, and write its tables and figures.

        A failed run raises nothing: see `status` in the result's `runs`.

        Args:
            out: the study's folder; by default `results/<name>`.
            jobs: how many worker processes; by default one a core.
            scheduler: the address of a Dask scheduler, to run there instead.
            keep: accept stored runs that older code made.
            force: make all runs again, or those of the problems and algorithms of these labels.
                Like `keep`, it covers the runs of tuning too.
            quiet: print neither progress nor messages.
        """
        folder, messages = self._folder(out), Messages(quiet)
        jobs = parameters.optional(parameters.count, "jobs", jobs)
        if jobs and scheduler:
            raise InputError("jobs and scheduler exclude each other: a cluster has its own workers")
        forced = self._forced(force)
        check_new_folder(folder, self._record)
        with workers(jobs, scheduler, messages.say) as pool, database.writing(folder) as connection:
            Folder(folder, connection).check_free(report.output_names(self._record))
            store = Store(connection)
            source = source_of(self._file, folder) if self._file else None
            record = replace(self._record, source=source)
            record = with_inherited_scaling(record, store.description())
            for line in (*self._design.how_read, *self._cautions()):
                messages.say(line)
            Work(self._design, self._home, store, keep, forced).do(record, pool.run, messages)
            pool.close()
            results = write_outputs(store, folder, messages, self._design.own_indicators)
        messages.say(f"Results are in {folder}")
        return results

    def dry_run(
        self,
        out: str | PathLike[str] | None = None,
        *,
        keep: bool = False,
        force: bool | str | Iterable[str] = False,
    ) -> str:
        """Say what `run` would do, and why. Nothing is written."""
        folder = self._folder(out)
        with database.reading(folder) as connection:
            Folder(folder, connection).check_free(report.output_names(self._record))
            work = Work(self._design, self._home, Store(connection), keep, self._forced(force))
            return "\n".join([*work.explain(), *self._cautions()])

    def _forced(self, force: bool | str | Iterable[str]) -> set[str]:
        problems = [problem.label for problem in self._record.problems]
        problems += self._record.tuning.problems if self._record.tuning else ()
        if isinstance(force, bool):
            return set(problems) if force else set()
        labels, known = (
            [force] if isinstance(force, str) else list(force),
            dict.fromkeys([*problems, *self._record.algorithms]),
        )
        for label in labels:
            if label not in known:
                raise InputError(f"force: {unknown('label', label, known)}")
        return set(labels)

    def _cautions(self) -> list[str]:
        return self._design.cautions + [_EDITED] * (digest(self._given) != self._as_given)

    def _folder(self, out: str | PathLike[str] | None) -> Path:
        if out is not None:
            return Path(out).expanduser()
        return Path("results", re.sub(r"[^\w.-]+", "-", self.name)[:60].strip("-.") or "study")
