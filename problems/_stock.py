"""A base for the compiled forms of pymoo's test problems."""

import copy
from collections.abc import Callable
from typing import Any, ClassVar

from pymoo.core.problem import Problem

from mobench.modelling import FunctionProblem, Kernels


class StockProblem(FunctionProblem):
    """Has the sizes, the bounds and the front of the class that it `stands_in_for`.

    An algorithm's loop is compiled anew for each function. So that a whole suite costs one
    compilation, the loops are given its `switch`, which calls the member that its data names.
    """

    encoding = "real"
    stands_in_for: ClassVar[type]
    members: ClassVar[tuple[Callable[..., Any], ...]] = ()
    """The functions that `switch` chooses from, in its order."""
    switch: Callable[..., Any]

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

    def _calc_pareto_set(self, *args: Any, **kwargs: Any) -> Any:
        return self.original()._calc_pareto_set(*args, **kwargs)

    @property
    def own_kernels(self) -> Kernels:
        return super(StockProblem, self._searched()).own_kernels

    def workspace(self) -> Any:
        return super(StockProblem, self._searched()).workspace()

    def warm_up(self) -> None:
        """An interpreted algorithm calls the member's own function, not the switch."""
        super().warm_up()
        super().workspace()

    def _searched(self) -> "StockProblem":
        """A copy that goes through the switch, unless a subclass has functions of its own."""
        if self.function not in self.members or self.move or self.update:
            return self
        shared = copy.copy(self)
        shared.function = self.switch
        shared.data = self._switch_data(self.members.index(self.function))
        return shared

    def _switch_data(self, member: int) -> Any:
        """Of one type for all members."""
        return member
