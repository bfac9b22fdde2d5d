"""The keys of a study file, and the wording of mistakes in them."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from typing import Annotated, Any, Literal, Self, TypeVar

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, ValidationError, model_validator
from pydantic import BeforeValidator as Before

from mobench.errors import InputError, unknown
from mobench.search.budget import Budget
from mobench.store.records import StudyRecord
from mobench.study.entries import as_tables
from mobench.study.values import (
    ColumnName,
    Columns,
    Count,
    File,
    Files,
    Grid,
    Indicator,
    Level,
    Listed,
    Name,
    Range,
    Seconds,
    Sources,
    Text,
    Tune,
    TuningRuns,
    Whole,
    budget_tables,
)


class Keys(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True, allow_inf_nan=False, frozen=True)


class BudgetSpec(Keys):
    evaluations: Count | None = None
    seconds: Seconds | None = None

    @model_validator(mode="after")
    def _one_kind(self) -> Self:
        if (self.evaluations is None) == (self.seconds is None):
            raise ValueError("give either evaluations or seconds")
        return self

    def built(self) -> Budget:
        return Budget(self.evaluations, self.seconds)


def _in_order(budgets: list[BudgetSpec]) -> list[BudgetSpec]:
    texts = [str(budget.built()) for budget in budgets]
    for text in (text for text in texts if texts.count(text) > 1):
        raise ValueError(f"{text} stands twice; keep one")
    return sorted(budgets, key=lambda budget: (budget.seconds or 0, budget.evaluations or 0))


Budgets = Annotated[
    list[BudgetSpec], Field(min_length=1), Before(budget_tables), AfterValidator(_in_order)
]


class ProblemSpec(Keys):
    """Any other key is an option of the problem's `from_file`."""

    model_config = ConfigDict(extra="allow")

    file: File | None = None
    name: Name = None
    params: dict[str, Any] = {}
    grid: Grid = {}
    label: Text | None = None
    objectives: Annotated[list[Text], Listed] | None = None
    reference_front: File | None = None
    bounds: dict[str, Range] | None = None
    budget: BudgetSpec | None = None
    depends_on: Files = []

    @model_validator(mode="after")
    def _is_something(self) -> Self:
        if self.file is None and self.name is None:
            for key in self.model_extra or ():
                raise ValueError(unknown("key", key, ProblemSpec.model_fields))
            raise ValueError("give a file or a name")
        return self


class AlgorithmSpec(Keys):
    name: Name
    label: Text | None = None
    params: dict[str, Any] = {}
    grid: Grid = {}
    tune: Tune = False
    fronts: Sources | None = None
    """Another tool's results. `name` then picks the algorithm, if they hold several."""
    layout: Text | None = None
    objectives: Columns = []
    run: ColumnName | None = None
    violation: Columns = []
    header: bool | None = None
    encoding: Text | None = None
    depends_on: Files = []

    @model_validator(mode="before")
    @classmethod
    def _label_will_do(cls, keys: Any) -> Any:
        if isinstance(keys, dict) and "fronts" in keys and "label" in keys:
            return {"name": keys["label"]} | keys
        return keys

    @model_validator(mode="after")
    def _run_or_imported(self) -> Self:
        if self.fronts is not None and (self.params or self.grid):
            raise ValueError("imported fronts are not run; leave out params and grid")
        if self.fronts is not None and self.tune:
            raise ValueError("imported fronts are not run, so cannot be tuned; leave out tune")
        if self.fronts is not None and not isinstance(self.name, str):
            raise ValueError("imported fronts are not run; name them in text")
        for key in ("layout", "objectives", "run", "violation", "header", "encoding"):
            if self.fronts is None and getattr(self, key) not in (None, []):
                raise ValueError(f"{key} is for imported runs; add fronts, or leave it out")
        return self


class BaselineSpec(Keys):
    name: Text
    label: Text | None = None
    params: dict[str, Any] = {}


class ContestSpec(Keys):
    title: Text
    algorithms: Annotated[list[Text], Field(min_length=2), Listed]


Problems = Annotated[
    list[ProblemSpec], Field(min_length=1), Before(partial(as_tables, may_be_file=True))
]


class TuningSpec(Keys):
    runs: TuningRuns
    problems: Problems
    allow_test_problems: bool = False
    budget: BudgetSpec | None = None


