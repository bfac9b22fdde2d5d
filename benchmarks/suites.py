"""An annealer against NSGA-II on real variables, both at their defaults. Run from the checkout:

python -m benchmarks.suites [zdt mw blind ...] [--runs N] [--algorithm mosa] [--keep runs.jsonl]

A run's score is the `hypervolume_ratio` of its archive, and 0 if it found nothing feasible. A large
archive flatters hypervolume, so each is scored again as `front_size = 100` would thin it. A group's
figure is the annealer's mean score over NSGA-II's.
"""

import argparse
import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from pymoo.core.problem import Problem
from pymoo.optimize import minimize
from pymoo.problems import get_problem

from mobench.indicators import hypervolume_ratio
from mobench.registry.known_fronts import known_front
from mobench.registry.names import ALGORITHMS
from mobench.registry.stock_problems import SUITES, compiled_form, usual_params
from mobench.results.thinning import kept_rows

BUDGET, RIVAL, WANTED = 25_000, "nsga2", 0.97

BLIND = {
    **{name: {} for name in ("bnh", "tnk", "osy", "truss2d", "welded_beam", "carside", "kursawe")},
    "dascmop2": {"difficulty": 12},
    "dascmop8": {"difficulty_factors": 4},
    "dtlz2": {"n_obj": 5},
    "wfg4": {"n_obj": 5},
}
"""With `Rotated`, first run when the code was final. Never choose a constant by these."""


class Rotated(Problem):
    """Squared distances to two points, in a metric of condition 100 that follows no axis.

    No optimum lies on a bound or in the middle. The optimal solutions join the two points.
    """

    def __init__(self) -> None:
        super().__init__(n_var=10, n_obj=2, xl=-5.0, xu=5.0)
        rng = np.random.default_rng(1)
        self.ends = rng.uniform(-4, 4, (2, 10))
        self.axes = np.linalg.qr(rng.normal(size=(10, 10)))[0] * np.logspace(0, 1, 10)

    def _evaluate(self, x: Any, out: dict[str, Any], *args: Any, **kwargs: Any) -> None:
        out["F"] = np.square((x[:, None] - self.ends) @ self.axes).sum(axis=2)

    def _calc_pareto_front(self, *args: Any, **kwargs: Any) -> Any:
        return self.evaluate(np.linspace(*self.ends, 1000))


class Case(NamedTuple):
    group: str
    part: str
    label: str
    problem: Problem
    front: Any


def stock(name: str, given: dict[str, Any]) -> tuple[Problem, Any]:
    """The problem as a study builds it, and its reference front."""
    params = usual_params(name, given) | given
    original, compiled = get_problem(name, **params), compiled_form(name)
    return compiled(**params) if compiled else original, known_front(original).points


def cases(group: str) -> Iterator[Case]:
    """Constants are chosen on a suite's 1st, 3rd, 5th... member, and on DTLZ2."""
    if group != "blind":
        for place, name in enumerate(SUITES[group]):
            part = "apart" if place % 2 and name != "dtlz2" else "choosing"
            yield Case(group, part, name, *stock(name, {}))
        return
    for name, given in BLIND.items():
        label = " ".join([name, *(f"{key}={value}" for key, value in given.items())])
        yield Case(group, "apart", label, *stock(name, given))
    yield Case(group, "apart", "rotated", Rotated(), Rotated().pareto_front())


def scores(case: Case, algorithm: str, seed: int) -> dict[str, float]:
    kind = ALGORITHMS.find(algorithm, Path())
    result = minimize(case.problem, kind(), ("n_eval", BUDGET), seed=seed)
    if result.F is None or np.min(result.CV) > 0:
        return {"archive": 0.0, "thinned": 0.0, "feasible": 0}
    front = np.atleast_2d(result.F)
    whole, thinned = (
        hypervolume_ratio(F, case.front) for F in (front, front[kept_rows(front, 100)])
    )
    return {"archive": whole, "thinned": thinned, "feasible": 1}


def measured(groups: list[str], annealer: str, runs: int, keep: Path | None) -> pd.DataFrame:
    lines = keep.read_text().splitlines() if keep and keep.exists() else []
    done = {(row["label"], row["algorithm"], row["seed"]): row for row in map(json.loads, lines)}
    rows = []
    for group in groups:
        for case in cases(group):
            for key in [(case.label, a, 101 + n) for a in (annealer, RIVAL) for n in range(runs)]:
                if key not in done:
                    named = dict(zip(("label", "algorithm", "seed"), key, strict=True))
                    done[key] = named | scores(case, *key[1:])
                    if keep:
                        with keep.open("a") as file:
                            print(json.dumps(done[key]), file=file)
                rows.append(done[key] | {"group": group, "part": case.part})
    return pd.DataFrame(rows)


def compared(runs: pd.DataFrame, by: list[str]) -> pd.DataFrame:
    ours, theirs = (
        runs[(runs.algorithm == RIVAL) == rival]
        .groupby(by, sort=False)[["archive", "thinned", "feasible"]]
        .mean()
        for rival in (False, True)
    )
    return pd.DataFrame(
        {
            "score": ours.archive,
            "NSGA-II's": theirs.archive,
            "ratio": ours.archive / theirs.archive,
            "at 100 points": ours.thinned / theirs.thinned,
            "feasible": ours.feasible,
            "NSGA-II feasible": theirs.feasible,
        }
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("groups", nargs="*", help=f"of {', '.join(SUITES)} and blind; default all")
    parser.add_argument("--algorithm", default="mosarts-plus")
    parser.add_argument("--runs", type=int, default=10, help="on each problem; default 10")
    parser.add_argument("--keep", type=Path, help="scores to resume from; delete it after an edit")
    given, known = parser.parse_args(), [*SUITES, "blind"]
    if unknown := set(given.groups) - set(known):
        parser.error(f"{', '.join(sorted(unknown))}: choose from {', '.join(known)}")
    runs = measured(given.groups or known, given.algorithm, given.runs, given.keep)
    problems = compared(runs, ["group", "part", "label"])
    lower = problems[["ratio", "at 100 points"]].min(axis=1) < WANTED
    tables = {
        "Problems": problems,
        "Parts": compared(runs, ["group", "part"]),
        "Groups": compared(runs, ["group"]),
        f"Under {WANTED}, or less often feasible": problems[
            lower | (problems.feasible < problems["NSGA-II feasible"])
        ],
    }
    for title, table in tables.items():
        print(title, table.round(3).to_string() if len(table) else "none", sep="\n", end="\n\n")


if __name__ == "__main__":
    main()
