"""The one rule that gives each column of any format its role.

The user's options come first, then what the format declares, then the column's name. What is left
is an objective, unless `doubts` finds a second reading.
"""

from dataclasses import dataclass

from mobench.errors import InputError
from mobench.imports import doubts
from mobench.imports.budget_rows import names_budgets
from mobench.imports.choices import Choices
from mobench.imports.column_names import kind_of, kinds_of, number_in
from mobench.imports.grids import Grid
from mobench.imports.picks import picked, picked_objectives
from mobench.results.catalogue import known_indicator
from mobench.tables import plain

VIOLATIONS = ("violation", "total violation", "inequality", "feasible", "infeasible")
_SINGLE = ("algorithm", "problem", "run", "state", "indicator name", "indicator value", "direction")
_OPEN = ("free", "numbered", "seconds", "counter", "constraint")


@dataclass(frozen=True)
class Roles:
    of: list[str]
    """Each column's. Those in `VIOLATIONS` differ in the values that they call feasible."""
    objectives: list[int]
    """In their order, which need not be the file's."""

    def places(self, *roles: str) -> list[int]:
        return _places(self.of, *roles)


def roles_of(grid: Grid, choices: Choices) -> Roles:
    names = [column.name for column in grid.columns]
    kinds = [its.role or kind for its, kind in zip(grid.columns, kinds_of(names), strict=True)]
    kinds = ["budget" if names_budgets(grid, place) else k for place, k in enumerate(kinds)]
    if "indicator name" in kinds and "indicator value" not in kinds:
        kinds = [
            "indicator value" if plain(n or "") == "value" else k
            for n, k in zip(names, kinds, strict=True)
        ]
    is_long = "indicator name" in kinds and bool(_places(kinds, "indicator value", "direction"))
    chosen = [] if is_long or "indicator" in kinds else picked_objectives(grid, choices)
    _apply(grid, choices, kinds, chosen)
    _check_single(grid, kinds)
    if is_long or (not chosen and _is_summary(grid, kinds)):
        return _summary(kinds, is_long)
    _settle_violations(grid, choices, kinds, bool(chosen))
    doubts.settle_run(grid, choices, kinds)
    objectives = chosen or _objectives(grid, choices, kinds)
    doubts.check_index(grid, choices, kinds)
    others = ["objective" if place in objectives else kind for place, kind in enumerate(kinds)]
    doubts.check_pooled(grid, choices, others)
    _replace(kinds, (*_OPEN, "objective", "indicator name", "direction"), "ignored")
    for place in objectives:
        kinds[place] = "objective"
    return Roles(kinds, objectives)


def _places(kinds: list[str], *wanted: str) -> list[int]:
    return [place for place, kind in enumerate(kinds) if kind in wanted]


def _replace(kinds: list[str], old: tuple[str, ...], new: str) -> None:
    for place in _places(kinds, *old):
        kinds[place] = new


def _apply(grid: Grid, choices: Choices, kinds: list[str], objectives: list[int]) -> None:
    given = [(place, "objective") for place in objectives]
    if choices.run is not None:
        _replace(kinds, ("run", "seed"), "ignored")
        _replace(kinds, ("trial",), "index")
        if choices.run != "none":
            given += [(place, "run") for place in picked(grid, [choices.run], "run", choices)]
    if choices.violation:
        declared = {place: kinds[place] for place in _places(kinds, *VIOLATIONS)}
        _replace(kinds, (*VIOLATIONS, "constraint"), "ignored")
        if list(choices.violation) != ["none"]:
            for place in picked(grid, choices.violation, "violation", choices):
                kind = declared.get(place, "inequality")
                given.append((place, "inequality" if kind == "total violation" else kind))
    for place, role in given:
        if sum(other == place for other, _ in given) > 1:
            raise InputError(f"{grid.path}: two options name column {grid.title(place)}; keep one")
        kinds[place] = role


def _check_single(grid: Grid, kinds: list[str]) -> None:
    names = [column.name for column in grid.columns]
    for place, (name, kind) in enumerate(zip(names, kinds, strict=True)):
        twice = name and kind not in ("ignored", "index") and name in names[:place]
        if twice or (kind in _SINGLE and kind in kinds[:place]):
            raise InputError(
                f"{grid.path}: it has two columns for {name if twice else kind!r}; keep one"
            )
    if "indicator value" in kinds and "indicator name" not in kinds:
        name = names[kinds.index("indicator value")]
        raise InputError(f"{grid.path}: its header has {name}, but no IndicatorName; add it")


def _is_summary(grid: Grid, kinds: list[str]) -> bool:
    names = (grid.columns[place].name for place in _places(kinds, "free", "numbered"))
    known = "objective" not in kinds and any(name and known_indicator(name) for name in names)
    return known or "indicator" in kinds


def _summary(kinds: list[str], is_long: bool) -> Roles:
    """A row is a run, so a trial is one too."""
    for kind in ("trial", "seed"):
        if "run" not in kinds and kind in kinds:
            kinds[kinds.index(kind)] = "run"
    if not is_long and "indicator" not in kinds:
        _replace(kinds, ("free", "numbered"), "indicator")
    _replace(kinds, (*_OPEN, *VIOLATIONS, "trial", "seed", "objective"), "ignored")
    return Roles(kinds, [])


def _settle_violations(grid: Grid, choices: Choices, kinds: list[str], chosen: bool) -> None:
    if not chosen and not _places(kinds, "free", "numbered", "objective", "seconds"):
        # Such as R's X1 and X2, with nothing that they could be the variables of.
        for place in _places(kinds, "variable", "inequality"):
            if grid.columns[place].role is None and not choices.violation:
                kinds[place] = "free"
    if choices.violation:
        return
    if _places(kinds, "total violation", "feasible", "infeasible"):
        # The total has the tool's own tolerances in it.
        _replace(kinds, ("inequality", "constraint"), "ignored")
    doubts.check_violations(grid, choices, kinds)


def _objectives(grid: Grid, choices: Choices, kinds: list[str]) -> list[int]:
    if declared := _places(kinds, "objective"):
        return declared
    numbered, free = _places(kinds, "numbered"), _places(kinds, "free")
    numbered.sort(key=lambda place: number_in(grid.title(place)))
    if numbered:
        doubts.check_numbered(grid, choices, numbered, free)
        return numbered
    found = sorted(free + doubts.seconds_as_objective(grid, choices, kinds))
    if not found:
        option = choices.option("objectives", "A,B")
        raise InputError(f"{grid.path}: it names no objective; add columns, or pick them: {option}")
    if any(kind_of(grid.columns[place].name) != "free" for place in free):
        doubts.check_only_variables(grid, choices, free)
    doubts.check_free(grid, choices, kinds, found)
    doubts.check_lone(grid, choices, kinds, found)
    return found
