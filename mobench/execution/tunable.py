"""An algorithm whose setting is still open. It is pickled once, and each setting is plain data."""

import pickle
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from mobench.execution.parcels import Parcel
from mobench.execution.pickling import Call
from mobench.execution.recipes import FromClass

Setting = Mapping[str, Any]
"""By tuned parameter: its number, or the place of its choice."""


@dataclass(frozen=True, eq=False)
class Tunable:
    factory: type
    params: Mapping[str, Any]
    choices: Mapping[str, Sequence[Any]]
    operators: Mapping[str, tuple[type, Mapping[str, Any]]]
    """The class and the fixed parameters of each that has a tuned one, as in `crossover.eta`."""

    def recipe(self, setting: Setting) -> FromClass:
        params, inner = dict(self.params), dict[str, dict[str, Any]]()
        for name, pick in setting.items():
            operator, _, key = name.rpartition(".")
            keywords = inner.setdefault(operator, {}) if operator else params
            keywords[key] = self.choices[name][pick] if name in self.choices else pick
        for operator, keywords in inner.items():
            factory, fixed = self.operators[operator]
            params[operator] = factory(**fixed, **keywords)
        return FromClass(self.factory, params)


def with_setting(tunable: Parcel, setting: Setting) -> Parcel:
    """The parcel of the recipe, with the code and the data that the study was made with."""
    return replace(tunable, pickled=pickle.dumps(Call(_recipe, (tunable.pickled, dict(setting)))))


def _recipe(pickled: bytes, setting: Setting) -> FromClass:
    tunable: Tunable = pickle.loads(pickled)
    return tunable.recipe(setting)
