"""The file of an instance's best-known front: a column an objective, and then the schedule."""

import csv
import io
import math
import os
from pathlib import Path

import numpy as np

from mobench import writing
from mobench.compiling.arrays import Floats
from mobench.errors import InputError
from mobench.problems.parallel_machines.planning.search import Front, merged
from mobench.problems.parallel_machines.problem import ParallelMachines
from mobench.store.records import BEST_KNOWN_ENDING
from mobench.tables import Numbers, Row, Sheet, plain, read_tables, text

_ELSEWHERE = f"name another file with --out NAME{BEST_KNOWN_ENDING}"


def place_for(instance: Path, given: Path | None) -> Path:
    """Its name keeps a search's results out of an exact front, and out of any other file."""
    path = given or instance.with_name(instance.stem + BEST_KNOWN_ENDING)
    if not path.name.endswith(BEST_KNOWN_ENDING):
        raise InputError(
            f"--out must end in {BEST_KNOWN_ENDING}, so that nobody takes the front for exact; "
            f"{path.name} does not"
        )
    folder = path.resolve().parent
    writable = folder.is_dir() and os.access(folder, os.W_OK)
    if not writable or (path.exists() and not (path.is_file() and os.access(path, os.W_OK))):
        raise InputError(f"{path} cannot be written; {_ELSEWHERE}")
    return path


def read_front(path: Path, problem: ParallelMachines) -> Front:
    """Each schedule is evaluated, and must have the values in its row. Those may be left empty."""
    if not path.exists() or not path.stat().st_size:
        return Front(np.empty((0, problem.n_obj)), [], 0)
    sheet, *_ = read_tables(path)
    rows, wanted = list(sheet), [*problem.objectives, "schedule"]
    if not rows or sheet.name or list(map(plain, rows[0].cells)) != list(map(plain, wanted)):
        raise InputError(
            f"{path} is no CSV file with just the columns {', '.join(wanted)}, and is left as it "
            f"is; give its --objectives in its order, or {_ELSEWHERE}"
        )
    if not (rows := rows[1:]):
        return Front(np.empty((0, problem.n_obj)), [], 0)
    variables = np.array([_variables(sheet, row, problem) for row in rows])
    points = problem.evaluate(variables)  # type: ignore[no-untyped-call]
    numbers = Numbers(sheet, range(problem.n_obj))
    for row, point in zip(rows, points, strict=True):
        _check_values(numbers, row, problem, point)
    return merged(Front(points, list(map(problem.format_solution, variables)), 0))


def add_to_file(path: Path, problem: ParallelMachines, found: Front) -> Front:
    """The file is read afresh, as another search may have added to it. Its equal points stay."""
    variables = np.array([problem.parse_solution(schedule) for schedule in found.schedules])
    points = problem.evaluate(variables)  # type: ignore[no-untyped-call]
    present = read_front(path, problem)
    front = merged(present, Front(points, found.schedules, 0))
    with writing.explained(path, _ELSEWHERE):
        writing.overwrite(path, _content(problem, front))
    return front


def _variables(sheet: Sheet, row: Row, problem: ParallelMachines) -> np.ndarray:
    try:
        if len(row.cells) != problem.n_obj + 1:
            raise InputError(f"it has {len(row.cells)} values for {problem.n_obj + 1} headers")
        return problem.parse_solution(text(row.cells[-1]))
    except InputError as error:
        raise InputError(
            f"{sheet}: row {row.line}: {error}. The file is left as it is; "
            f"if it is another instance's, {_ELSEWHERE}"
        ) from None


def _check_values(numbers: Numbers, row: Row, problem: ParallelMachines, point: Floats) -> None:
    for column, (name, value) in enumerate(zip(problem.objectives, point, strict=True)):
        if row.cell(column) != "" and not math.isclose(
            numbers.read(row, column, name), value, rel_tol=1e-9, abs_tol=1e-9
        ):
            remedy = (
                f"its schedule has {value:.10g}, so the file may be for other data or options, "
                f"and is left as it is. Empty the values to have them replaced, or {_ELSEWHERE}"
            )
            raise numbers.sheet.error(row, column, name, remedy)


def _content(problem: ParallelMachines, front: Front) -> bytes:
    out = io.StringIO()
    writer = csv.writer(out, lineterminator="\n")
    writer.writerow([*problem.objectives, "schedule"])
    for point, schedule in zip(front.points.tolist(), front.schedules, strict=True):
        writer.writerow([*(int(v) if v.is_integer() else v for v in point), schedule])
    return out.getvalue().encode()
