"""Short names for the array types that compiled code passes around."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
Index = int | np.integer[Any]
"""Compiled code chooses widths and signs for speed."""
