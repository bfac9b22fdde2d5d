"""Follows the manual: saves each named block, and types each command."""

import itertools
import json
import re
import runpy
from pathlib import Path

import moocore
import numpy as np
import pandas as pd
import pytest
from pymoo.optimize import minimize
from typer.testing import CliRunner

from mobench.algorithms import MOSARTSPlus
from mobench.cli import build_app
from mobench.modelling import FunctionProblem
from mobench.registry.names import PROBLEMS

ROOT = Path(__file__).parents[1]


@pytest.fixture
def here(tmp_path, monkeypatch, csv_only):
    monkeypatch.chdir(tmp_path)
    return tmp_path


def save(page, folder):
    text = (ROOT / "docs" / page).read_text(encoding="utf-8")
    for name, block in re.findall(r"```\w+\n# (\S+)\n(.*?)```", text, re.DOTALL):
        (folder / name).write_text(block)
    return text


def follow(page, folder):
    commands = re.findall(r"^\$ mobench (.*)$", save(page, folder), re.MULTILINE)
    assert commands
    for command in commands:
        done = CliRunner().invoke(build_app(), command.split(), catch_exceptions=False)
        assert done.exit_code == 0, done.output


def run_blocks(page, folder):
    """As one script. Returns the names that it leaves."""
    blocks = re.findall(r"```python\n(.*?)```", (ROOT / page).read_text(encoding="utf-8"), re.S)
    (folder / "example.py").write_text("\n".join(blocks), encoding="utf-8")
    return runpy.run_path(str(folder / "example.py"), run_name="__main__")


def test_the_readmes_example_works_as_printed(here):
    run_blocks("README.md", here)
    assert list(pd.read_csv(here / "results/mine/runs.csv").status) == ["ok"] * 30


def test_the_tutorial_leads_from_an_algorithm_to_a_papers_table(here):
    results = run_blocks("docs/tutorial.md", here)["results"]
    assert list(results.runs.status) == ["ok"] * (3 * 7 * 5)
    assert set(results.runs.problem) == {f"dtlz{n}" for n in range(1, 8)}
    tuned = results.tuning.set_index("algorithm")
    assert tuned.runs.to_dict() == {"Pulled": 20, "NSGA-II": 20, "SMS-EMOA": 20}
    assert set(json.loads(tuned.chosen["Pulled"])) == {"pop_size", "share"}
    latex = (here / "igd_plus.tex").read_text()
    assert all(name in latex for name in ("toprule", "Pulled", "SMS-EMOA", "dtlz7"))
    assert (here / "dtlz2.pdf").read_bytes().startswith(b"%PDF")


def test_the_algorithm_examples_work_as_printed(here):
    follow("extending.md", here)


def test_the_problem_examples_work_as_printed(here):
    follow("modelling.md", here)
    fronts = pd.read_csv(here / "results/mine/fronts.csv")
    freshness = fronts.f2[fronts.problem == "delivery"]
    assert len(freshness)
    assert freshness.between(0, 1).all()


@pytest.fixture(scope="module")
def assignment(tmp_path_factory):
    save("modelling.md", folder := tmp_path_factory.mktemp("examples"))
    return PROBLEMS.find("assignment.py:Assignment", folder)


def kept_apart(assignment, distances, flows, least):
    """With a constraint, added as the manual says: the first two facilities keep their distance."""
    costs = assignment.function

    class Apart(FunctionProblem):
        encoding = "permutation"

        @staticmethod
        def function(x, data):
            distances, flows, least = data
            return costs(x, (distances, flows)), least - distances[x[0], x[1]]

    data = distances, flows, least
    return Apart(n_var=len(distances), n_obj=len(flows), n_ieq_constr=1, data=data)


def front_found(problem, evaluations, seed=1):
    return set(map(tuple, minimize(problem, MOSARTSPlus(), ("n_eval", evaluations), seed=seed).F))


def test_the_assignment_example_agrees_with_brute_force(assignment):
    distances, *flows = np.random.default_rng(0).integers(0, 20, (3, 6, 6)).astype(float)
    flows, X = np.array(flows), np.array(list(itertools.permutations(range(6))))
    F = np.einsum("kij,nij->nk", flows, distances[X[:, :, None], X[:, None, :]])
    front = {tuple(f) for f in F if not ((f >= F).all(axis=1) & (f > F).any(axis=1)).any()}
    assert len(front) > 3
    assert front_found(assignment(distances, flows), 100_000) == front
    costs, G = kept_apart(assignment, distances, flows, least=9).evaluate(X)
    assert costs.tolist() == F.tolist()
    assert (G[:, 0] <= 0).tolist() == (distances[X[:, 0], X[:, 1]] >= 9).tolist()


@pytest.mark.parametrize("name", ["1rl", "2rl", "3rl", "4rl", "5rl", "1uni", "2uni", "3uni"])
def test_the_assignment_example_finds_the_whole_published_front(assignment, shared_data, name):
    file = shared_data / "public" / "mqap" / f"KC10-2fl-{name}.dat"
    problem = assignment.from_file(file)
    published = set(map(tuple, np.loadtxt(file.with_suffix(".PO"), ndmin=2)[:, -2:]))
    found = set()
    for seed in range(1, 201):  # runs are pooled, so that no one seed has to be lucky
        found |= front_found(problem, 50_000, seed)
        if published <= found:
            break
    assert set(map(tuple, moocore.filter_dominated(np.array(list(found))))) == published
