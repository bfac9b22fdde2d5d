"""MOSARTS+: this project's own annealer, which follows one direction for a whole epoch."""

import math
from collections.abc import Mapping
from operator import attrgetter
from typing import Any, ClassVar, NamedTuple

import numpy as np
from pymoo.core.problem import Problem

from mobench import InputError
from mobench.annealing import (
    STAY,
    TRESPASS,
    Annealer,
    Floats,
    Position,
    Step,
    extent,
    has_real_variables,
    kernel,
    larger,
    lattice_within,
    metropolis,
    parameters,
    random_index,
    take_up_archived,
)

BLOCK = 32
"""Steps between two looks at the clock and the thermostat."""
_HOTTEST = 1e9
MEMORIES = {"none": (0, 0), "long-term": (0.2, 0), "short-term": (0, 0.8), "both": (0.2, 0.8)}
"""The weights w1 and w2."""

_COUNTS = ("steps", "number", "direction", "uphill", "taken", "polishing", "targeted", "answer")
_AMOUNTS = ("start", "share", "heat", "response", "first_cost", "temperature", "enter", "leave")
_EPOCH = np.dtype([(name, np.int64) for name in _COUNTS] + [(name, float) for name in _AMOUNTS])


class Plan(NamedTuple):
    """The constants. B is the budget, and n the number of variables."""

    density: float = 2.2
    """An epoch in a chosen direction has 1 / (`fewest + density sqrt(B) / n`) of the run."""
    fewest: float = 25.0
    lone_density: float = 0.15
    """With one objective, a run has `lone_density sqrt(B) / n` epochs, and at least one."""
    opening: float = 8.0
    """The first epoch is about so many times as long as the others, and at most half the run."""
    ends: float = 0.3
    """The most of the run for the next epochs, one an objective, none longer than the first."""
    heat: float = 0.1
    """The share of uphill moves that an epoch takes at first."""
    opening_heat: float = 0.2
    end_heat: float = 0.05
    lone_heat: float = 0.35
    """A factor on the heat with one objective, where a run has no front to cover."""
    fall: float = 0.015
    """What is left of the heat at the end."""
    depth: float = 14.0
    """An epoch of fewer than `depth n^1.6` steps could not repair much, and is so much cooler."""
    polish: float = 0.13
    """The last part of the run tries the neighbours of all members, unsupported ones too."""
    real_opening: float = 6.0
    real_ends: float = 0.3
    real_fewest: float = 10.0
    """Factors on `opening`, `ends` and `fewest` with real variables, which once converged can be
    carried along the front in a few steps."""
    trespassing: float = 0.5
    """With real variables, the share of later epochs whose first half ignores the constraints."""


class Search(NamedTuple):
    plan: Plan
    epoch: Any
    directions: Floats
    memories: Floats
    effort: Floats
    """The long-term memory: how many epochs each direction has had."""
    success: Floats
    """The short-term memory: by how much each direction's latest epochs lowered their cost."""
    weights: Floats
    """The epoch's direction, with each objective divided by its range in the archive."""
    real: bool
    """Whether the problem has real variables."""
    target: Floats
    slopes: Floats
    """A point near the front that the epoch makes for, and 1 / the archive's ranges."""


@kernel
def _choose(search: Search, rng: np.random.Generator) -> int:
    """Roulette on w1 F1 + w2 F2, with F1 = 4^-(effort - least) and F2 = success / greatest.

    Without memories, it is uniform.
    """
    least, greatest = math.inf, 1e-300
    for d in range(len(search.effort)):
        least, greatest = min(least, search.effort[d]), max(greatest, search.success[d])
    total, chosen = 0.0, 0
    for d in range(len(search.effort)):
        score = 1e-9 + search.memories[0] * 0.25 ** (search.effort[d] - least)
        score += search.memories[1] * search.success[d] / greatest
        total += score
        if rng.random() * total < score:
            chosen = d
    return chosen


@kernel
def _end(search: Search) -> int:
    """The objective that this epoch pursues alone, or -1."""
    objective, k = search.epoch[0]["number"] - 2, len(search.weights)
    return int(objective) if search.plan.ends > 0 and k > 1 and objective < k else -1


@kernel
def _aim(search: Search, position: Position, rng: np.random.Generator) -> None:
    """The first epoch weighs all objectives alike, the next ones each alone, the rest as chosen."""
    epoch, front = search.epoch[0], position.front
    later, end, total = epoch["number"] > 1, _end(search), 0.0
    direction = epoch["direction"] = _choose(search, rng)
    for j in range(len(search.weights)):
        near = search.directions[direction, j] + (rng.random() - 0.5) / 7
        search.weights[j] = max(0.01, near) if later else 1.0
        if end >= 0:
            search.weights[j] = 1.0 if j == end else 0.0
        total += search.weights[j]
    if search.real and len(search.weights) > 1:
        if later:
            _aim_on_reals(search, position, rng)
            return
        # The opening heeds constraints at first, so that a run cut short has something to show.
        epoch["enter"], epoch["leave"] = 0.2, 0.85
    for j in range(len(search.weights)):
        least, most = extent(front.points, front.size[0], j, position.scale[j])
        search.weights[j] /= total * (0.5 + later * (most - least) / position.scale[j])


