"""Builders of study records, so that scoring and reports are tested without any search."""

import numpy as np

from mobench.store.records import ProblemRecord, RunRecord, StudyRecord

AWKWARD_LABELS = (
    *("<b>_50%&=SUM(A1)/..", "$x$", "$\\bad{$", "[red]", "[/red] :smile:", "a|b", "a\\|b"),
    *("two\nlines", "\x1b[31m", "CON", "日本語", "*a* _b_ `c` ~~d~~ [e](f) &amp; #", "x" * 300),
)


def problem(label="p", objectives=2, maximised=None, reference=None, bounds=None):
    return ProblemRecord(
        label=label,
        objectives=tuple(f"cost{number + 1}" for number in range(objectives)),
        maximised=maximised or (False,) * objectives,
        reference=None if reference is None else np.array(reference, dtype=float),
        bounds=None if bounds is None else np.array(bounds, dtype=float),
    )


def runs(fronts, label="p", seed=1):
    """`fronts` maps each algorithm to its runs' fronts. Text in place of a front is an error."""
    return tuple(
        RunRecord(
            problem=label,
            algorithm=algorithm,
            run=number,
            seed=seed,
            evaluations=100,
            seconds=0.5,
            front=np.array([] if isinstance(front, str) else front, dtype=float),
            solutions=() if isinstance(front, str) else tuple(map(str, range(len(front)))),
            error=front if isinstance(front, str) else None,
        )
        for algorithm, its_fronts in fronts.items()
        for number, front in enumerate(its_fronts, start=1)
    )


def study(fronts, on=None, seed=1, **fields):
    """A study of one problem."""
    on = on or problem()
    its_runs = runs(fronts, on.label, seed)
    return StudyRecord("trial", "100 evaluations", (on,), tuple(fronts), its_runs, **fields)


def sphere_front(rng, size, objectives=2, radius=1.0):
    """Points on a sphere's positive part, where none dominates another."""
    points = np.abs(rng.normal(size=(size if objectives > 1 else 1, objectives)))
    return radius * points / np.linalg.norm(points, axis=1, keepdims=True)


def ladder(labels, count=10, objectives=2, size=12):
    """Fronts for `study`, in which each algorithm lies clearly behind the one before it."""
    rng = np.random.default_rng(1)
    return {
        label: [
            sphere_front(rng, size, objectives, 1 + 0.3 * place + 0.05 * rng.random())
            for _ in range(count)
        ]
        for place, label in enumerate(labels)
    }


def many_problems(samples, labels=None, **fields):
    """A study with a problem for each of the mappings that `study` takes."""
    labels = labels or [f"p{number + 1}" for number in range(len(samples))]
    its_runs = (run for pair in zip(samples, labels, strict=True) for run in runs(*pair))
    names = tuple(dict.fromkeys(name for fronts in samples for name in fronts))
    posed = tuple(map(problem, labels))
    return StudyRecord("trial", "100 evaluations", posed, names, tuple(its_runs), **fields)
