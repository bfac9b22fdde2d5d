"""Users' labels, made fit to show."""

import re
from string import ascii_lowercase

from mobench.report.page import Cell

# Okabe and Ito's six, then eight that stay as far apart under each kind of colour blindness.
_COLOURS = (
    *("#0072b2", "#e69f00", "#009e73", "#d55e00", "#cc79a7", "#56b4e9"),
    *("#332288", "#ddcc77", "#882255", "#7a21dd", "#225522", "#000000", "#ff0055", "#9988ff"),
)

# Control characters, line separators, changes of writing direction and what is no character.
_UNSHOWABLE = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")

_PRINTED = {
    **{name: name.upper() for name in ("igd", "gd", "r2")},
    "igd_plus": "IGD+",
    "gd_plus": "GD+",
    "epsilon": "additive epsilon",
    "hypervolume_ratio": "hypervolume ratio",
    "anytime_area": "anytime area",
    "nhv": "normalised hypervolume",
    "generalised_spread": "generalised spread",
}


def printed_name(indicator: str) -> str:
    """As papers write it."""
    return _PRINTED.get(indicator, indicator)


def one_line(text: str) -> str:
    """Spell out, as Python would, whatever could break a row or steer a terminal."""
    return _UNSHOWABLE.sub(lambda match: ascii(match[0])[1:-1], text)


def letter(position: int) -> str:
    """An algorithm's short name in tables and figures: a to z, then aa, ab and so on."""
    rounds, place = divmod(position, len(ascii_lowercase))
    return (letter(rounds - 1) if rounds else "") + ascii_lowercase[place]


def colour(position: int) -> str:
    """An algorithm's colour, in every figure and table."""
    return _COLOURS[position % len(_COLOURS)]


def lettered(algorithms: tuple[str, ...], baselines: tuple[str, ...] = ()) -> list[str]:
    return [
        f"({letter(position)}) {label}" + " (baseline)" * (label in baselines)
        for position, label in enumerate(algorithms)
    ]


def algorithm_cells(algorithms: tuple[str, ...], baselines: tuple[str, ...] = ()) -> list[Cell]:
    return [Cell(name, owner=place) for place, name in enumerate(lettered(algorithms, baselines))]