@kernel
def _aim_on_reals(search: Search, position: Position, rng: np.random.Generator) -> None:
    """A weighted sum cannot rest on a concave front, so an epoch after the ends has a target.

    An epoch ignores the constraints from the phase `enter` to `leave`, to cross infeasible ground.
    """
    epoch, front, end = search.epoch[0], position.front, _end(search)
    epoch["enter"], epoch["leave"] = 0.0, 0.5 * (end >= 0 or rng.random() < search.plan.trespassing)
    epoch["targeted"] = end < 0
    for j in range(len(search.weights)):
        least, most = extent(front.points, front.size[0], j, position.scale[j])
        span = most - least if most > least else position.scale[j]
        search.weights[j] = (1.0 if j == end else 0.001) * position.scale[j] / span
        share = search.directions[epoch["direction"], j] + rng.random() / 2
        search.target[j], search.slopes[j] = least + share * span, 1 / span


@kernel
def _excess(search: Search, point: Floats) -> float:
    """Augmented Chebyshev: max_j e_j + 0.05 sum_j e_j, with e = (point - target) / range."""
    worst, total = -math.inf, 0.0
    for j in range(len(point)):
        excess = search.slopes[j] * (point[j] - search.target[j])
        worst, total = larger(worst, excess), total + excess
    return worst + 0.05 * total


@kernel
def _pace(search: Search, variables: int, progress: float) -> None:
    """Set the epoch's share of the budget and its heat, from the budget that progress implies."""
    epoch, plan, lone = search.epoch[0], search.plan, len(search.weights) == 1
    budget, first = epoch["steps"] / progress, epoch["number"] == 1
    room = math.sqrt(budget) / variables
    opening = 1 / (2 + plan.density * room / plan.opening)
    if lone:
        share = 1 / max(1.0, plan.lone_density * room)
        heat = plan.lone_heat * (plan.opening_heat if first else plan.heat)
    elif first:
        share, heat = opening, plan.opening_heat
    elif _end(search) >= 0:
        share, heat = min(opening, plan.ends / len(search.weights)), plan.end_heat
    else:
        share, heat = 1 / (plan.fewest + plan.density * room), plan.heat
    left = (1.0 if lone else 1 - plan.polish) - epoch["start"]
    epoch["share"] = left if 1.5 * share > left else share
    steps = larger(epoch["share"] * budget, 1.0)
    epoch["heat"] = heat * min(1.0, steps / (plan.depth * variables**1.6))
    epoch["response"] = min(0.2, (800 if search.real else 80) / (epoch["heat"] * steps))


@kernel
def _cost(search: Search, position: Position, row: int) -> float:
    """The epoch's cost, of a member of the archive."""
    if search.epoch[0]["targeted"]:
        return _excess(search, position.front.points[row])
    total = 0.0
    for j in range(len(search.weights)):
        total += search.weights[j] * position.front.points[row, j] / position.scale[j]
    return total


@kernel
def _cheapest(search: Search, position: Position) -> int:
    best, lowest = 0, math.inf
    for row in range(position.front.size[0]):
        cost = _cost(search, position, row)
        if cost < lowest:
            best, lowest = row, cost
    return best


@kernel
def _remember(search: Search, position: Position) -> None:
    epoch = search.epoch[0]
    direction = epoch["direction"]
    gain = epoch["first_cost"] - _cost(search, position, _cheapest(search, position))
    search.effort[direction] += 1
    search.success[direction] = (search.success[direction] + larger(gain, 0.0)) / 2


@kernel
def _begin(search: Search, position: Position, progress: float, rng: np.random.Generator) -> int:
    """Start an epoch, from the archive's best solution for its cost."""
    epoch = search.epoch[0]
    remembers = search.memories[0] > 0 or search.memories[1] > 0
    if remembers and epoch["number"] > 1 and _end(search) < 0:
        _remember(search, position)
    epoch["number"] += 1
    epoch["start"] = progress
    _aim(search, position, rng)
    epoch["answer"] = TRESPASS if epoch["enter"] <= 0 < epoch["leave"] else STAY
    _pace(search, len(position.solution), progress)
    best = _cheapest(search, position)
    epoch["first_cost"] = _cost(search, position, best)
    return take_up_archived(best, position)


@kernel
def _regulate(search: Search, phase: float) -> None:
    """Raise the temperature if fewer uphill moves were taken than the phase calls for."""
    epoch = search.epoch[0]
    wanted = epoch["heat"] * search.plan.fall**phase * epoch["uphill"]
    change = math.exp(epoch["response"] * (wanted - epoch["taken"]))
    epoch["temperature"] = min(_HOTTEST, epoch["temperature"] * change)
    epoch["uphill"] = epoch["taken"] = 0


