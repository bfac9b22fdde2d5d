"""The settings that tuning may try for one algorithm."""

import inspect
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Self

from pymoo.core.problem import Problem

from mobench.errors import InputError
from mobench.execution.tunable import Setting, Tunable
from mobench.registry.names import describe
from mobench.search.parameters import ROLES, parameter_defaults
from mobench.study.hidden_defaults import hidden_defaults
from mobench.study.identity import fingerprint, is_plain, lasting_fingerprint
from mobench.study.tuning.ranges import Choices, Range, is_scalar

Draw = Mapping[str, float]
"""A point of the ranges. It differs from a setting where a range is `times` another parameter."""

_EMPTY = inspect.Parameter.empty
_FILLED_IN = ("ref_dirs", *ROLES)


@dataclass(frozen=True, eq=False)
class Space:
    factory: type
    params: Mapping[str, Any]
    operators: Mapping[str, tuple[type, Mapping[str, Any]]]
    ranges: Mapping[str, Range]
    problems: Sequence[Problem]
    """One of each kind that a setting must fit."""
    digests: Mapping[str, tuple[str, list[str]]] = field(default_factory=dict)
    """By parameter, those of its default and of its choices."""

    @property
    def tunable(self) -> Tunable:
        choices = {name: its.values for name, its in self._choices.items()}
        return Tunable(self.factory, self.params, choices, self.operators)

    @property
    def _choices(self) -> dict[str, Choices]:
        return {name: its for name, its in self.ranges.items() if isinstance(its, Choices)}

    @property
    def objects(self) -> dict[str, Any]:
        """The choices that may hold code."""
        return {name: its.values for name, its in self._choices.items() if not is_plain(its.values)}

    @property
    def defaults(self) -> Setting:
        """Empty, unless a parameter has no default: it then has the middle of its range."""
        lacking = [name for name in self.ranges if self.declared(name) is _EMPTY]
        return self.setting({n: self.ranges[n].middle for n in lacking if n not in _FILLED_IN})

    def declared(self, name: str) -> Any:
        """What the parameter is unless it is tuned."""
        operator, _, key = name.rpartition(".")
        factory, fixed = self.operators[operator] if operator else (self.factory, self.params)
        return fixed.get(key, parameter_defaults(factory).get(key))

    def _is_hidden(self, name: str) -> bool:
        """Whether its true default may be another than the `declared` one."""
        operator, _, key = name.rpartition(".")
        return key in hidden_defaults(self.operators[operator][0] if operator else self.factory)

    def setting(self, draw: Draw) -> Setting:
        setting = dict(draw)
        for name in draw:
            if other := self.ranges[name].times:
                unit = draw[other] if other in draw else self.declared(other)
                product = draw[name] * unit
                setting[name] = round(product) if isinstance(unit, int) else float(f"{product:.4g}")
        return setting

    def draw_near(self, values: Mapping[str, Any]) -> Draw:
        """The point nearest to these `values`. What cannot be placed has the middle."""
        draw = {name: its.middle for name, its in self.ranges.items()}
        for name, its in self.ranges.items():
            value = values[name]
            unit = values.get(its.times, self.declared(its.times)) if its.times else 1
            if isinstance(its, Choices):
                draw[name] = its.plain.index(value) if value in its.plain else its.middle
            elif isinstance(value, int | float) and isinstance(unit, int | float) and unit:
                draw[name] = its.nearest(value / unit)
        return draw

    def values(self, setting: Setting, used: Sequence[Mapping[str, Any]] = ()) -> dict[str, Any]:
        """As the report shows them. `used` is what runs made of a default that says nothing."""
        values = {}
        for name, its in self.ranges.items():
            if name in setting:
                pick = setting[name]
                values[name] = its.plain[pick] if isinstance(its, Choices) else pick
            else:
                values[name] = self._default(name, [run[name] for run in used if name in run])
        return values

    def _default(self, name: str, used: Sequence[Any]) -> Any:
        declared = value if is_scalar(value := self.declared(name)) else None
        if not used or (declared is not None and not self._is_hidden(name)):
            return declared
        found = list(dict.fromkeys(used))
        return found[0] if len(found) == 1 else " or ".join(sorted(map(str, found)))

    def as_now(self) -> Self:
        """With the `digests` of the present moment, at which the choices are pickled too."""
        choices = self.tunable.choices
        digests = {
            name: (
                "" if self._is_hidden(name) else fingerprint(self.declared(name)),
                [_digest(value, place) for place, value in enumerate(choices.get(name, ()))],
            )
            for name in self.ranges
        }
        return replace(self, digests=digests)

    def changed(self, setting: Setting) -> dict[str, str]:
        """Digests of the values that differ from the defaults, as if they stood in `params`."""
        changed = {}
        for name, pick in setting.items():
            default, choices = self.digests[name]
            if (digest := choices[pick] if choices else fingerprint(pick)) != default:
                changed[name] = digest
        return changed

    def refusal(self, setting: Setting) -> str | None:
        """Why the algorithm cannot be built so, if it cannot."""
        try:
            with warnings.catch_warnings(action="ignore"):
                for problem in self.problems:
                    self.tunable.recipe(setting).build(problem)
        except (Exception, SystemExit) as error:
            return str(error) if isinstance(error, InputError) else describe(error)
        return None


def _digest(choice: Any, place: int) -> str:
    """A fingerprint leaves out code, so it cannot tell two lambdas apart."""
    return lasting_fingerprint(choice) + f" #{place}" * (not is_plain(choice))
