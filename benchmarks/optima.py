"""Whether `mobench solve` reaches the literature's proven optima in two million evaluations.

MOBENCH_DATA=folder python -m benchmarks.optima [SEEDS]

The folder holds public/best_known.csv, with the columns file, objective, value and proven_optimal,
and the files that it names.
"""

import csv
import json
import os
import sys
from pathlib import Path

from typer.testing import CliRunner

from mobench.cli import build_app
from mobench.problems import ParallelMachines

EVALUATIONS, MOST_JOBS, ALSO = 2_000_000, 12, "wt_sds_21.instance"


def solve(file: Path, objective: str, seed: int) -> float:
    options = f"--objectives {objective} --evaluations {EVALUATIONS} --seed {seed} --jobs 1"
    arguments = ["solve", str(file), *options.split(), "--format", "json"]
    (row,) = json.loads(CliRunner().invoke(build_app(), arguments, catch_exceptions=False).stdout)
    return row[objective]


def main(public: Path, seeds: int) -> bool:
    passed = True
    for row in csv.DictReader((public / "best_known.csv").read_text().splitlines()):
        file, objective, optimum = public / row["file"], row["objective"], float(row["value"])
        small = ParallelMachines.from_file(file, [objective]).instance.n_jobs <= MOST_JOBS
        if row["proven_optimal"] == "true" and (small or file.name == ALSO):
            found = [solve(file, objective, seed) for seed in range(1, seeds + 1)]
            hits = found.count(optimum)
            passed &= hits == seeds
            verdict = "" if hits == seeds else f"; otherwise {sorted(set(found) - {optimum})}"
            print(f"{row['file']:40}{optimum:6g}  {hits} of {seeds} seeds{verdict}", flush=True)
    return passed


if __name__ == "__main__":
    if "MOBENCH_DATA" not in os.environ:
        sys.exit(__doc__)
    count = int(sys.argv[1]) if sys.argv[1:] else 10
    sys.exit(not main(Path(os.environ["MOBENCH_DATA"], "public"), count))
