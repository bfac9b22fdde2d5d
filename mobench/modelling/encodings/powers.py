"""Powers by arithmetic alone, so that vector instructions can take several at a time."""

import math

import numpy as np

from mobench.compiling.compilation import kernel
from mobench.compiling.primitives import larger

_LOG_2 = math.log(2)
_ROOT_HALF = int(np.float64(math.sqrt(0.5)).view(np.int64))
_ARTANH = tuple(1 / (2 * k + 1) for k in range(10))
_EXP = tuple(1 / math.factorial(k) for k in range(14))


@kernel
def _series(factors: tuple[float, ...], x: float) -> float:
    """The even and the odd terms are summed apart, which halves the wait."""
    square, even, odd = x * x, factors[-2], factors[-1]
    for k in range(len(factors) - 4, -1, -2):
        even, odd = even * square + factors[k], odd * square + factors[k + 1]
    return even + x * odd


@kernel
def power(base: float, exponent: float) -> float:
    """`base ** exponent` for a base above 0, to 12 digits or more. It ends near 1e-300."""
    # With base = 2^e m and m near 1, log m = 2 artanh z for z = (m - 1) / (m + 1).
    bits = np.float64(base).view(np.int64)
    e = (bits - _ROOT_HALF) >> 52
    m = np.int64(bits - (e << 52)).view(np.float64)
    z = (m - 1) / (m + 1)
    log = larger(exponent * (np.int32(e) * _LOG_2 + 2 * z * _series(_ARTANH, z * z)), -690.0)
    # exp(log) = 2^k exp(r), with r near 0. Adding 2^52 rounds k into a float's last bits.
    shifted = log * (1 / _LOG_2) + (2.0**52 + 1023)
    scale = np.int64(np.float64(shifted).view(np.int64) << 52).view(np.float64)
    return float(scale * _series(_EXP, log - (shifted - (2.0**52 + 1023)) * _LOG_2))
