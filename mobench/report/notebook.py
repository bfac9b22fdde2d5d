"""Results that show themselves: as HTML in a notebook, and as text at a prompt."""

from functools import cached_property
from typing import TYPE_CHECKING

import pandas as pd

from mobench.report.digest import digest
from mobench.report.table_frame import TableFrame, table_frame
from mobench.report.terminal import page_text
from mobench.report.web_page import notebook_html
from mobench.results.budgets import AskedBudget, of_all_budgets
from mobench.results.frames import Results
from mobench.results.progress import convergence_frame
from mobench.results.target_curves import targets_frame

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class DisplayedResults(Results):
    """A study's results. Each CSV file of its folder is a DataFrame here, such as `summary`."""

    def table(
        self,
        indicator: str | None = None,
        statistic: str | None = None,
        control: str | None = None,
        budget: AskedBudget | None = None,
    ) -> TableFrame:
        """The paper's table, with a row a problem and a column an algorithm; see its `to_latex`.

        `statistic` is "median" or "mean". + marks an algorithm that is significantly better than
        `control`. Each defaults to the study's: its first indicator, its last budget, and so on.
        """
        return table_frame(self._at(budget), indicator, statistic, control)

    def figure(
        self,
        kind: str,
        problem: str | None = None,
        indicator: str | None = None,
        budget: AskedBudget | None = None,
    ) -> "Figure":
        """One of the report's figures, such as "fronts", as a matplotlib Figure to restyle.

        `problem` may be left out if the study has only one. `budget` is as in `at`, and by default
        the last. The kind "budgets" draws the ranks against them all.
        """
        from mobench.report.figures.notebook import figure

        return figure(self._at(budget), kind, problem, indicator)

    def _at(self, budget: AskedBudget | None) -> Results:
        return self if budget is None else self.at(budget)

    @cached_property
    @of_all_budgets
    def convergence(self) -> pd.DataFrame:
        """One row an indicator at each checkpoint of a run, and at its end."""
        return convergence_frame(self)

    @cached_property
    @of_all_budgets
    def targets(self) -> pd.DataFrame:
        """The "targets" figure's steps: from `spent` on, an algorithm has `reached` that share."""
        return targets_frame(self)

    def __repr__(self) -> str:
        return page_text(digest(self))

    def _repr_html_(self) -> str:
        return notebook_html(digest(self))
