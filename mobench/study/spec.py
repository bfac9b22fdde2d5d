"""The keys of a study file, and the wording of mistakes in them."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Annotated, Any, Literal, Self, TypeVar

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, ValidationError, model_validator
from pydantic import BeforeValidator as Before
from pydantic import PlainValidator as Plain

from mobench.errors import InputError, unknown
from mobench.search.budget import Budget
from mobench.store.records import ReferencePoint, StudyRecord
from mobench.study.entries import as_tables

MOST_RUNS = 1_000_000
"""In a whole study."""

LEAST_TUNING_RUNS = 16
"""Four settings in a heat, a final of two, and two pairs of runs to measure the gain."""

HIGHEST_LEVEL = 10
"""A scaled reference point further out was surely meant in the objectives' own units."""


def _whole(value: object) -> object:
    return int(value) if isinstance(value, float) and value.is_integer() else value  # such as 5e4


def _listed(value: object) -> object:
    return list(value) if isinstance(value, tuple) else value


def _one_line(text: str) -> str:
    if not text.strip() or any(character < " " for character in text):
        raise ValueError(f"must be one line of text, not {text!r}")
    return text.strip()


def _is_number(value: object) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool) and abs(value) < 1e100


def _reference_point(value: Any) -> ReferencePoint:
    if isinstance(value, dict) and value and all(map(_is_number, value.values())):
        return {name: float(number) for name, number in value.items()}
    several = isinstance(value, list | tuple)
    levels = value if several else [value]
    if levels and all(map(_is_number, levels)):
        return tuple(map(float, levels)) if several else float(value)
    raise ValueError(not_a_level(value))


def not_a_level(value: object) -> str:
    return (
        f"{value!r:.60} is not a scaled level above 0 and up to {HIGHEST_LEVEL}, such as 1.1, or "
        "a list of them; in the objectives' own units, write { objective = value, ... }"
    )


def _sources(value: Any) -> str | dict[str, str]:
    if isinstance(value, str | Path):
        return _one_line(str(value))
    if isinstance(value, dict) and value and all(isinstance(v, str | Path) for v in value.values()):
        return {label: _one_line(str(path)) for label, path in value.items()}
    raise ValueError('give a path, or one a problem as { label = "path" }')


def _name(value: Any) -> Any:
    """A class or an instance is checked where its kind is known."""
    if isinstance(value, bool | int | float | list | dict):
        raise ValueError(f"must be a name, a class or an instance, not {value!r:.60}")
    return _one_line(value) if isinstance(value, str) else value


def _indicator(value: Any) -> Any:
    if not (isinstance(value, str) or callable(value)):
        raise ValueError(f"must be a name or a function, not {value!r:.60}")
    return _one_line(value) if isinstance(value, str) else value


def _tune(value: Any) -> Any:
    if not (isinstance(value, bool) or (isinstance(value, Mapping) and value)):
        raise ValueError(f"must be true or a table of ranges, not {value!r:.60}")
    return value


def _enough_to_tune(runs: int) -> int:
    if runs < LEAST_TUNING_RUNS:
        raise ValueError(f"{runs} cannot compare settings; give at least {LEAST_TUNING_RUNS}")
    if runs > MOST_RUNS:
        raise ValueError(f"at most {MOST_RUNS:,} are supported")
    return runs


def _paths(value: Any) -> Any:
    return [value] if isinstance(value, str | Path) else _listed(value)


Name = Annotated[Any, Plain(_name)]
Text = Annotated[str, AfterValidator(_one_line)]
File = Annotated[Text, Before(lambda value: str(value) if isinstance(value, Path) else value)]
Files = Annotated[list[File], Before(_paths)]
ColumnName = Annotated[Text, Before(lambda value: str(value) if type(value) is int else value)]
Columns = Annotated[
    list[ColumnName], Before(lambda value: [value] if type(value) is int else _paths(value))
]
Count = Annotated[int, Field(ge=1, le=10**15), Before(_whole)]
Seconds = Annotated[float, Field(gt=0, le=4e6)]
Grid = dict[str, Annotated[list[Any], Field(min_length=1), Before(_listed)]]
Range = Annotated[list[float], Field(min_length=2, max_length=2), Before(_listed)]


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


def _budget_tables(given: Any) -> list[Any]:
    """One for each budget, from a table that may list its amounts, or from a list of such."""
    tables: list[Any] = []
    for table in given if isinstance(given, list | tuple) else [given]:
        if not isinstance(table, dict) or not any(map(_is_several, table.values())):
            tables.append(table)
        elif table.keys() == BudgetSpec.model_fields.keys():
            raise ValueError(
                "give either evaluations or seconds; to have both, write "
                "budget = [{ evaluations = [...] }, { seconds = [...] }]"
            )
        else:
            key = next(key for key in table if _is_several(table[key]))
            if not len(amounts := table[key]):
                raise ValueError(f"{key} lists no budget")
            listed = amounts.tolist() if hasattr(amounts, "tolist") else amounts
            tables += [table | {key: amount} for amount in listed]
    return tables


def _is_several(value: object) -> bool:
    return isinstance(value, list | tuple | range) or getattr(value, "ndim", 0) == 1


def _in_order(budgets: list[BudgetSpec]) -> list[BudgetSpec]:
    texts = [str(budget.built()) for budget in budgets]
    for text in (text for text in texts if texts.count(text) > 1):
        raise ValueError(f"{text} stands twice; keep one")
    return sorted(budgets, key=lambda budget: (budget.seconds or 0, budget.evaluations or 0))


Budgets = Annotated[
    list[BudgetSpec], Field(min_length=1), Before(_budget_tables), AfterValidator(_in_order)
]


class ProblemSpec(Keys):
    """Any other key is an option of the problem's `from_file`."""

    model_config = ConfigDict(extra="allow")

    file: File | None = None
    name: Name = None
    params: dict[str, Any] = {}
    grid: Grid = {}
    label: Text | None = None
    objectives: Annotated[list[Text], Before(_listed)] | None = None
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
    tune: Annotated[Any, Plain(_tune)] = False
    fronts: Annotated[str | dict[str, str], Plain(_sources)] | None = None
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
    algorithms: Annotated[list[Text], Field(min_length=2), Before(_listed)]


Problems = Annotated[
    list[ProblemSpec], Field(min_length=1), Before(partial(as_tables, may_be_file=True))
]


class TuningSpec(Keys):
    runs: Annotated[int, Before(_whole), AfterValidator(_enough_to_tune)]
    problems: Problems
    allow_test_problems: bool = False
    budget: BudgetSpec | None = None


class ReportSpec(Keys):
    """The keys that need no new runs."""

    indicators: (
        Annotated[list[Annotated[Any, Plain(_indicator)]], Field(min_length=1), Before(_listed)]
        | None
    ) = None
    alpha: Annotated[float, Field(ge=1e-9, le=0.5)] = StudyRecord.alpha
    control: Text | None = None
    reference_point: Annotated[ReferencePoint, Plain(_reference_point)] = (
        StudyRecord.reference_point
    )
    rope: Annotated[float, Field(ge=0)] = StudyRecord.rope
    scaling: Literal["reference", "all", "none"] | None = None
    statistic: Literal["median", "mean"] = "median"
    scored: Literal["archive", "population"] = "archive"
    front_size: Annotated[int, Field(ge=1, le=10**9), Before(_whole)] | None = None


class StudySpec(ReportSpec):
    name: Text = "study"
    runs: Count = 30
    seed: Annotated[int, Before(_whole)] = 1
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
    notes: Annotated[list[Text], Before(_listed)] = []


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