class ReportSpec(Keys):
    """The keys that need no new runs."""

    indicators: Annotated[list[Indicator], Field(min_length=1), Listed] | None = None
    alpha: Annotated[float, Field(ge=1e-9, le=0.5)] = StudyRecord.alpha
    control: Text | None = None
    reference_point: Level = StudyRecord.reference_point
    rope: Annotated[float, Field(ge=0)] = StudyRecord.rope
    scaling: Literal["reference", "all", "none"] | None = None
    statistic: Literal["median", "mean"] = "median"
    scored: Literal["archive", "population"] = "archive"
    front_size: Annotated[int, Field(ge=1, le=10**9), Whole] | None = None


class StudySpec(ReportSpec):
    name: Text = "study"
    runs: Count = 30
    seed: Annotated[int, Whole] = 1
    budget: Budgets
    timeout: Seconds | None = None
    problems: Problems
    algorithms: Annotated[
        list[AlgorithmSpec], Field(min_length=1), Before(partial(as_tables, may_be_file=False))
    ]
    baselines: list[BaselineSpec] = []
    contests: list[ContestSpec] = []
    tuning: TuningSpec | None = None
    depends_on: Files = []
    notes: Annotated[list[Text], Listed] = []


Model = TypeVar("Model", bound=Keys)

_TABLES: dict[object, type[Keys]] = {
    None: StudySpec,
    "budget": BudgetSpec,
    "algorithms": AlgorithmSpec,
    "baselines": BaselineSpec,
    "contests": ContestSpec,
    "tuning": TuningSpec,
}
_FORMS = {
    "budget": "budget = { evaluations = 50_000 }",
    "problems": "[[problems]] tables",
    "algorithms": "[[algorithms]] tables",
    "baselines": "[[baselines]] tables",
    "contests": "[[contests]] tables",
    "tuning": 'tuning = { runs = 100, problems = ["training/*.json"] }',
    "notes": 'notes = ["A sentence."]',
    "indicators": 'indicators = ["hypervolume", "igd_plus"]',
    "bounds": "bounds = { objective = [least, greatest] }",
}


def parse(fields: Mapping[str, Any]) -> StudySpec:
    return parse_as(StudySpec, fields)


def parse_as(model: type[Model], fields: Mapping[str, Any]) -> Model:
    try:
        return model.model_validate(dict(fields))
    except ValidationError as invalid:
        # A misspelt key also leaves one missing; the misspelling is the cause.
        first = min(invalid.errors(), key=lambda error: error["type"] != "extra_forbidden")
        raise InputError(_in_words(first)) from None


def _in_words(error: Mapping[str, Any]) -> str:
    if error["loc"][0] == "budget":  # its entries are not those that the user wrote
        error = {**error, "loc": [part for part in error["loc"] if isinstance(part, str)]}
    *table, key = error["loc"]
    if error["type"] == "extra_forbidden":
        known = _TABLES[
            next((name for name in table[::-1] if isinstance(name, str)), None)
        ].model_fields
        return f"{place(*table)}: {stray_key(key, known)}" if table else unknown("key", key, known)
    form = _FORMS.get("bounds" if "bounds" in error["loc"] else key)
    if table[:1] == ["contests"] and key == "algorithms":
        form = 'algorithms = ["one label", "another"]'
    if table == ["tuning"] and key in ("runs", "problems"):
        form = _FORMS["tuning"]
    if error["type"] == "missing":
        return f"{place(*error['loc'])} is missing" + (f"; add {form}" if form else "")
    if error["type"] == "value_error":
        return f"{place(*error['loc'])}: {error['ctx']['error']}"
    rule = str(error["msg"]).replace("Input should", "must").partition(" after validation")[0]
    rule = "must be a table" if error["type"] in ("model_type", "dict_type") else rule
    remedy = f"write {form}" if form else f"it {rule[0].lower()}{rule[1:]}"
    return f"{place(*error['loc'])} is {error['input']!r:.60}; {remedy.replace('it list', 'it')}"


def stray_key(key: str, known: Iterable[str]) -> str:
    """For a key within a table. In TOML, whatever follows a table's header belongs to it."""
    if key in StudySpec.model_fields:
        return f"{key!r} belongs at the top of the file, above all tables"
    return unknown("key", key, known)


def place(*path: str | int) -> str:
    """Such as `algorithms, entry 2, params`. Entries count from 1."""
    return ", ".join(f"entry {part + 1}" if isinstance(part, int) else part for part in path)


@contextmanager
def at(*path: str | int) -> Iterator[None]:
    """Put the place in front of any mistake found within."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place(*path)}: {error}") from error.__cause__
