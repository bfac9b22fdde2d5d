"""Which points of a large front are drawn."""

import numpy as np

from mobench.indicators.points import Points

_FINEST, _HALVINGS = 4096.0, 9


def thinned(points: Points, most: int) -> Points:
    """Evenly many from first to last, in lexicographic order."""
    if len(points) <= most:
        return points
    order = np.lexsort(points.T[::-1])
    return np.asarray(points[order[np.linspace(0, len(points) - 1, most).astype(np.intp)]])


def scattered(points: Points, most: int, box: Points) -> Points:
    """One to a cell, of the finest grid on the box that leaves few enough. No region is lost."""
    if len(points) <= most:
        return points
    shares = np.clip((points - box[0]) / (box[1] - box[0]), 0, 1)
    coarse, fine, kept = 1.0, _FINEST, np.zeros(1, np.intp)
    for _ in range(_HALVINGS):
        cells = (coarse * fine) ** 0.5
        keys = np.floor(shares * cells) @ (_FINEST + 1) ** np.arange(points.shape[1])
        firsts = np.unique(keys, return_index=True)[1]
        if len(firsts) <= most:
            coarse, kept = cells, firsts
        else:
            fine = cells
    return np.asarray(points[kept])
