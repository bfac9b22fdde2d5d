"""A base for the compiled forms of pymoo's test problems."""

from typing import Any, ClassVar

from pymoo.core.problem import Problem

from mobench.modelling import FunctionProblem


class StockProblem(FunctionProblem):
    """Has the sizes, the bounds and the front of the class that it `stands_in_for`."""

    encoding = "real"
    stands_in_for: ClassVar[type]

    def __init__(self, data: Any = None, **params: Any) -> None:
        self.params = params
        vars(self).update(params)
        like = self.original()
        super().__init__(n_var=like.n_var, n_obj=like.n_obj, xl=like.xl, xu=like.xu, data=data)

    def original(self) -> Problem:
        """The same problem as pymoo builds it."""
        problem: Problem = self.stands_in_for(**self.params)
        return problem

    def _calc_pareto_front(self, *args: Any, **kwargs: Any) -> Any:
        return self.original()._calc_pareto_front(*args, **kwargs)
