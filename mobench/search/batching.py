"""How many pymoo iterations a compiled loop may make before it returns. No result depends on it."""

import math
from typing import Any

from pymoo.core.algorithm import Algorithm
from pymoo.core.callback import Callback
from pymoo.termination.max_eval import MaximumFunctionCallTermination
from pymoo.termination.max_gen import MaximumGenerationTermination
from pymoo.termination.max_time import TimeBasedTermination
from pymoo.util.display.display import Display

from mobench.search.evaluation import takes_rows
from mobench.search.overrides import overrides

_SECONDS = 0.05
"""For one batch, so that an interruption is soon noticed."""
_SHARE_OF_A_TIME_LIMIT = 0.01
_GROWTH = 16


def unwatched_iterations(algorithm: Any) -> Any:
    """How many may pass before a callback, a display or a termination must see one."""
    display, termination = algorithm.display, algorithm.termination
    watched = (
        type(algorithm.callback) is not Callback
        or type(display) is not Display
        or display.verbose
        or display.progress
        or overrides(algorithm, Algorithm, ["has_next"])
        or algorithm.save_history
        or algorithm.archive is not None
        or termination.force_termination
        or not takes_rows(algorithm.evaluator)
    )
    if watched:
        return 1
    if type(termination) is MaximumGenerationTermination:
        left = (termination.n_max_gen or math.inf) - algorithm.n_gen + 1
        return left if left == math.inf else max(1, math.ceil(left))
    blind = type(termination) in (MaximumFunctionCallTermination, TimeBasedTermination)
    return math.inf if blind else 1


def next_size(iterations: int, seconds: float, termination: Any) -> int:
    """From the last batch's iterations, and the time that they took."""
    wanted = min(_SECONDS, _SHARE_OF_A_TIME_LIMIT * getattr(termination, "max_time", math.inf))
    return max(1, int(iterations * min(_GROWTH, wanted / max(seconds, 1e-9))))