class MOSARTSPlus(Annealer):
    """This project's own annealer: epochs of annealing, each in one direction.

    It sets its own temperatures, and takes one or more objectives. See docs/mosarts-plus.md.

    Args:
        memories: which of them choose the directions: "long-term", "short-term", "both" or
            "none". They earn nothing measurable, so the default is a uniform choice.
        heat, opening, ends, depth, polish: in place of the constants of these names in `Plan`.
        smoothing: as for `Annealer`, but on by default.
        options: those of `Annealer`, except temperatures and their units.
    """

    plan: Plan = Plan()
    ranges: ClassVar[Mapping[str, Any]] = {
        "heat": {"low": 0.01, "high": 0.5, "log": True},
        "opening": {"low": 0.5, "high": 50.0, "log": True},
        "ends": {"low": 0.0, "high": 0.5},
        "depth": {"low": 1.0, "high": 200.0, "log": True},
        "polish": {"low": 0.0, "high": 0.5},
    }
    _unused_parameters = ("initial_temperature", "final_temperature")
    heat, opening, ends, depth, polish = (property(attrgetter(f"plan.{name}")) for name in ranges)

    def __init__(
        self,
        *,
        memories: str = "none",
        heat: float | None = None,
        opening: float | None = None,
        ends: float | None = None,
        depth: float | None = None,
        polish: float | None = None,
        smoothing: bool = True,
        **options: Any,
    ) -> None:
        for name in (*self._unused_parameters, "units"):
            if options.get(name) not in (None, "auto"):
                raise InputError(f"MOSARTS+ sets its own temperatures; leave out {name}")
        super().__init__(smoothing=smoothing, **options)
        self.memories = parameters.choice("memories", memories, tuple(MEMORIES))
        given = {"heat": heat, "opening": opening, "ends": ends, "depth": depth, "polish": polish}
        for name, value in given.items():
            if value is not None:
                if name in ("heat", "opening", "depth"):
                    value = parameters.positive(name, value)
                if name in ("heat", "ends", "polish"):
                    value = parameters.share(name, value)
                self.plan = self.plan._replace(**{name: value})

    def new_state(self, problem: Problem, rng: np.random.Generator) -> Search:
        k = problem.n_obj
        directions = lattice_within(max(k, 8 * (k - 1)), k)
        epoch = np.zeros(1, dtype=_EPOCH)
        epoch["temperature"] = 0.02
        plan, real = self.plan, has_real_variables(problem, self.sampling, self.mutation)
        if real:
            opening, ends = plan.opening * plan.real_opening, plan.ends * plan.real_ends
            plan = plan._replace(opening=opening, ends=ends, fewest=plan.fewest * plan.real_fewest)
        return Search(
            plan=plan,
            epoch=epoch,
            directions=directions,
            memories=np.array(MEMORIES[self.memories], dtype=float),
            effort=np.zeros(len(directions)),
            success=np.full(len(directions), 0.1),
            weights=np.ones(k),
            real=real,
            target=np.zeros(k),
            slopes=np.ones(k),
        )

    @staticmethod
    @kernel
    def steer(position: Position, progress: float, state: Search, rng: np.random.Generator) -> int:
        epoch = state.epoch[0]
        epoch["steps"] += 1
        if epoch["steps"] % BLOCK or position.front.size[0] == 0 or progress == 0:
            return int(epoch["answer"])
        # A jump to the least violation so far would undo each escape from it.
        may_jump = position.front.violation[0] <= 0 or epoch["number"] == 0
        if may_jump and progress >= (1.0 if len(state.weights) == 1 else 1 - state.plan.polish):
            epoch["polishing"], epoch["answer"] = 1, STAY
            return take_up_archived(random_index(position.front.size[0], rng), position)
        if may_jump and progress >= epoch["start"] + epoch["share"]:
            return _begin(state, position, progress, rng)
        if epoch["steps"] & (epoch["steps"] - 1) == 0:
            # Under a time limit, the first guess at the budget is far too low.
            _pace(state, len(position.solution), progress)
        phase = max(0.0, progress - epoch["start"]) / epoch["share"]
        _regulate(state, phase)
        epoch["answer"] = TRESPASS if epoch["enter"] <= phase < epoch["leave"] else STAY
        return int(epoch["answer"])

    @staticmethod
    @kernel
    def accept(step: Step, state: Search, rng: np.random.Generator) -> bool:
        epoch = state.epoch[0]
        if epoch["polishing"]:
            return step.archived
        if epoch["targeted"]:
            rise = _excess(state, step.after) - _excess(state, step.before)
        else:
            rise = 0.0
            for j in range(len(step.delta)):
                rise += state.weights[j] * step.delta[j]
        epoch["uphill"] += rise > 0
        if not metropolis(rise, epoch["temperature"], rng):
            return False
        epoch["taken"] += rise > 0
        return True
