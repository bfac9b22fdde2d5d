"""The largest instances that are accepted. Readers check these before they allocate."""

from mobench.errors import InputError
from mobench.text_files import MEGABYTE

MOST_JOBS = 10_000
MOST_MACHINES = 1000
MOST_SETUPS = 25_000_000
MOST_CELLS = 12_000_000
MOST_PLAN_ROWS = 50_000
MOST_BYTES = 100 * MEGABYTE
LARGEST_NUMBER = 1e15


def check_size(jobs: int = 1, machines: int = 1, setups: int = 0) -> None:
    if jobs > MOST_JOBS:
        raise InputError(
            f"there are {jobs:,} jobs; at most {MOST_JOBS:,} are supported, so plan them in parts"
        )
    if machines > MOST_MACHINES:
        raise InputError(f"machines is {machines}; at most {MOST_MACHINES} are supported")
    if setups > MOST_SETUPS:
        raise InputError(
            f"there would be {setups:,} setup times; at most {MOST_SETUPS:,} are supported, "
            "so give them by family"
        )
