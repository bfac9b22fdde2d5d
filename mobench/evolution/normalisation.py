"""Scales objectives from the ideal point to the hyperplane through the extreme points.

Deb and Jain (2014), with the safeguards of Blank, Deb and Roy (2019) as pymoo applies them.
"""

from typing import NamedTuple

import numpy as np

from mobench.compiling.arrays import Floats, Integers
from mobench.compiling.compilation import jitable, kernel
from mobench.compiling.primitives import larger

_OFF_AXIS_WEIGHT = 1e6
_ON_AXIS = 1e-3
"""A value this near the ideal counts as ideal, in the search for extreme points."""
_LEAST_RANGE = 1e-6


class Normalisation(NamedTuple):
    """What is remembered from one generation to the next."""

    ideal: Floats
    worst: Floats
    nadir: Floats
    extremes: Floats
    """For each objective, the point so far that lies nearest to its axis."""


def new_normalisation(n_obj: int) -> Normalisation:
    ideal, extremes = np.full(n_obj, np.inf), np.full((n_obj, n_obj), np.inf)
    return Normalisation(ideal, -ideal, -ideal, extremes)


@jitable
def normalise(memory: Normalisation, points: Floats, front: Integers) -> Floats:
    """Update `memory` and return the points, scaled: 0 is the ideal, and 1 the nadir.

    `front` lists the rows that may become extreme points, at least one. An objective with no
    range is scaled by 1.
    """
    size, n_obj = points.shape
    highest = np.empty(n_obj)
    for k in range(n_obj):
        low, high = memory.ideal[k], -np.inf
        for row in range(size):
            low, high = (
                low if low < points[row, k] else points[row, k],
                larger(high, points[row, k]),
            )
        memory.ideal[k], memory.worst[k], highest[k] = low, larger(memory.worst[k], high), high
    _update_extremes(memory, points, front, np.empty((n_obj, n_obj)))
    cuts_axes = _intercepts(memory, np.empty((n_obj, n_obj + 1)))
    scaled = np.empty((size, n_obj))
    for k in range(n_obj):
        ideal, nadir = memory.ideal[k], memory.nadir[k]
        if not cuts_axes:
            nadir = -np.inf
            for row in front:
                nadir = larger(nadir, points[row, k])
        memory.nadir[k] = nadir = nadir if nadir - ideal > _LEAST_RANGE else highest[k]
        span = nadir - ideal if nadir > ideal else 1.0
        for row in range(size):
            scaled[row, k] = (points[row, k] - ideal) / span
    return scaled


@kernel
def _update_extremes(memory: Normalisation, points: Floats, front: Integers, old: Floats) -> None:
    """An axis's extreme point has the least achievement function. The old ones win ties."""
    n_obj = len(old)
    for axis in range(n_obj):
        for k in range(n_obj):
            old[axis, k] = memory.extremes[axis, k]
    for axis in range(n_obj):
        least = np.inf
        for i in range(-n_obj, len(front)):
            point = old[i + n_obj] if i < 0 else points[front[i]]
            achieved = 0.0
            for k in range(n_obj):
                gap = point[k] - memory.ideal[k]
                weight = 1.0 if k == axis else _OFF_AXIS_WEIGHT
                achieved = larger(achieved, 0.0 if gap < _ON_AXIS else gap * weight)
            if achieved < least:
                least = achieved
                for k in range(n_obj):
                    memory.extremes[axis, k] = point[k]


@kernel
def _intercepts(memory: Normalisation, system: Floats) -> bool:
    """Set the nadir to where the plane cuts the axes. False if it does not cut them all.

    The plane is w . x = 1, with w from (extremes - ideal) w = 1 by Gauss-Jordan elimination.
    """
    n_obj = len(system)
    for row in range(n_obj):
        for k in range(n_obj):
            system[row, k] = memory.extremes[row, k] - memory.ideal[k]
        system[row, n_obj] = 1.0
    for column in range(n_obj):
        pivot = column
        for row in range(column + 1, n_obj):
            if abs(system[row, column]) > abs(system[pivot, column]):
                pivot = row
        if system[pivot, column] == 0:
            return False
        for k in range(n_obj + 1):
            system[column, k], system[pivot, k] = system[pivot, k], system[column, k]
        for row in range(n_obj):
            factor = 0.0 if row == column else system[row, column] / system[column, column]
            for k in range(column, n_obj + 1):
                system[row, k] -= factor * system[column, k]
    for k in range(n_obj):
        intercept = system[k, k] / system[k, n_obj] if system[k, n_obj] else np.inf
        if not intercept > _LEAST_RANGE:
            return False
        nadir = memory.ideal[k] + intercept
        memory.nadir[k] = nadir if nadir < memory.worst[k] else memory.worst[k]
    return True
