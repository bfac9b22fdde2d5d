"""Puts a scalarising method's questions to HiGHS, and keeps only what survives checking.

A schedule that is worse than the solver believes is excluded, and the model solved again. A bound
that a known schedule contradicts is discarded. Other proofs rest on HiGHS.

A step is the longest tick that makes all times whole. If there is none, or a schedule could take
over a million, a step is a millionth of that length. A proof then holds to within one step, and the
front is never called complete.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from mobench.compiling.arrays import Floats, Integers
from mobench.errors import InputError
from mobench.problems.parallel_machines.exact import questions
from mobench.problems.parallel_machines.exact.findings import Bound, Findings, refutes
from mobench.problems.parallel_machines.exact.highs import (
    INFEASIBLE,
    OPTIMAL,
    TIME_LIMIT,
    ModelRejected,
    Solver,
    SolverDied,
)
from mobench.problems.parallel_machines.exact.limits import OVERHEAD, Limits, Stopped
from mobench.problems.parallel_machines.exact.model import Model
from mobench.problems.parallel_machines.exact.questions import Question
from mobench.problems.parallel_machines.exact.times import Times, build_times
from mobench.problems.parallel_machines.problem import ParallelMachines

_METHODS: dict[str, Callable[[Findings], Iterator[Question]]] = {
    "epsilon-constraint": questions.epsilon_constraint,
    "weighted-sum": questions.weighted_sum,
}
_FINEST = 1e6
"""Steps in the horizon. The solver's tolerance of 1e-6, times a big M, hides anything finer."""
_SLACK = 0.25
"""Of a step, added to limits on fractional objectives so that rounding excludes no schedule."""
_GRACE_SECONDS = 1.0
_ARC_BYTES = 1200


def model_bytes(problem: ParallelMachines) -> int:
    """About what the solver needs before it begins to branch."""
    return int(_ARC_BYTES * problem.instance.machines * problem.instance.n_jobs**2)


def prepare(problem: ParallelMachines, limits: Limits) -> tuple[Findings, Callable[[], None]]:
    """Empty findings, and the function that fills them."""
    times = build_times(problem.instance)
    scale, whole = zip(*(_steps(times, name) for name in problem.objectives), strict=True)
    findings = Findings(problem, np.array(scale), np.array(whole))
    return findings, _Inquiry(times, findings, limits).run


def _steps(times: Times, objective: str) -> tuple[float, bool]:
    """How many steps make one unit of the objective, and whether all its values are whole steps."""
    if objective == "tardy_jobs":
        return 1.0, True
    span = times.horizon * (times.weight.max() if objective == "weighted_tardiness" else 1)
    if span == 0 or (times.is_whole(objective) and span <= _FINEST):
        return times.per_unit(objective), True
    return times.per_unit(objective) * _FINEST / span, False


