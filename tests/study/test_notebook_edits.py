"""A study of a notebook's own code, in a real Jupyter kernel."""

import pytest

from tests import forks
from tests.notebook import CELLS
from tests.studies import CSV_ONLY

nbclient = pytest.importorskip("nbclient")
nbformat = pytest.importorskip("nbformat")

# A cell, an edit to it, and how many of the four runs that can affect.
EDITS = [
    ("data", "3.0", "5.0", 4),
    ("helper", "0.8", "0.6", 4),
    ("problem", "miss(X)]", "miss(X) + 100]", 4),
    ("operator", "0.1", "0.3", 1),
    ("algorithm", "children = 5", "children = 7", 1),
    ("rule", "0.25", "-0.5", 1),
]
QUICK = """
def fronts(folder):
    results = study().run(folder, jobs=1, quiet=True)
    assert not any(results.runs.error), list(results.runs.error)
    return results.fronts
"""


def execute(folder, cells):
    book = nbformat.v4.new_notebook(cells=[*map(nbformat.v4.new_code_cell, cells)])
    nbclient.NotebookClient(book, timeout=900, resources={"metadata": {"path": folder}}).execute()
    return [output.text for cell in book.cells for output in cell.outputs if "text" in output]


def test_after_each_edit_a_folder_gives_what_a_fresh_one_gives(tmp_path):
    cells = dict(CELLS)
    steps = [*CELLS.values(), forks.preamble(), CSV_ONLY, QUICK, "before = fronts('out')"]
    for name, old, new, _ in EDITS:
        cells[name] = cells[name].replace(old, new)
        steps += [
            cells[name],
            "print(study().dry_run('out').splitlines()[0])",
            "after = fronts('out'); assert not after.equals(before); before = after",
        ]
    steps.append("assert after.equals(fronts('fresh')) and after.equals(load('out').fronts)")
    printed = execute(str(tmp_path), steps)
    assert printed == [f"4 runs: {4 - count} stored, {count} to run.\n" for *_, count in EDITS]

    reworded = [f"# {name}\n{text}" for name, text in cells.items()]
    printed = execute(str(tmp_path), [*reworded, "print(study().dry_run('out'))"])
    assert printed == ["4 runs: 4 stored, 0 to run.\n"]
