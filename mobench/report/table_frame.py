"""The paper's table for Python: a DataFrame that shows and prints itself as the report does."""

import re
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd

from mobench import writing
from mobench.errors import InputError
from mobench.report.cells import SPREADS, summarised
from mobench.report.page import Cell, Page, PaperTable, one_line_cells
from mobench.report.paper_latex import paper_latex
from mobench.report.paper_table import Layout, paper_table
from mobench.report.terminal import page_text
from mobench.report.web_page import notebook_html
from mobench.results.catalogue import Indicator, indicator_name
from mobench.results.frames import Results


class TableFrame(pd.DataFrame):  # type: ignore[misc]
    """Cells are text, as printed. `numbers`, `spreads` and `signs` have their parts, unrounded.

    A slice or a copy is a plain DataFrame, and after an edit in place this one behaves as such.
    """

    _metadata = ["_table", "numbers", "spreads", "signs"]  # noqa: RUF012
    _table: PaperTable
    numbers: pd.DataFrame
    spreads: pd.DataFrame
    signs: pd.DataFrame

    def to_latex(
        self, buf: Any = None, *, caption: str | None = None, label: str | None = None
    ) -> str | None:
        """The table as a float with a caption and a label, or written to the file `buf`.

        `caption` is plain text. For pandas' own options, use `pandas.DataFrame(table).to_latex`.
        """
        if not self._is_unedited():
            options = {"caption": caption, "label": label, "escape": True}
            return pd.DataFrame(self).to_latex(buf, **options)  # type: ignore[no-any-return]
        if label is not None and not re.fullmatch(r"[\w:.+/ -]+", label, re.ASCII):
            raise InputError(f"label {label!r} is not safe in LaTeX; use letters, digits, : and -")
        table = self._table
        text = paper_latex(
            replace(table, caption=caption or table.caption, label=label or table.label)
        )
        if buf is None:
            return text
        if isinstance(buf, str | PathLike):
            writing.overwrite(Path(buf), text.encode())
        else:
            buf.write(text)
        return None

    def __repr__(self) -> str:
        if not self._is_unedited():
            return repr(pd.DataFrame(self))
        return page_text(Page("", [], [self._table]))

    def _repr_html_(self) -> Any:
        if not self._is_unedited():
            return pd.DataFrame(self)._repr_html_()
        return notebook_html(Page("", [], [self._table]))

    def __finalize__(self, *args: Any, **options: Any) -> pd.DataFrame:
        """Some operations keep the class, and would pass on parts that no longer fit."""
        return pd.DataFrame(self).__finalize__(*args, **options)

    def _is_unedited(self) -> bool:
        return hasattr(self, "_table") and bool(_texts(self._table).equals(pd.DataFrame(self)))


def table_frame(
    results: Results, indicator: str | None, statistic: str | None, control: str | None
) -> TableFrame:
    record = results.record
    layout = Layout(
        results,
        _indicator(results, indicator),
        _statistic(record.statistic if statistic is None else statistic),
        record.control if control is None else _control(results, control),
    )
    table = paper_table(layout)
    frame = TableFrame(_texts(table))
    frame._table = table
    name = layout.indicator.name
    summaries = [summarised(its, name, layout.statistic) for its in results.scores.values()]
    axes = {"index": frame.index[: len(summaries)], "columns": frame.columns}
    frame.numbers = pd.DataFrame([its.centres for its in summaries], **axes)
    frame.spreads = pd.DataFrame([its.spreads for its in summaries], **axes)
    signs = [[cell.after for cell in row[1:]] for row in table.rows[: len(summaries)]]
    frame.signs = pd.DataFrame(signs, **axes)
    return frame


def _texts(table: PaperTable) -> pd.DataFrame:
    rows = one_line_cells(table).rows
    return pd.DataFrame(
        [[_text(cell) for cell in row[1:]] for row in rows],
        index=pd.Index([row[0].text for row in rows], name="problem"),
        columns=[cell.text for cell in table.header[1:]],
    )


def _text(cell: Cell) -> str:
    return f"{cell.text}{'*' * cell.best} {cell.after}".rstrip()


def _indicator(results: Results, name: str | None) -> Indicator:
    if name is None:
        return results.indicators[0]
    reported = {its.name: its for its in results.indicators}
    own = getattr(name, "__name__", str(name))
    if found := reported.get(own) or reported.get(indicator_name(own)):
        return found
    remedy = "" if results.record.reported else ", or add it to the study's indicators"
    raise InputError(
        f"these results have no indicator {own!r}; choose from {', '.join(reported)}{remedy}"
    )


def _statistic(name: str) -> str:
    if not isinstance(name, str) or name not in SPREADS:
        raise InputError(f"statistic must be 'median' or 'mean', not {name!r}")
    return name


def _control(results: Results, name: str) -> str:
    record = results.record
    if name not in record.contenders:
        fault = (
            "a baseline, which is not tested" if name in record.baselines else "no algorithm here"
        )
        choices = ", ".join(record.contenders)
        raise InputError(f"the control {name!r} is {fault}; choose from {choices}")
    return name
