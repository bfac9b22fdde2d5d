"""Follows the manual: saves each named block, and types each command."""

import itertools
import re
import subprocess
import sys
from pathlib import Path

import moocore
import numpy as np
import pandas as pd
import pytest
from pymoo.optimize import minimize

from mobench import modelling
from mobench.algorithms import MOSARTSPlus
from mobench.registry.names import PROBLEMS
from tests.studies import mobench

ROOT = Path(__file__).parents[1]


def save(page, folder):
    text = (ROOT / "docs" / page).read_text(encoding="utf-8")
    for name, block in re.findall(r"```\w+\n# (\S+)\n(.*?)```", text, re.DOTALL):
        (folder / name).write_text(block)
    return text


def follow(page, folder):
    commands = re.findall(r"^\$ mobench (.*)$", save(page, folder), re.MULTILINE)
    assert commands
    for command in commands:
        done = mobench(folder, *command.split())
        assert done.returncode == 0, done.stdout + done.stderr


def test_the_algorithm_tutorials_work_as_printed(tmp_path):
    follow("extending.md", tmp_path)


def test_the_problem_tutorials_work_as_printed(tmp_path):
    follow("modelling.md", tmp_path)
    fronts = pd.read_csv(tmp_path / "results" / "mine" / "fronts.csv")
    assert fronts.f2.between(0, 1).all()


def test_the_manual_lists_every_public_name_of_modelling():
    table = (ROOT / "docs" / "modelling.md").read_text(encoding="utf-8").rpartition("\n## ")[2]
    cells = re.findall(r"^\| (`[^|]*) \|", table, re.MULTILINE)
    assert set(re.findall(r"\w+", " ".join(cells))) == set(modelling.__all__)


@pytest.fixture(scope="module")
def tutorial(tmp_path_factory):
    """Its problem classes, by name."""
    save("modelling.md", folder := tmp_path_factory.mktemp("tutorial"))
    names = ("Assignment", "Apart")
    return {name: PROBLEMS.find(f"{name.lower()}.py:{name}", folder) for name in names}


def front_found(problem, evaluations, seed=1):
    return set(map(tuple, minimize(problem, MOSARTSPlus(), ("n_eval", evaluations), seed=seed).F))


def test_the_assignment_tutorial_agrees_with_brute_force(tutorial):
    distances, *flows = np.random.default_rng(0).integers(0, 20, (3, 6, 6)).astype(float)
    flows, X = np.array(flows), np.array(list(itertools.permutations(range(6))))
    F = np.einsum("kij,nij->nk", flows, distances[X[:, :, None], X[:, None, :]])
    front = {tuple(f) for f in F if not ((f >= F).all(axis=1) & (f > F).any(axis=1)).any()}
    assert len(front) > 3
    assert front_found(tutorial["Assignment"](distances, flows), 100_000) == front
    costs, G = tutorial["Apart"](distances, flows, least=9).evaluate(X)
    assert costs.tolist() == F.tolist()
    assert (G[:, 0] <= 0).tolist() == (distances[X[:, 0], X[:, 1]] >= 9).tolist()


@pytest.mark.parametrize("name", ["1rl", "2rl", "3rl", "4rl", "5rl", "1uni", "2uni", "3uni"])
def test_the_assignment_tutorial_finds_the_whole_published_front(tutorial, shared_data, name):
    file = shared_data / "public" / "mqap" / f"KC10-2fl-{name}.dat"
    problem = tutorial["Assignment"].from_file(file)
    published = set(map(tuple, np.loadtxt(file.with_suffix(".PO"), ndmin=2)[:, -2:]))
    found = set()
    for seed in range(1, 21):  # runs are pooled, so that no one seed has to be lucky
        found |= front_found(problem, 500_000, seed)
        if published <= found:
            break
    assert set(map(tuple, moocore.filter_dominated(np.array(list(found))))) == published


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_the_python_examples_work_as_printed(tmp_path, page):
    text = (ROOT / page).read_text(encoding="utf-8")
    (tmp_path / "example.py").write_text(re.search(r"```python\n(.*?)```", text, re.DOTALL)[1])
    subprocess.run([sys.executable, "example.py"], cwd=tmp_path, check=True)
    (runs,) = tmp_path.glob("results/*/runs.csv")
    assert set(pd.read_csv(runs).status) == {"ok"}
