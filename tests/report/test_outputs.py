"""The files of a study's folder: their names, and the CSV among them."""

import io
import re
import subprocess
import sys
from dataclasses import replace
from itertools import islice

import pandas as pd
import pytest

from mobench.report import output_names, render_outputs
from mobench.results.frames import Results
from mobench.store.records import StudyRecord
from tests.records import AWKWARD_LABELS, ladder, problem, study


def csv_files(record):
    return dict(islice(render_outputs(Results(record)), 6))


def read(content):
    """Python's own `float` reads exactly; some versions of pandas are off in the last bit."""
    floats = ("f2", "value", "p_omnibus", "p_value", "p_adjusted", "a12", "mean_rank")
    floats += ("ci_low", "ci_high")
    return pd.read_csv(
        io.BytesIO(content), converters=dict.fromkeys(floats, float), dtype={"runs_needed": "Int64"}
    )


def names_for(labels):
    return output_names(StudyRecord("s", "", tuple(map(problem, labels)), ("A",), ()))


def test_an_ordinary_label_is_its_own_file_name():
    names = set(names_for(["Mill_24-a"]))
    assert names > {"runs.csv", "report.html", "tables.xlsx", "tables/Mill_24-a.tex"}
    assert names > {"figures/Mill_24-a-fronts.png", "figures/Mill_24-a-boxplots.pdf"}


def test_any_labels_give_safe_names_that_differ_in_more_than_case():
    labels = [*AWKWARD_LABELS, "zdt1", "ZDT1", "..", "", "nul.txt", "a b", "a-b", "x" * 301]
    names = names_for([*labels, "findings", "hypervolume", "study", "indicators"])
    assert len({name.lower() for name in names}) == len(names)
    assert "tables/CON.md" not in names
    folder = r"((tables|figures)/(study/|indicators/)?)?"
    for name in names:
        assert re.fullmatch(folder + r"\w[\w-]{0,90}\.[a-z]+", name, re.ASCII)


def test_naming_the_outputs_loads_no_heavy_library():
    script = (
        "import sys; from mobench.report import output_names;"
        "from mobench.store.records import StudyRecord;"
        "output_names(StudyRecord('s', '', (), (), ()));"
        "print({'pandas', 'matplotlib', 'scipy', 'moocore'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "set()"


@pytest.mark.parametrize("fronts", [{"A": [], "B": []}, {"A": ["boom"]}, {"A": [[]], "B": [[]]}])
def test_a_study_without_points_has_every_file_but_the_figures(fronts):
    record = study(fronts)
    expected = {name for name in output_names(record) if not name.startswith("figures/")}
    assert set(dict(render_outputs(Results(record)))) == expected


def test_every_number_survives_to_the_last_bit():
    record = study(ladder("AB", 4) | {"C": [[]] * 4})
    results, files = Results(record), csv_files(record)
    for name in ("metrics", "coverage", "tests", "ranks"):
        assert read(files[f"{name}.csv"]).equals(getattr(results, name))
    assert read(files["fronts.csv"]).f2.equals(results.fronts.f2)


def test_seeds_too_large_for_a_float_are_exact():
    record = study({"A": [[[1, 2]], "boom"]}, seed=2**64 - 1)
    record = replace(record, runs=(replace(record.runs[0], seed=3), record.runs[1]))
    assert read(csv_files(record)["runs.csv"]).seed.tolist() == [3, 2**64 - 1]


def test_labels_survive_the_round_trip():
    labels = [*AWKWARD_LABELS, 'a,"b"', "a\rb", " padded ", "'quoted'"]
    assert read(csv_files(study(ladder(labels, 1)))["runs.csv"]).algorithm.tolist() == labels


def test_text_that_starts_like_a_formula_gets_an_apostrophe_but_numbers_do_not():
    labels = ["=1+1", "+a", "-a", "@a", "\t=a", "'=1+1"]
    files = csv_files(study({label: [[[-1, 2]], "=boom"] for label in labels}, problem("=p")))
    runs = read(files["runs.csv"])
    assert runs.algorithm.unique().tolist() == [f"'{label}" for label in labels]
    assert (set(runs.problem), set(runs.error.dropna())) == ({"'=p"}, {"'=boom"})
    assert read(files["tests.csv"]).other.str.startswith("'").all()
    assert set(read(files["fronts.csv"]).f1) == {-1}
