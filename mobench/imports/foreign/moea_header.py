"""What the header of a MOEA Framework result file says of the columns."""

import re
from collections.abc import Mapping
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from mobench.errors import InputError
from mobench.imports.blocks import Column
from mobench.indicators.points import Points

_DEFINITION = re.compile(r"(?:\w+\.)*(\w+)(?:\((.*)\))?")
_ARGUMENT = re.compile(r'"[^"]*"|[^,\s][^,]*')
_TOLERANCE = 1e-10


class Header:
    def __init__(self, path: Path, said: Mapping[str, str]) -> None:
        self.path, self._said = path, said
        self.problem = said.get("Problem") or None
        self.version = self._count("Version")
        self.variables = self._count("Variables")
        self.objectives = self._count("Objectives")
        # Before version 5, only feasible solutions were written, and without their constraints.
        self.constraints = self._count("Constraints") if self.version >= 5 else 0
        if not self.objectives:
            raise InputError(f"{path}: its header gives no objectives; add '# Objectives = N'")

    def columns(self, line: int, width: int) -> tuple[Column, ...]:
        """Variables, objectives and constraints, in that order. A writer may leave some out."""
        layouts = ((self.variables, self.constraints), (0, self.constraints), (0, 0))
        for variables, constraints in layouts:
            if variables + self.objectives + constraints == width:
                return (
                    *(Column(f"x{n + 1}", "variable") for n in range(variables)),
                    *(self._objective(n + 1) for n in range(self.objectives)),
                    *(Column(f"c{n + 1}", "violation") for n in range(constraints)),
                )
        raise InputError(
            f"{self.path}: line {line} has {width} values, but the header gives {self.variables} "
            f"variables, {self.objectives} objectives and {self.constraints} constraints; mend "
            "the header or the line"
        )

    def violated(self, number: int, values: Points) -> NDArray[np.bool_]:
        """The file has each constraint's value, and the header the test that it must pass."""
        kind, _, given = self._definition(f"Constraint.{number}", "Equal(0.0)")
        bounds = 2 if kind in ("Between", "Outside") else 1
        if len(given) in (bounds, bounds + 1):
            slack = given[bounds] if len(given) > bounds else _TOLERANCE
            below, above = values < given[0] - slack, values > given[bounds - 1] + slack
            tests = {
                "LessThanOrEqual": above,
                "GreaterThanOrEqual": below,
                "LessThan": ~below,
                "GreaterThan": ~above,
                **dict.fromkeys(("Equal", "Between"), below | above),
                **dict.fromkeys(("NotEqual", "Outside"), ~(below | above)),
            }
            if kind in tests:
                return tests[kind]
        raise self._unknown(f"Constraint.{number}", "LessThanOrEqual(0.0)")

    def _objective(self, number: int) -> Column:
        kind, name, _ = self._definition(f"Objective.{number}", "Unsaid")
        directions = {"Minimize": False, "Maximize": True, "Unsaid": None}
        if kind not in directions:
            raise self._unknown(f"Objective.{number}", "Minimize or Maximize")
        return Column(name or f"f{number}", "objective", directions[kind])

    def _definition(self, key: str, default: str) -> tuple[str, str, list[float]]:
        """The class, the name and the numbers in the likes of `LessThan("mass",5.0)`."""
        match = _DEFINITION.fullmatch(self._said.get(f"{key}.Definition", default))
        name, numbers = "", []
        for argument in _ARGUMENT.findall((match and match[2]) or ""):
            try:
                numbers.append(float(argument))
            except ValueError:
                name = argument.strip('" ')
        return match[1] if match else "", name, numbers

    def _unknown(self, key: str, example: str) -> InputError:
        return InputError(
            f"{self.path}: mobench does not know {self._said[f'{key}.Definition'][:60]!r}, the "
            f"definition of {key}; change it to one of MOEA Framework's own, such as {example}"
        )

    def _count(self, key: str) -> int:
        value = self._said.get(f"NumberOf{key}", self._said.get(key, "0"))
        if not re.fullmatch("[0-9]{1,9}", value):
            raise InputError(f"{self.path}: its header has {value[:40]!r} for {key}; give a count")
        return int(value)
