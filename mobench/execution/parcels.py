"""A problem or an algorithm as it travels, with the data that its modules held when it left.

A worker imports those modules for itself, so they may read other data there, and a run may change
what they hold. Each run therefore begins by putting back whatever differs.
"""

import importlib
import pickle
import sys
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from types import ModuleType
from typing import Any

from mobench.execution.pickling import CACHED, dumps
from mobench.tracing.digests import Place, Tracer
from mobench.tracing.origins import look_up

_MISSING = object()
_as_imported: dict[Place, set[str]] = {}


@dataclass(frozen=True, eq=False)
class Parcel:
    pickled: bytes
    digests: Mapping[Place, str] = field(default_factory=dict)
    values: bytes = b""
    """Of those places, in one pickle, so that two names of one object stay so."""
    folder: str = ""
    has_generators: bool = False
    is_built_there: bool = False
    """Whether opening it calls a constructor, because the object itself cannot be pickled."""

    def open(self) -> Any:
        return pickle.loads(self.pickled)


def restore(parcels: Sequence[Parcel]) -> None:
    """Where two have the same place, the later one's value stands."""
    places = {place: parcel for parcel in parcels for place in parcel.digests}
    for module in dict.fromkeys(place.module for place in places):
        importlib.import_module(module)
    changed = _drop_additions(places)
    for parcel in parcels:
        digest = Tracer(is_imported, parcel.folder).digest
        own = (place for place in parcel.digests if places[place] is parcel)
        differing = [place for place in own if digest(_held(place)) != parcel.digests[place]]
        values = pickle.loads(parcel.values) if differing else {}
        for place in differing:
            if (owner := _owner(place)) is not None:
                setattr(owner, place.name, values[place])
        changed |= bool(differing)
    for value in held_data(parcels) if changed else ():
        if isinstance(value, CACHED):  # it may remember what other data gave
            value.cache_clear()


def _drop_additions(places: Collection[Place]) -> bool:
    """Those that earlier runs made to the user's modules and classes. Says if there were any."""
    dropped = False
    for home in {Place(place.module, place.owner, "") for place in places}:
        if not isinstance(owner := _owner(home), ModuleType | type):
            continue
        for name in vars(owner).keys() - _as_imported.setdefault(home, set(vars(owner))):
            own = name.startswith("__") or isinstance(vars(owner)[name], ModuleType)
            if not own and home._replace(name=name) not in places:
                delattr(owner, name)
                dropped = True
    return dropped


def is_imported(module: str) -> bool:
    """In a worker, which imports only what has a source."""
    return module != "__main__" and module in sys.modules


def held_data(parcels: Iterable[Parcel]) -> list[Any]:
    return [_held(place) for parcel in parcels for place in parcel.digests]


def _owner(place: Place) -> Any:
    owner = look_up(place.module, place.owner)
    return getattr(owner, "__func__", owner) if place.owner else owner


def _held(place: Place) -> Any:
    owner = _owner(place)
    if place.name in ("__defaults__", "__kwdefaults__"):
        return getattr(owner, place.name, _MISSING)
    return getattr(owner, "__dict__", {}).get(place.name, _MISSING)


def pack_data(values: Mapping[Place, Any], by_value: Iterable[str]) -> tuple[list[Place], bytes]:
    """What cannot be pickled, such as a connection, is left to the worker's own import."""
    try:
        return list(values), dumps(values, by_value)
    except Exception:
        able = {place: value for place, value in values.items() if _pickles(value, by_value)}
        return list(able), dumps(able, by_value)


def _pickles(value: Any, by_value: Iterable[str]) -> bool:
    try:
        dumps(value, by_value)
    except Exception:
        return False
    return True
