import subprocess
from dataclasses import replace

import pytest
from matplotlib.figure import Figure

from mobench.errors import InputError
from mobench.report.figures.notebook import figure
from mobench.results.frames import Results
from mobench.store.records import Checkpoint
from tests import forks
from tests.records import ladder, many_problems, problem, study

SHELL = """
import matplotlib
from IPython.core.interactiveshell import InteractiveShell
from mobench.report.figures.notebook import figure
from mobench.results.frames import Results
from tests.records import ladder, study

shell, before = InteractiveShell.instance(), dict(dict.items(matplotlib.rcParams))
made = figure(Results(study(ladder("AB", 2))), "fronts")
shown, _ = shell.display_formatter.format(made)
assert sorted(shown) == ["image/png", "text/plain"], sorted(shown)
assert dict(dict.items(matplotlib.rcParams)) == before
import matplotlib.pyplot
assert not matplotlib.pyplot.get_fignums()
"""


def traced(record):
    runs = (replace(r, checkpoints=(Checkpoint(10, 0.1, 2 * r.front),)) for r in record.runs)
    return Results(replace(record, runs=tuple(runs), evaluations=100))


@pytest.mark.parametrize(
    "kind", ["fronts", "convergence", "box", "boxplots", "attainment", "differences", "best"]
)
def test_a_figure_can_be_restyled(kind):
    record = study(ladder("AB", 3), problem("$\\bad{$"), indicators=("hypervolume", "spread"))
    made = figure(traced(record), kind)
    assert isinstance(made, Figure)
    assert made.axes[0].set_title("$f_1$").get_parse_math()
    made.draw_without_rendering()


def test_a_figure_is_saved_without_type_3_fonts(tmp_path):
    made = figure(traced(study(ladder("AB", 3), problem("$\\bad{$"))), "fronts")
    made.axes[0].set_title("$f_1$")
    made.savefig(tmp_path / "mine.pdf")
    assert b"/Type3" not in (tmp_path / "mine.pdf").read_bytes()


def test_a_figure_shows_itself_and_leaves_matplotlib_as_it_was():
    pytest.importorskip("IPython")
    subprocess.run([*forks.python(), "-c", SHELL], check=True)


def test_an_indicator_picks_the_panel_the_curve_or_the_ranks():
    results = traced(many_problems([ladder("ABC", 2)] * 2))
    (panel,) = figure(results, "box", "p2", "IGD+").axes
    assert panel.get_title().startswith("igd_plus")
    assert "hypervolume" in figure(results, "convergence", "p1", "hv").axes[0].get_ylabel()
    assert "epsilon" in figure(results, "critical_difference", indicator="epsilon").get_suptitle()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("front",), "did you mean 'fronts'.*convergence"),
        (("fronts",), "one of p1, p2"),
        (("fronts", "other"), "choose from p1, p2"),
        (("box", "p1", "zzz"), "choose from hypervolume"),
        (("fronts", "p1", "epsilon"), "leave `indicator` out"),
        (("convergence", "p1"), "no checkpoints; choose from fronts"),
        (("critical_difference",), "at least 3 algorithms"),
    ],
)
def test_a_figure_that_cannot_be_had_names_the_choices(arguments, message):
    with pytest.raises(InputError, match=message):
        figure(Results(many_problems([ladder("AB", 2)] * 2)), *arguments)
