"""Writes tables as sheets, in which text stays text."""

import contextlib
import io
from collections.abc import Collection, Iterator, Mapping, Sequence
from datetime import datetime
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Alignment, Font, PatternFill

from mobench.problems.parallel_machines.formats.names import printable
from mobench.problems.parallel_machines.formats.options import Reading
from mobench.tables.sheet import column_letters

_BOLD, _SHADE = Font("Calibri", 11, bold=True), PatternFill("solid", fgColor="FBE3D6")
_LEFT, _RIGHT = Alignment("left"), Alignment("right")
_WIDEST = 60


class WorkbookWriter:
    def __init__(self) -> None:
        self._book = Workbook(write_only=True)

    def add(
        self, title: str, columns: Mapping[str, Sequence[Any]], marked: Collection[int] = ()
    ) -> None:
        """A sheet, with the `marked` rows shaded."""
        sheet = self._book.create_sheet(title)
        sheet.freeze_panes = "A2"
        for index, (name, values) in enumerate(columns.items()):
            width = max(len(str(value)) for value in (name, *values[:200]))
            sheet.column_dimensions[column_letters(index)].width = min(width + 3, _WIDEST)
        sides = {n: _LEFT if isinstance(v[0], str | None) else _RIGHT for n, v in columns.items()}
        with _closing(sheet):
            sheet.append([_cell(sheet, n, font=_BOLD, alignment=at) for n, at in sides.items()])
            for number, row in enumerate(zip(*columns.values(), strict=True)):
                style = {"fill": _SHADE} if number in marked else {}
                sheet.append([_cell(sheet, value, **style) for value in row])

    def content(self) -> bytes:
        file = io.BytesIO()
        self._book.save(file)
        return file.getvalue()


@contextlib.contextmanager
def _closing(sheet: Any) -> Iterator[None]:
    """Each open sheet holds a temporary file, which on a full disk would complain at exit."""
    try:
        yield
        sheet.close()
    except OSError:
        for stream in (sheet._rows, sheet._writer):
            with contextlib.suppress(Exception):
                stream.close()
        raise


def _cell(sheet: Any, value: Any, **style: Any) -> Any:
    cell = WriteOnlyCell(sheet, printable(value) if isinstance(value, str) else value)
    if isinstance(value, str):
        cell.data_type = "s"  # openpyxl would take =A1 for a formula, and #N/A for an error
        if value.startswith(("=", "+", "-", "@")):
            cell.quotePrefix = True
    elif isinstance(value, datetime):
        cell.number_format = "yyyy-mm-dd hh:mm" + ":ss" * bool(value.second)
    for name, setting in style.items():
        setattr(cell, name, setting)
    return cell


def order_book_workbook(reading: Reading) -> bytes:
    """An instance with due dates, and with setups that all machines share, as an order book."""
    instance, writer = reading.instance, WorkbookWriter()
    assert instance.due is not None
    families = [f"F{number + 1}" for number in range(instance.setup.shape[1])]
    titles = ["processing"] if len(instance.processing) == 1 else reading.machines
    times = dict(zip(titles, instance.processing, strict=True))
    times |= {"release": instance.release, "due": instance.due}
    jobs = {
        "job": [f"J{job + 1}" for job in range(instance.n_jobs)],
        "family": [families[family] for family in instance.family],
        **{f"{title} (min)": values.tolist() for title, values in times.items()},
    }
    writer.add("Jobs", jobs)
    setups = {"from \\ to": ["start", *families]}
    for index, family in enumerate(families):
        setups[family] = [instance.initial_setup[0, index], *instance.setup[0, :, index]]
    writer.add("Setups", setups)
    return writer.content()
