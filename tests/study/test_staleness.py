"""After any edit, a folder gives what a fresh one would."""

import importlib
import os
import shutil
import sys

import numpy as np
import pytest

from mobench import Study
from mobench.errors import InputError
from tests.studies import mobench, stored_runs, write_study

pytestmark = pytest.mark.usefixtures("csv_only")

SMALL = {"runs": 1, "budget": {"evaluations": 20}, "indicators": ["hypervolume"]}

MODEL = """
import numpy as np
from pathlib import Path
from pymoo.core.problem import Problem
{head}

class Model(Problem):
    def __init__(self):
        super().__init__(n_var=1, n_obj=2, xl=0.0, xu=1.0)

    def _evaluate(self, X, out, *args, **kwargs):
        {step}
        out["F"] = np.column_stack([X[:, 0], {total} - X[:, 0]])
"""
READ = 'float(Path(__file__).with_name("total.txt").read_text())'


def model(head="", total="TOTAL", step="pass"):
    return MODEL.format(head=head, total=total, step=step)


def study(folder, problem="model.py", algorithm="random", **keys):
    return Study(folder, **SMALL | keys, problems={"p": problem}, algorithms={"a": algorithm})


def total(folder, made, **options):
    results = made.run(folder / "out", jobs=1, quiet=True, **options)
    assert not any(results.runs.error), list(results.runs.error)
    (value,) = set((results.fronts.f1 + results.fronts.f2).round(9))
    return value


def write(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)


