"""The budgets of a study, and how they must fit its problems and its timeout."""

from collections.abc import Sequence

from mobench.errors import InputError
from mobench.study.spec import BudgetSpec, ProblemSpec, at


def check_timeout(timeout: float | None, budgets: Sequence[BudgetSpec]) -> None:
    for budget in budgets:
        if timeout and timeout <= (budget.seconds or 0):
            raise InputError(
                f"timeout: it would stop every run of {budget.built()}; "
                "make it longer than the budget"
            )


def check_own_budget(problem: ProblemSpec, budgets: Sequence[BudgetSpec]) -> None:
    """A problem's budget takes the place of the study's."""
    if problem.budget is None:
        return
    with at("budget"):
        if len(budgets) > 1:
            raise InputError(
                "with several budgets, every problem runs at each of them; "
                "leave this one out, or give the problem a study of its own"
            )
        if (problem.budget.seconds is None) != (budgets[0].seconds is None):
            kind = "seconds" if budgets[0].seconds else "evaluations"
            raise InputError(f"the study's budget is in {kind}; give this one in {kind} too")