class _Inquiry:
    def __init__(self, times: Times, findings: Findings, limits: Limits) -> None:
        self.times, self.findings, self.limits = times, findings, limits
        self.solver = Solver()
        self.attempts: Counter[bytes] = Counter()
        self.allowed: defaultdict[bytes, float] = defaultdict(float)
        self.answered: dict[bytes, Bound] = {}
        self.failures: Counter[bytes] = Counter()

    def run(self) -> None:
        with self.solver:
            while pending := list(self._pending()):
                self.limits.check_time()
                self._attempt(min(pending, key=lambda question: self.attempts[_key(question)]))
        if self.findings.rejection and not len(self.findings.values):
            raise InputError(
                f"the solver rejected the model ({self.findings.rejection}), so nothing is proved; "
                "look for extreme times or weights, or use mobench solve"
            )
        if any(self.failures[key] > 1 for key in self.failures.keys() - self.answered.keys()):
            raise Stopped
        if self.limits.method == "weighted-sum":
            self.findings.keep(questions.supported(self.findings.points))

    def _pending(self) -> Iterator[Question]:
        for question in _METHODS[self.limits.method](self.findings):
            if _key(question) not in self.answered and self.failures[_key(question)] < 2:
                yield question

    def _attempt(self, question: Question) -> None:
        """A model that the solver fails on, or plainly gets wrong, is tried without presolve."""
        key, limits = _key(question), self.limits
        # One hard model must not take all the time, and none starts afresh with less than before.
        allowance = max(limits.left / 3, (limits.seconds or math.inf) / 10, 2 * self.allowed[key])
        until = limits.elapsed + min(limits.left, allowance)
        self.allowed[key] = allowance
        self.attempts[key] += 1
        try:
            status = self._answer(question, until, presolve=not self.failures[key])
        except SolverDied:
            status = None
        except ModelRejected as rejection:
            status = None
            if self.failures[key]:  # there is no further attempt
                self.findings.rejection = str(rejection)
        if status in (OPTIMAL, INFEASIBLE):
            self.answered[key] = self.findings.bounds[-1]
        elif status != TIME_LIMIT:
            self.failures[key] += 1
        points = self.findings.points
        for wrong in [key for key, bound in self.answered.items() if refutes(points, bound)]:
            del self.answered[wrong]
            self.failures[wrong] += 1

    def _answer(self, question: Question, until: float, presolve: bool) -> int | None:
        """Solve; and while a schedule is worse than the solver believes, exclude it and go on."""
        findings, weights = self.findings, question.weights
        whole = bool(findings.whole[weights > 0].all())
        limits = question.limits + _SLACK * ~findings.whole
        cutoff = question.cutoff + _SLACK * (not whole)
        bound = Bound(weights, limits, cutoff + whole)
        excluded: list[Integers] = []
        while True:
            model = self._model(weights, limits, cutoff)
            for arcs in excluded:
                model.exclude(arcs)
            result = self._solve(model.arguments(weights, cutoff), until, presolve)
            if result["x"] is None:
                break
            excluded.append(model.arcs(result["x"]))
            if (schedule := model.schedule(excluded[-1])) is None:
                continue
            point = findings.offer(schedule)
            if (point <= limits + 1e-3).all():
                bound = bound._replace(value=min(bound.value, float(weights @ point)))
                if weights @ point <= min(result["fun"] + _SLACK, cutoff + 1e-3):
                    break
        return self._record(bound, result, whole)

    def _model(self, weights: Floats, limits: Floats, cutoff: float) -> Model:
        implied = np.divide(cutoff, weights, out=np.full(len(weights), np.inf), where=weights > 0)
        findings, most = self.findings, np.minimum(limits, implied)
        most = np.where(findings.whole, np.floor(most), most)
        return Model(self.times, findings.problem.objectives, findings.scale, findings.whole, most)

    def _record(self, bound: Bound, result: dict[str, Any], whole: bool) -> int | None:
        """Keep what the solver proved; the status is None if a known schedule refutes that."""
        status: int = result["status"]
        dual = math.inf if status == INFEASIBLE else result.get("mip_dual_bound")
        if status > INFEASIBLE or dual is None or not dual > -math.inf:
            return status if status == TIME_LIMIT else None
        value = float(min(bound.value, np.ceil(dual - _SLACK) if whole else dual))
        bound = bound._replace(value=value)
        if refutes(self.findings.points, bound) or (
            value == np.inf and min(bound.limits) == np.inf
        ):
            return None
        self.findings.bounds.append(bound)
        return status

    def _solve(self, arguments: dict[str, Any], until: float, presolve: bool) -> dict[str, Any]:
        with self.limits.unclocked():
            self.solver.start()
        options: dict[str, Any] = {"mip_rel_gap": 0, "presolve": presolve}
        if until < math.inf:
            options["time_limit"] = max(until - self.limits.elapsed, 1e-3)
        self._watch(0)
        return self.solver.solve(arguments | {"options": options}, self._watch)

    def _watch(self, solver_bytes: int) -> None:
        limits, points = self.limits, len(self.findings.values)
        share = None if limits.seconds is None else min(1.0, limits.elapsed / limits.seconds)
        limits.report(f"model {self.attempts.total()}, points so far: {points}", share)
        if solver_bytes + OVERHEAD > limits.memory:
            raise Stopped if points else limits.refusal()
        if limits.left < -_GRACE_SECONDS:  # HiGHS does not look at its clock in every phase
            raise Stopped


def _key(question: Question) -> bytes:
    return np.hstack(question).tobytes()
