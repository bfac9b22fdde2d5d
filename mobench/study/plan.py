"""Expands a study into runs, and decides which of them the store already has."""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from importlib.metadata import version

from mobench.execution import tunable
from mobench.execution.algorithm_builder import build_algorithm
from mobench.execution.run import search
from mobench.execution.tasks import Code, Task
from mobench.registry.sources import deciding_sources
from mobench.search.seeding import seeded
from mobench.store.runs import Earlier, Planned, Setup
from mobench.study.algorithms import AlgorithmEntry
from mobench.study.identity import run_seed
from mobench.study.problems import ProblemEntry
from mobench.study.reach import IN_MEMORY, merged
from mobench.study.spec import BudgetSpec, StudySpec

NEW = "new"
FORCED = "forced"
AFTER_TUNING = "after tuning"


@dataclass(frozen=True)
class Slot:
    """One run that the study asks for."""

    setup: Setup
    run: int
    task: Task
    depends_on: tuple[str, ...] = ()
    result: int | None = None
    """The stored run that answers it."""
    reason: str = NEW
    """Why none does."""
    budget: int | None = None
    """Its budget's place, if the study has several and the run depends on it."""

    @property
    def planned(self) -> Planned:
        return Planned(self.setup, self.run, self.result, self.budget)


def expand(
    spec: StudySpec, problems: Sequence[ProblemEntry], algorithms: Sequence[AlgorithmEntry]
) -> list[Slot]:
    """Run 1 of everything comes first, so that an unfinished study is a smaller fair one."""
    several = len(spec.budget) > 1
    firsts = [
        replace(slot, budget=place if several else None)
        for place, budget in enumerate(spec.budget)
        for slot in cells(spec, budget, problems, algorithms)
    ]
    return [_numbered(slot, spec.seed, run) for run in range(1, spec.runs + 1) for slot in firsts]


def _numbered(slot: Slot, study_seed: int, run: int) -> Slot:
    seed = run_seed(study_seed, slot.setup.problem, slot.setup.algorithm, run)
    return replace(slot, run=run, task=replace(slot.task, seed=seed))


def cells(
    spec: StudySpec,
    usual: BudgetSpec,
    problems: Sequence[ProblemEntry],
    algorithms: Sequence[AlgorithmEntry],
) -> Iterator[Slot]:
    """Each algorithm on each problem, as yet with no number and no seed."""
    common, pymoo = deciding_sources(search, build_algorithm, seeded), version("pymoo")
    shared = [("pymoo", pymoo), *((source.title, source.digest) for source in common)]
    for problem in problems:
        asked, (content, reached, parcel) = problem.budget or usual, problem.packed
        budget = asked.built()
        for algorithm in algorithms:
            settings = {
                "instance": content,
                "objectives": list(problem.record.objectives),
                "algorithm": algorithm.class_name,
                "parameters": algorithm.changed,
                "budget": asked.model_dump(exclude_none=True),
            }
            identity = merged(shared, reached.identity, algorithm.reach.identity)
            code = Code.of([*common, *reached.sources, *algorithm.reach.sources], pymoo)
            yield Slot(
                Setup(problem.record.label, algorithm.label, settings, identity),
                0,
                Task(
                    parcel,
                    algorithm.parcel,
                    budget,
                    0,
                    code,
                    spec.timeout,
                    front_size=spec.front_size,
                ),
                (*problem.depends_on, *algorithm.depends_on),
            )


def with_setting(slot: Slot, algorithm: AlgorithmEntry, setting: tunable.Setting) -> Slot:
    """The run of a tuned algorithm. It is the one that those values in `params` would give."""
    assert algorithm.space is not None
    assert algorithm.tunable is not None
    changed = algorithm.changed | algorithm.space.changed(setting)
    return replace(
        slot,
        setup=replace(slot.setup, settings={**slot.setup.settings, "parameters": changed}),
        task=replace(slot.task, algorithm=tunable.with_setting(algorithm.tunable, setting)),
    )


def match(
    slots: Sequence[Slot],
    stored: Mapping[tuple[str, str, int], list[Earlier]],
    keep: bool,
    scored: str = "archive",
) -> list[Slot]:
    """With `keep`, a run of older code will do where there is none of the current code."""
    return [
        _match(
            slot, stored.get((slot.setup.problem, slot.setup.algorithm, slot.run), []), keep, scored
        )
        for slot in slots
    ]


