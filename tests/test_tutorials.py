"""Follows the manual: saves each named block, and types each command."""

import re
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

from tests.studies import mobench

ROOT = Path(__file__).parents[1]
PAGE = (ROOT / "docs" / "extending.md").read_text(encoding="utf-8")


def test_the_tutorials_work_as_printed(tmp_path):
    for name, text in re.findall(r"```\w+\n# (\S+)\n(.*?)```", PAGE, re.DOTALL):
        (tmp_path / name).write_text(text)
    commands = re.findall(r"^\$ mobench (.*)$", PAGE, re.MULTILINE)
    assert len(commands) == 3
    for command in commands:
        done = mobench(tmp_path, *command.split())
        assert done.returncode == 0, done.stdout + done.stderr
    fronts = pd.read_csv(tmp_path / "results" / "mine" / "fronts.csv")
    assert set(fronts.algorithm) == {"Threshold", "VEGA", "NSGA-III"}
    assert fronts.f2.between(0, 1).all()


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_the_python_examples_work_as_printed(tmp_path, page):
    text = (ROOT / page).read_text(encoding="utf-8")
    (tmp_path / "example.py").write_text(re.search(r"```python\n(.*?)```", text, re.DOTALL)[1])
    subprocess.run([sys.executable, "example.py"], cwd=tmp_path, check=True)
    (runs,) = tmp_path.glob("results/*/runs.csv")
    assert set(pd.read_csv(runs).status) == {"ok"}
