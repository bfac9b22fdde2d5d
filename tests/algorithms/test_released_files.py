"""Users copied the first release's algorithm files, which `released.zip` holds unchanged."""

import zipfile
from pathlib import Path

import pytest

from mobench import Study
from tests.drafts import DRAFTS
from tests.studies import MILL, PLAIN_ZDT1

CLASSES = {
    "amosa": "AMOSA",
    "mosa": "MOSA",
    "mosarts": "MOSARTS",
    "mosarts_plus": "MOSARTSPlus",
    "nam_park": "NamPark",
    "nsga2": "NSGA2",
    "psa": "PSA",
    "random": "RandomSearch",
    "serafini": "Serafini",
    "smosa": "SMOSA",
    "spea2": "SPEA2",
}


@pytest.mark.parametrize(
    ("problem", "files"), [(PLAIN_ZDT1, CLASSES), (MILL, ["psa", "serafini", "nsga2"])]
)
def test_a_copy_of_a_released_algorithm_still_runs(tmp_path, csv_only, problem, files):
    zipfile.ZipFile(Path(__file__).with_name("released.zip")).extractall(tmp_path)
    algorithms = {name: {"name": f"{tmp_path}/copy_of_{name}.py:{CLASSES[name]}"} for name in files}
    if DRAFTS and problem == PLAIN_ZDT1:
        for annealer in algorithms.keys() - {"nsga2", "spea2"}:
            algorithms[annealer]["params"] = {"compiled": False}
    study = Study(runs=1, budget={"evaluations": 300}, problems=[problem], algorithms=algorithms)
    runs = study.run(tmp_path / "results", jobs=1).runs
    assert dict(zip(runs.algorithm, runs.evaluations, strict=True)) == dict.fromkeys(files, 300)