@pytest.fixture
def importable(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", False)
    yield tmp_path
    sys.modules.pop("own_model", None)


LAYOUTS = {
    "read on import": {"model.py": model(f"TOTAL = {READ}"), "total.txt": "VALUE"},
    "read by a neighbour": {
        "model.py": model("import data", "data.TOTAL"),
        "data.py": f"from pathlib import Path\nTOTAL = {READ}",
        "total.txt": "VALUE",
    },
    "imported late": {"model.py": model(step="from data import TOTAL"), "data.py": "TOTAL = VALUE"},
    "own package": {
        "pkg/sub/model.py": model("from pkg.data import TOTAL"),
        "pkg/data.py": "TOTAL = VALUE",
        "pkg/__init__.py": "",
    },
    "relative import": {
        "pkg/sub/model.py": model("from .. import data", "data.TOTAL"),
        "pkg/data.py": "TOTAL = VALUE",
        "pkg/__init__.py": "",
        "pkg/sub/__init__.py": "",
    },
}


@pytest.mark.parametrize("files", LAYOUTS.values(), ids=LAYOUTS)
def test_a_change_to_what_a_plug_in_reads_runs_again(tmp_path, files):
    name = next(iter(files))
    write(tmp_path, {file: text.replace("VALUE", "1") for file, text in files.items()})
    assert "1 to run" in study(tmp_path, name).dry_run(tmp_path / "out")
    write(tmp_path, {file: text.replace("VALUE", "2") for file, text in files.items()})
    assert total(tmp_path, study(tmp_path, name)) == 2
    assert "0 to run" in study(tmp_path, name).dry_run(tmp_path / "out")
    write(tmp_path, {file: text.replace("VALUE", "3") for file, text in files.items()})
    assert "1 to run" in study(tmp_path, name).dry_run(tmp_path / "out")


def test_a_run_gets_the_data_that_the_study_read_whatever_earlier_runs_did(tmp_path):
    step = "STATE['total'] += STATE.setdefault('step', 1) - 1; STATE['step'] += 1"
    head = f"STATE = {{'total': {READ}}}"
    write(tmp_path, {"model.py": model(head, "STATE['total']", step), "total.txt": "4"})
    whole = {"name": "nsga2", "params": {"pop_size": 20}}
    made = study(tmp_path, algorithm=whole, runs=3)
    write(tmp_path, {"total.txt": "9"})
    assert total(tmp_path, made) == 4


def test_a_folder_with_a_path_among_its_data_can_move(tmp_path):
    here, there = tmp_path / "here", tmp_path / "there"
    write(here, {"model.py": model("HERE = Path(__file__).parent", "HERE.is_dir()")})
    assert total(here, study(here)) == 1
    shutil.move(here, there)
    assert "0 to run" in study(there).dry_run(there / "out")


def test_a_module_runs_as_the_user_holds_it_and_a_name_as_it_is_on_disk(importable):
    write(importable, {"own_model.py": model("TOTAL = 1")})
    module = importlib.import_module("own_model")
    module.TOTAL = 2
    assert total(importable, study(importable, module.Model())) == 2

    write(importable, {"own_model.py": model("TOTAL = 1", "TOTAL + 10")})
    held = study(importable, module.Model())
    assert "own_model was edited after it was imported" in held.dry_run(importable / "out")
    assert total(importable, held) == 2
    assert total(importable, study(importable, "own_model:Model")) == 11
    assert sys.modules["own_model"] is module

    importlib.reload(module)
    assert study(importable, module.Model()).dry_run(importable / "out").endswith("0 to run.")


def test_a_declared_file_counts_by_its_content(tmp_path):
    write(tmp_path, {"model.py": model(total=READ), "total.txt": "1"})
    made = study(tmp_path, {"name": "model.py", "depends_on": ["*.txt"]})
    assert total(tmp_path, made) == 1
    os.utime(tmp_path / "total.txt", (0, 0))
    assert "0 to run" in made.dry_run(tmp_path / "out")
    write(tmp_path, {"total.txt": "2"})
    assert "(files changed)" in made.dry_run(tmp_path / "out", keep=True)
    assert total(tmp_path, made) == 2


def test_forced_runs_are_made_again_and_the_old_ones_never_come_back(tmp_path):
    write(tmp_path, {"model.py": model(total=READ), "total.txt": "1"})
    assert total(tmp_path, study(tmp_path, runs=2)) == 1
    write(tmp_path, {"total.txt": "2"})
    assert "1 run (forced)" in study(tmp_path).dry_run(tmp_path / "out", force=True)
    assert total(tmp_path, study(tmp_path), force=["a"]) == 2
    assert "1 run (forced)" in study(tmp_path, runs=2).dry_run(tmp_path / "out", keep=True)
    assert stored_runs(tmp_path / "out") == 3
    with pytest.raises(InputError, match="force: unknown label 'b'"):
        study(tmp_path).run(tmp_path / "out", force="b")

    entries = {"problems": {"p": "model.py"}, "algorithms": {"a": "random"}}
    write_study(tmp_path, SMALL | entries)
    said = mobench(tmp_path, "run", "study.toml", "--out", "out", "--dry-run", "--force-only", "p")
    assert "a on p: 1 run (forced)" in said.stdout


def test_a_plug_in_can_use_a_spawned_pool(tmp_path):
    head = "import multiprocessing\ndef double(x): return 2 * x"
    step = "with multiprocessing.get_context('spawn').Pool(1) as p: TOTAL = p.apply(double, [3])"
    write(tmp_path, {"model.py": model(head, step=step)})
    whole = {"name": "nsga2", "params": {"pop_size": 20}}
    assert total(tmp_path, study(tmp_path, algorithm=whole, timeout=120)) == 6


SHARING = """
import functools

@functools.cache
def table():
    return SCALE

def counted(function):
    return functools.wraps(function)(lambda: function())

@counted
def extra():
    return extra.amount

extra.amount = 0
"""
SCALED = """
class Scaled(Model):
    def __init__(self, scale):
        global SCALE
        super().__init__()
        SCALE = scale
"""


def test_nothing_that_a_run_leaves_in_a_module_reaches_the_next(importable):
    step = "Model.calls = getattr(Model, 'calls', 0) + 1"
    text = model(SHARING, "table() + extra() + Model.calls", step) + SCALED
    write(importable, {"own_model.py": text})
    module = importlib.import_module("own_model")
    module.extra.amount = 100
    problems = {str(scale): {"name": module.Scaled, "params": {"scale": scale}} for scale in (1, 7)}
    whole = {"name": "nsga2", "params": {"pop_size": 20}}
    made = Study(**SMALL, problems=problems, algorithms=[whole])
    fronts = made.run(importable / "out", jobs=1, quiet=True).fronts
    assert set(zip(fronts.problem, (fronts.f1 + fronts.f2).round(9), strict=True)) == {
        ("1", 102),
        ("7", 108),
    }


HOLDING = """
import scipy.stats, sqlite3

class Holding(Model):
    def __init__(self, source):
        super().__init__()
        self.held = HELD
"""


@pytest.mark.parametrize(
    "held",
    [
        "sqlite3.connect(f'file:{source}?mode=memory', uri=True)",
        "scipy.stats.norm(len(source))",
        "0; self.content = lambda: 'steel'",
        "source; self.content = lambda x: x",
    ],
)
def test_a_problems_argument_counts_whatever_it_keeps_of_it(tmp_path, held):
    write(tmp_path, {"model.py": model(total=1) + HOLDING.replace("HELD", held)})

    def made(source):
        np.random.random()  # noqa: NPY002
        return study(tmp_path, {"name": "model.py:Holding", "params": {"source": source}})

    assert total(tmp_path, made("a")) == 1
    assert "0 to run" in made("a").dry_run(tmp_path / "out")
    assert "1 to run" in made("bb").dry_run(tmp_path / "out")
