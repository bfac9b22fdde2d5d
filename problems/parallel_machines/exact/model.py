"""The mixed-integer model of Baesler, Moraga and Cornejo (2008), completed.

x[k, i, j] is 1 if job j directly follows i on machine k; predecessor n is the dummy first job.
Added to the paper's are release dates, the objectives, empty machines, a least valid big M for each
pair, an order against cycles of very short jobs, and cuts for loads and for identical machines.
"""

from typing import Any

import numpy as np
from scipy import sparse

from mobench.compiling.arrays import Floats, Integers
from mobench.problems.parallel_machines.exact.times import Times
from mobench.problems.parallel_machines.schedule import Schedule

_HORIZON = 1000.0
"""The model's own time scale, on which the solver's absolute tolerances make sense."""
_SHORT = 0.1
"""A cycle of steps shorter than this could hide in those tolerances."""


class Model:
    """All schedules with objectives within `limits`, in the steps of `Findings`."""

    def __init__(
        self, times: Times, names: tuple[str, ...], scale: Floats, whole: Any, limits: Floats
    ) -> None:
        self._lower: list[Floats] = []
        self._upper: list[Floats] = []
        self._integral: list[Floats] = []
        self._rows: list[tuple[Any, Any, Any]] = []
        self._row_lower: list[Floats] = []
        self._row_upper: list[Floats] = []
        self._times, self._n = times, len(times.due)
        self._unit = _HORIZON / (times.horizon or 1)
        self._step, self._due = times.step * self._unit, times.due * self._unit
        # Steps of each objective in one unit of its expression here.
        factors = {
            name: steps / times.per_unit(name) / (1 if name == "tardy_jobs" else self._unit)
            for name, steps in zip(names, scale, strict=True)
        }
        most = {name: limit / factors[name] for name, limit in zip(names, limits, strict=True)}
        self._add_sequences()
        self._add_ends(self._latest_ends(most))
        self._values = self._variables(len(names), limits, integral=whole)
        for name, value in zip(names, self._values, strict=True):
            columns, coefficients = self._expression(name)
            self._constrain(0, np.inf, (value, 1), (columns[None], -factors[name] * coefficients))

    def arguments(self, weights: Floats, cutoff: float) -> dict[str, Any]:
        """For `scipy.optimize.milp`: minimise weights . f, which must not exceed the cutoff."""
        if cutoff < np.inf:
            self._constrain(-np.inf, cutoff, (self._values[None], weights))
        lower, row_lower = np.concatenate(self._lower), np.concatenate(self._row_lower)
        rows, columns, values = map(np.concatenate, zip(*self._rows, strict=True))
        places = rows.astype(np.int32), columns.astype(np.int32)
        matrix = sparse.csc_array((values, places), shape=(len(row_lower), len(lower)))
        costs = np.zeros(len(lower))
        costs[self._values] = weights
        return {
            "c": costs,
            "integrality": np.concatenate(self._integral),
            "bounds": (lower, np.concatenate(self._upper)),
            "constraints": (matrix, row_lower, np.concatenate(self._row_upper)),
        }

    def arcs(self, solution: Floats) -> Integers:
        """The columns of x that are 1."""
        return self._x[solution[self._x] > 0.5]

    def exclude(self, arcs: Integers) -> None:
        self._constrain(-np.inf, len(arcs) - 1, (arcs[None], 1))

    def schedule(self, arcs: Integers) -> Schedule | None:
        """None if the arcs are no schedule, as the solver's tolerances might allow."""
        chosen = np.argwhere(np.isin(self._x, arcs)).tolist()
        following = {(machine, last): job for machine, last, job in chosen}
        schedule: Schedule = [[] for _ in self._x]
        for machine, jobs in enumerate(schedule):
            job = self._n
            while (job := following.pop((machine, job), -1)) >= 0:
                jobs.append(job)
        done = sorted(job for jobs in schedule for job in jobs)
        return schedule if done == list(range(self._n)) else None

    def _variables(self, count: int, upper: Any, lower: Any = 0, integral: Any = False) -> Integers:
        first = sum(map(len, self._lower))
        for part, value in (self._lower, lower), (self._upper, upper), (self._integral, integral):
            part.append(np.broadcast_to(value, count).astype(float))
        return np.arange(first, first + count)

    def _constrain(self, lower: Any, upper: Any, *terms: tuple[Any, Any]) -> None:
        """Add rows. A term is columns and their coefficients; its first axis runs over the rows."""
        first = sum(map(len, self._row_lower))
        count = max(len(np.atleast_1d(columns)) for columns, _ in terms)
        for columns, coefficients in terms:
            rows = np.arange(first, first + count).reshape(-1, *[1] * (np.ndim(columns) - 1))
            rows, columns, values = np.broadcast_arrays(rows, columns, coefficients)
            used = values != 0
            self._rows.append((rows[used], columns[used], values[used].astype(float)))
        self._row_lower.append(np.broadcast_to(lower, count))
        self._row_upper.append(np.broadcast_to(upper, count))

    def _add_sequences(self) -> None:
        m, n = len(self._step), self._n
        possible = np.broadcast_to(~np.eye(n + 1, n, dtype=bool), self._step.shape)
        x = self._variables(possible.size, possible.ravel(), integral=True).reshape(possible.shape)
        self._x = x
        self._constrain(1, 1, (x.transpose(2, 0, 1), 1))
        self._constrain(0, 1, (x[:, n], 1))
        leaving, entering = x[:, :n].reshape(m * n, n), x.transpose(0, 2, 1).reshape(m * n, n + 1)
        self._constrain(-np.inf, 0, (leaving, 1), (entering, -1))
        if m > 1 and self._times.identical:  # order the machines by their first jobs
            rank = np.arange(n, 0, -1)
            self._constrain(0, np.inf, (x[:-1, n], rank), (x[1:, n], -rank))
        before, after = np.nonzero((self._step[:, :n].min(axis=0) < _SHORT) & possible[0, :n])
        if len(before):
            place = self._variables(n, n - 1)
            arcs = x[:, before, after].T
            self._constrain(1 - n, np.inf, (place[after], 1), (place[before], -1), (arcs, -n))

    def _latest_ends(self, most: dict[str, float]) -> Floats:
        """What the limits on the objectives leave to each job."""
        overall = min(_HORIZON, most.get("makespan", np.inf), most.get("total_completion", np.inf))
        late = min(most.get("total_tardiness", np.inf), most.get("max_tardiness", np.inf))
        weight, weighted = self._times.weight, np.full(self._n, np.inf)
        np.divide(most.get("weighted_tardiness", np.inf), weight, out=weighted, where=weight > 0)
        return np.asarray(np.minimum(overall, self._due + np.minimum(late, weighted)))

    def _add_ends(self, latest: Floats) -> None:
        n, x, step = self._n, self._x, self._step
        earliest = np.maximum(self._times.earliest * self._unit, step)
        soonest = np.where(np.eye(n + 1, n, dtype=bool), np.inf, earliest).min(axis=(0, 1))
        self._latest = np.maximum(latest, soonest)
        end = self._end = self._variables(n, self._latest, soonest)
        through = np.maximum(earliest, np.append(soonest, 0)[:, None] + step)
        self._constrain(0, np.inf, (end, 1), (x.transpose(2, 0, 1), -through.transpose(2, 0, 1)))
        # end[j] >= end[i] + step - M (1 - x), where M is the most by which end[i] can pass end[j].
        i, j = np.nonzero(~np.eye(n, dtype=bool))
        big = self._latest[i] - soonest[j]
        arcs = (x[:, i, j].T, -(step[:, i, j] + big).T)
        self._constrain(-big, np.inf, (end[j], 1), (end[i], -1), arcs)

    def _expression(self, name: str) -> tuple[Integers, Any]:
        """Columns and coefficients whose sum is at least the objective, and can equal it."""
        n, end = self._n, self._end
        if name == "total_setup":
            return self._x.ravel(), self._times.setup.ravel() * self._unit
        if name == "total_completion":
            return end, 1
        if name == "makespan":
            longest = self._variables(1, np.inf)
            self._constrain(0, np.inf, (longest, 1), (end, -1))
            self._constrain(0, np.inf, (longest, 1), (self._x, -self._step))
            return longest, 1
        due = np.minimum(self._due, self._latest)
        if name == "tardy_jobs":
            tardy = self._variables(n, 1, integral=True)
            self._constrain(-due, np.inf, (tardy, self._latest - due), (end, -1))
            return tardy, 1
        late = self._variables(1 if name == "max_tardiness" else n, np.inf)
        self._constrain(-due, np.inf, (late, 1), (end, -1))
        return late, self._times.weight if name == "weighted_tardiness" else 1
