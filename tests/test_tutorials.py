"""Follows the manual: saves each named block, and types each command."""

import re
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

from tests.studies import mobench

ROOT = Path(__file__).parents[1]


def follow(page, folder):
    text = (ROOT / "docs" / page).read_text(encoding="utf-8")
    for name, block in re.findall(r"```\w+\n# (\S+)\n(.*?)```", text, re.DOTALL):
        (folder / name).write_text(block)
    commands = re.findall(r"^\$ mobench (.*)$", text, re.MULTILINE)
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


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_the_python_examples_work_as_printed(tmp_path, page):
    text = (ROOT / page).read_text(encoding="utf-8")
    (tmp_path / "example.py").write_text(re.search(r"```python\n(.*?)```", text, re.DOTALL)[1])
    subprocess.run([sys.executable, "example.py"], cwd=tmp_path, check=True)
    (runs,) = tmp_path.glob("results/*/runs.csv")
    assert set(pd.read_csv(runs).status) == {"ok"}
