"""What a study leaves in the cells of a real Jupyter kernel."""

import pytest

from tests import forks

nbclient = pytest.importorskip("nbclient")
nbformat = pytest.importorskip("nbformat")

CELLS = {
    "start": """
import matplotlib
from mobench import Study, load
matplotlib.rcParams["font.size"] = 17
def settings():
    return {key: repr(value) for key, value in dict.items(matplotlib.rcParams)}
before = settings()
study = Study(runs=3, budget={"evaluations": 200}, problems=["pymoo.problems.multi.zdt.ZDT1"],
              algorithms=[{"name": "nsga2"}], indicators=["hypervolume"])
""",
    "run": "study.run('loud', jobs=1)",
    "unchanged": "assert settings() == before",
    "plot": "import matplotlib.pyplot as plt\nplt.plot([1, 2])\nbefore = settings()",
    "quiet": "results = study.run('quiet', jobs=1, quiet=True)",
    "still unchanged": "assert settings() == before and not plt.get_fignums()",
    "plot again": "lines = plt.plot([1, 2])",
    "load": "load('loud')",
    "stop": """
from mobench.study.messages import Messages
try:
    with Messages().progress(5000) as advance:
        for _ in range(4000):
            advance(1)
        raise KeyboardInterrupt
except KeyboardInterrupt:
    pass
""",
}


@pytest.fixture(scope="module")
def outputs(tmp_path_factory):
    cells = CELLS | {"start": CELLS["start"] + forks.preamble()}
    book = nbformat.v4.new_notebook(cells=[*map(nbformat.v4.new_code_cell, cells.values())])
    folder = {"metadata": {"path": str(tmp_path_factory.mktemp("notebook"))}}
    nbclient.NotebookClient(book, timeout=600, resources=folder, allow_errors=True).execute()
    return {name: cell.outputs for name, cell in zip(CELLS, book.cells, strict=True)}


def test_a_run_leaves_plain_prints_one_bar_and_its_results(outputs):
    kinds = [output.get("name", output.output_type) for output in outputs["run"]]
    assert [kind for kind in kinds if kind != "stdout"] == ["display_data", "execute_result"]
    bar = outputs["run"][kinds.index("display_data")].data
    assert bar["text/plain"].startswith("3/3 runs")
    assert '<progress value="3" max="3"' in bar["text/html"]
    printed = "".join(output.get("text", "") for output in outputs["run"])
    assert printed.endswith("Results are in loud\n")
    assert "\x1b" not in printed


def test_loaded_results_show_as_the_run_did(outputs):
    (shown,) = outputs["load"]
    assert shown.data == outputs["run"][-1].data
    assert "<table>" in shown.data["text/html"]
    assert "\x1b" not in shown.data["text/plain"]


def test_a_quiet_run_shows_nothing(outputs):
    assert outputs["quiet"] == []


def test_matplotlib_is_left_as_it_was(outputs):
    assert outputs["unchanged"] == outputs["still unchanged"] == []
    for cell in ("plot", "plot again"):
        assert ["image/png" in output.data for output in outputs[cell]] == [True]


def test_an_interrupted_bar_says_where_it_stopped(outputs):
    (bar,) = outputs["stop"]
    assert bar.data["text/plain"].startswith("4000/5000 runs")
    assert bar.data["text/plain"].endswith("stopped")