def forced(slots: Sequence[Slot], labels: Collection[str]) -> list[Slot]:
    """With no stored run for the problems and algorithms of these labels."""
    return [
        replace(slot, result=None, reason=FORCED if slot.result else slot.reason)
        if slot.setup.problem in labels or slot.setup.algorithm in labels
        else slot
        for slot in slots
    ]


def _match(slot: Slot, earlier: list[Earlier], keep: bool, scored: str) -> Slot:
    if slot.reason == AFTER_TUNING:
        return slot
    asked = (slot.task.seed, slot.setup.settings)
    alike = [run for run in earlier if (run.seed, run.setup.settings) == asked]
    same = [run for run in alike if run.setup.code == slot.setup.code]
    usable = [run for run in same + (alike if keep else []) if not (run.failed or run.set_aside)]
    if usable:
        lacks = [_lack(slot, run, scored) for run in usable]
        if None in lacks:
            return replace(slot, result=usable[lacks.index(None)].id)
        return replace(slot, reason=str(lacks[0]))
    # The runs at another budget explain nothing, unless this one has taken its place.
    budget = slot.setup.settings.get("budget")
    at_budget = [run for run in earlier if run.setup.settings.get("budget") == budget]
    earlier = at_budget if at_budget or slot.budget is not None else earlier
    if not earlier:
        return slot
    if alike and alike[0].set_aside:
        return replace(slot, reason=FORCED)
    last = next((run for run in earlier if run.planned), earlier[0])
    if same or last.failed:
        return replace(slot, reason="failed before")
    # Where --keep would not help, the older code is not given as the reason.
    lacks = [_lack(slot, run, scored) for run in alike if not (run.failed or run.set_aside)]
    return replace(slot, reason=str(lacks[0]) if lacks and all(lacks) else _change(slot, last))


def _lack(slot: Slot, run: Earlier, scored: str) -> str | None:
    """A baseline is stored whole, and has no population."""
    is_baseline = slot.task.algorithm is None
    return None if is_baseline else run.extent.lack(scored, slot.task.front_size)


def _change(slot: Slot, last: Earlier) -> str:
    changed = _differences(slot.setup.settings, last.setup.settings)
    changed += ["seed"] * (slot.task.seed != last.seed)
    if changed:
        return f"{' and '.join(changed)} changed"
    modules = _differences(slot.setup.code, last.setup.code)
    # An edit to a file often changes the data that it holds; the file says more.
    if not (files := [name for name in modules if name not in IN_MEMORY]):
        return f"code or data changed: {' and '.join(modules)}"
    modules = files
    more = f" and {len(modules) - 3} more" if len(modules) > 3 else ""
    return f"code changed: {', '.join(modules[:3])}{more}"


def _differences(new: Mapping[str, object], old: Mapping[str, object]) -> list[str]:
    return [name for name in {**new, **old} if new.get(name) != old.get(name)]


def explain(slots: Sequence[Slot], in_full: bool) -> Iterator[str]:
    """What will run, and why. In full, with a line for each algorithm on each problem."""
    waiting = [slot for slot in slots if slot.result is None]
    yield f"{_runs(len(slots))}: {len(slots) - len(waiting):,} stored, {len(waiting):,} to run."
    groups: dict[tuple[str, str, str, str], list[Slot]] = {}
    for slot in waiting:
        if in_full or slot.reason not in (NEW, AFTER_TUNING) or len(waiting) < len(slots):
            budget = "" if slot.budget is None else f" at {slot.task.budget}"
            key = (slot.setup.algorithm, slot.setup.problem * in_full, budget, slot.reason)
            groups.setdefault(key, []).append(slot)
    for (algorithm, _, budget, reason), group in groups.items():
        problems = list(Counter(slot.setup.problem for slot in group))
        where = ", ".join(problems) if len(problems) <= 3 else f"{len(problems)} problems"
        yield f"  {algorithm} on {where}{budget}: {_runs(len(group))} ({reason})"
    if any(slot.reason.startswith("code ") for slot in waiting):
        yield "--keep would accept the runs made by older code."


def _runs(count: int) -> str:
    return f"{count:,} run{'' if count == 1 else 's'}"
