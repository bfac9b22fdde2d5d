"""What `mobench exact` says of a front that the solver would not let it finish."""

from dataclasses import replace

from mobench.problems.parallel_machines.commands.exact import _summary
from mobench.problems.parallel_machines.exact import exact_front
from tests.problems.parallel_machines.exact.cases import conflicting_problem


def test_a_rejected_model_is_named_as_the_cause():
    front = exact_front(conflicting_problem(3, 4, 2, points=4)[0], "dp")
    text = _summary(replace(front, complete=False, finished=False, rejection="Model error"))
    assert "the solver rejected a model (Model error)" in text
    assert "The true front may have others" in text
