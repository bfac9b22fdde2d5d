"""The speed of search: `make bench`, or `python -m benchmarks.speed [SECTION ...]`.

A ratio compares evaluations a CPU second, as medians over the rounds. Compiling is not timed,
but makes the first run of a section some minutes longer.
"""

import argparse
import os
import sys
from importlib import import_module
from importlib.util import find_spec

SECTIONS = {
    "peers": ("peers", "the genetic algorithms against genoxide and pygmo"),
    "mill": ("mill", "mill-24-a, against stock NSGA-II"),
    "large": ("mill", "the annealers on 250 jobs, against 24"),
    "plain": ("continuous", "the annealers on a numpy problem"),
    "compiled": ("continuous", "MOSA and MOSARTS+ on compiled ZDT1"),
    "growth": ("continuous", "the time of ten times the evaluations, on compiled DTLZ2"),
    "start": ("processes", "start-up with a warm cache"),
    "cold": ("processes", "the demo with a cold cache"),
    "memory": ("processes", "memory in a long run"),
}
"""Each is a function of the rounds, in the module that is named first."""

PEERS = ("genoxide", "pygmo")
THREADS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "RAYON_NUM_THREADS")


def chosen() -> tuple[list[str], int]:
    parser = argparse.ArgumentParser(
        prog="python -m benchmarks.speed",
        description=__doc__,
        epilog="\n".join(f"  {name:10}{about}" for name, (_, about) in SECTIONS.items()),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument(
        "sections", nargs="*", metavar="SECTION", help="of those below; default: all"
    )
    parser.add_argument("--rounds", type=int, default=5, metavar="N", help="default: 5")
    given = parser.parse_args()
    if unknown := [name for name in given.sections if name not in SECTIONS]:
        parser.error(f"no section is named {unknown[0]}; choose from {', '.join(SECTIONS)}")
    if given.rounds < 1:
        parser.error("--rounds must be at least 1")
    return given.sections or list(SECTIONS), given.rounds


def main() -> None:
    sections, rounds = chosen()
    if "peers" in sections and (missing := [name for name in PEERS if not find_spec(name)]):
        sys.exit(f"The section peers needs {' and '.join(missing)}: pip install -e '.[peers]'")
    os.environ.update(dict.fromkeys(THREADS, "1"))  # numpy reads these when a section imports it
    for name in sections:
        module, about = SECTIONS[name]
        print(f"\n{name}: {about}", flush=True)
        getattr(import_module(f"benchmarks.{module}"), name)(rounds)


if __name__ == "__main__":
    main()
