"""Other tools' files, clean and as people save them."""

import codecs

import moocore
import numpy as np
import pandas as pd
import pytest

from mobench import InputError
from mobench.report.csv_text import csv_text
from mobench.results.frames import Results
from mobench.study.comparison import Reading, comparison_record, description
from tests.published import approx, checks
from tests.records import ladder, many_problems

SETS = "1.5 20.25\n1300.75 3\n\n2.125 10.5\n"
LONG = "algorithm,run,cost,time\nA,1,1.5,20.25\nA,1,1300.75,3\nA,2,2.125,10.5\n"
FRONTS = {("A", 1): [[1.5, 20.25], [1300.75, 3]], ("A", 2): [[2.125, 10.5]]}
JMETAL = "Algorithm,Problem,IndicatorName,ExecutionId,IndicatorValue\n"
SAES = "Algorithm,Instance,MetricName,ExecutionId,MetricValue\n"
VALUES = "A,P,HV,0,0.75\nA,P,EP,0,0.125\nB,P,HV,0,0.5\nB,P,EP,0,0.25\n"

SAVED = {
    "clean": str.encode,
    "byte-order mark": lambda text: codecs.BOM_UTF8 + text.encode(),
    "UTF-16": lambda text: text.encode("utf-16"),
    "Windows": lambda text: text.replace("\n", "\r\n").encode(),
    "no last line end": lambda text: text.rstrip().encode(),
    "tabs": lambda text: text.translate(str.maketrans(", ", "\t\t")).encode(),
    "decimal commas": lambda text: text.translate(str.maketrans(",.", ";,")).encode(),
    "semicolons": lambda text: text.translate(str.maketrans(", .", ";;,")).encode(),
}


@pytest.fixture
def read(tmp_path):
    def read(files, paths=None, options=None, **reading):
        for name, content in files.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        named = [tmp_path / name for name in paths or files]
        return comparison_record("c", named, Reading(**reading), options or {})

    return read


def fronts(record):
    return {(run.algorithm, run.run): run.front.tolist() for run in record.runs}


def keys(record):
    return [(run.algorithm, run.problem, run.run) for run in record.runs]


@pytest.mark.parametrize("way", SAVED)
def test_every_format_reads_alike_however_it_was_saved(read, way):
    save = SAVED[way]
    assert fronts(read({"A.dat": save(SETS)})) == FRONTS
    assert fronts(read({"long.csv": save(LONG)})) == FRONTS
    funs = {"d/A/P/FUN.1.tsv": "1.5 20.25\n1300.75 3\n", "d/A/P/FUN2.csv": "2.125,10.5\n"}
    assert fronts(read({name: save(text) for name, text in funs.items()}, ["d"])) == FRONTS
    for header in (JMETAL, SAES):
        assert [run.reported for run in read({"s.csv": save(header + VALUES)}).runs] == [
            {"hypervolume": 0.75, "epsilon": 0.125},
            {"hypervolume": 0.5, "epsilon": 0.25},
        ]


def test_a_comment_parts_two_sets_as_a_blank_line_does(read):
    assert fronts(read({"A.dat": "# one\n" + SETS.replace("\n\n", "\n# two\n")})) == FRONTS


def test_a_jmetal_folder_names_algorithms_problems_and_runs_and_copies_are_no_runs(read):
    names = (
        "FUN.0.tsv",
        "FUN.10.tsv",
        "VAR.0.tsv",
        "TIME.0",
        "BEST_HV_FUN.tsv",
        "MEDIAN_EP_FUN.csv",
    )
    files = {f"d/{a}/{p}/{name}": "1 2 \n" for a in "AB" for p in "PQ" for name in names}
    expected = [(a, p, run) for a in "AB" for p in "PQ" for run in (0, 10)]
    for paths in (["d"], ["d/A", "d/B"], ["d/*/*"], ["d/*/*/*"]):
        assert keys(read(files, paths)) == expected


def test_folders_of_runs_that_are_named_one_by_one_are_algorithms(read):
    files = {"d/A/FUN0.csv": "1,2\n", "d/B/FUN0.csv": "2,1\n"}
    assert keys(read(files, ["d/A", "d/B"], problem="P")) == [("A", "P", 0), ("B", "P", 0)]
    assert "add --layout algorithm" in description(read(files, ["d"]))
    assert read(files, ["d"], layout="algorithm").algorithms == ("A", "B")


def test_a_layout_says_what_paths_name(read):
    files = {"P/A.dat": "1 2", "Q/A.dat": "1 2"}
    assert keys(read(files, layout="problem/algorithm")) == [("A", "P", 1), ("A", "Q", 1)]
    assert keys(read({"A/seed7.txt": "1 2"}, layout="algorithm/run")) == [("A", "problem", 7)]
    with pytest.raises(InputError, match=r"both have run 1 of A.*--layout"):
        read(files)


@pytest.mark.parametrize("choice", ["time", "2", "f2"])
def test_a_maximised_objective_turns_the_outcome_and_keeps_its_sign(read, choice):
    files = {"x.csv": "algorithm,cost,time\nA,1,5\nB,1,9\n"}
    assert Results(read(files)).coverage.value.tolist() == [1, 0]
    results = Results(read(files, maximise=[choice]))
    assert results.coverage.value.tolist() == [0, 1]
    assert results.fronts.f2.tolist() == [5, 9]


def test_columns_match_by_name_between_files(read):
    record = read({"A.csv": "cost,time\n1,2\n", "B.csv": "Time,Cost\n4,3\n"})
    assert fronts(record) == {("A", 1): [[1, 2]], ("B", 1): [[3, 4]]}


def test_objectives_picks_columns_even_one_named_like_an_indicator(read):
    files = {"A.csv": "note,coverage,x,cost\nok,1,0,4\nok,2,0,3\n"}
    assert fronts(read(files, objectives=["cost", "coverage"])) == {("A", 1): [[4, 1], [3, 2]]}


def test_dominated_points_are_dropped_and_names_that_nearly_match_are_pointed_out(read):
    _, dropped, spelling = read({"x.csv": "algorithm,f1,f2\nga,1,1\nga,2,2\nGA,1,1\n"}).notes
    assert dropped.startswith("1 of the 3 imported points")
    assert spelling.startswith("ga and GA are kept apart")


def test_a_reference_front_goes_to_the_problem_that_it_is_named_for(read, tmp_path):
    files = {"d/A/P/FUN0.csv": "1,2\n", "d/A/Q/FUN0.csv": "1,2\n", "r/Q.2D.csv": "0,1\n"}
    first, second = read(files, ["d"], reference_fronts=[tmp_path / "r"]).problems
    assert (first.reference, second.reference.tolist()) == (None, [[0, 1]])


def test_a_studys_own_fronts_and_metrics_give_its_tests_again(read):
    results = Results(many_problems([ladder(["=A", "<b>,"], 4)] * 2))
    for frame in (results.fronts, results.metrics):
        again = Results(read({"x.csv": csv_text(frame)}))
        pd.testing.assert_frame_equal(again.tests, results.tests)


def test_an_unknown_indicator_needs_a_direction_from_the_user_or_a_file(read):
    files = {"s.csv": SAES + VALUES.replace("EP", "R2")}
    with pytest.raises(InputError, match="--higher-is-better R2 or --lower-is-better R2"):
        read(files)
    assert read(files, options={"indicators": ["HV"]}).reported == {"hypervolume": True}
    lower = read(files, directions={"R2": False})
    higher = read(files | {"m.csv": "MetricName,Maximize\nR2,True\n"})
    for record, ranks in ((lower, [1, 2]), (higher, [2, 1])):
        assert Results(record).ranks.query("indicator == 'R2'").mean_rank.tolist() == ranks


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("A.dat", "1 2\n3 4\n\n5\n", "line 4 has 1 value, but others have 2"),
        ("A.dat", "# c\n1 2\n3 x\n", "line 3, column B is 'x'"),
        ("A.dat", "1 2\n3 nan\n", "line 2, column B is 'nan'"),
        ("A.dat", "1 2\n1_0 1\n", "line 2, column A"),
        ("A.dat", "1 2\n1.79e308 0\n", "marks an infeasible point"),
        ("A.dat", "", "empty"),
        ("FUN0.csv", "1,2\n3,4,5\n6,7\n", "line 2 has 3 values"),
        ("FUN0.csv", "#DIV/0!,2\n3,1\n", "line 1, column A is '#DIV/0!'"),
        ("BEST_HV_FUN.csv", "1,2\n", "copies, not runs"),
        ("x.csv", LONG + "A,2,3\n", r"line 5, column D \(time\) is empty"),
        ("x.csv", LONG + "A,2,3,4,5\n", "line 5 has 5 values for 4 headers"),
        ("x.csv", LONG + "A,2,inf,4\n", "line 5, column C"),
        ("x.csv", LONG + "A,1.5,3,4\n", "line 5 has '1.5' for the run"),
        ("x.csv", LONG + ",2,3,4\n", "line 5 names no algorithm"),
        ("x.csv", "variant,a,b\nx,1,2\ny,2,1\n", "'variant' has no numbers.*--objectives"),
        ("x.csv", JMETAL + VALUES + "B,P,EP,1,low\n", "line 6, column E"),
        ("x.csv", JMETAL + VALUES + "B,P,EP,0,1\n", "line 6 repeats a run's 'EP'"),
        ("x.csv", "Algorithm,IndicatorValue\nA,1\n", "no IndicatorName"),
    ],
)
def test_a_bad_file_is_refused_with_its_name_and_line(read, name, content, message):
    with pytest.raises(InputError, match=f"{name}.*{message}"):
        read({name: content})


@pytest.mark.parametrize(
    ("files", "reading", "message"),
    [
        ({"A.dat": "1 2", "B.dat": "1 2 3"}, {}, "B.dat: its points have 3 values"),
        ({"A.dat": "1 2", "s.csv": SAES + VALUES}, {}, "one kind at a time"),
        ({"A.csv": "a,b\n1,2", "B.csv": "a,c\n1,2"}, {}, "make the headers agree"),
        ({"x.csv": LONG}, {"maximise": ["tme"]}, "did you mean 'time'"),
        ({"s.csv": SAES + VALUES}, {"maximise": ["HV"]}, "see --higher-is-better"),
    ],
)
def test_files_and_options_that_do_not_fit_together_are_refused(read, files, reading, message):
    with pytest.raises(InputError, match=message):
        read(files, **reading)


def test_moocores_sets_read_as_moocore_reads_them(shared_data, read):
    for file in sorted((shared_data / "reference/moocore").glob("*.dat")):
        theirs = moocore.read_datasets(file)
        ours = read({}, [file]).runs
        assert len(ours) == theirs[-1, -1]
        for run in ours:
            points = theirs[theirs[:, -1] == run.run, :-1]
            assert np.array_equal(run.front, moocore.filter_dominated(points))


def test_moocores_long_table_gives_its_hypervolumes(shared_data, read):
    folder = shared_data / "reference/moocore"
    point = {"Makespan": 4461 + 1, "WeightedTardiness": 34541 + 1}
    record = read({}, [folder / "tpls50x20_1_MWT.csv"], {"reference_point": point})
    theirs = pd.read_csv(folder / "tpls50x20_1_MWT_indicators.csv")
    scores = Results(record).scores["tpls50x20_1_MWT"]
    volumes = scores.values["hypervolume"] * scores.scaling.unit.prod()
    ours = {(run.algorithm, run.run): v for run, v in zip(scores.runs, volumes, strict=True)}
    assert ours == pytest.approx(theirs.set_index(["algorithm", "run"]).hypervolume.to_dict())


@pytest.mark.parametrize("tool", ["jmetal", "saes"])
def test_real_summaries_give_the_medians_that_pandas_does(shared_data, read, tool):
    file = shared_data / "reference" / tool / "QualityIndicatorSummary.csv"
    theirs = pd.read_csv(file, header=0, names=["algorithm", "problem", "name", "run", "value"])
    summary = Results(read({}, [file])).summary.set_index(["indicator", "algorithm", "problem"])
    assert summary.runs.sum() == len(theirs)
    for name, ours in (("HV", "hypervolume"), ("EP", "epsilon"), ("IGD+", "igd_plus")):
        medians = theirs[theirs.name == name].groupby(["algorithm", "problem"]).value.median()
        assert summary["median"].sort_index()[ours].to_dict() == pytest.approx(medians.to_dict())


def test_jmetals_fronts_give_jmetals_share_of_the_hypervolume(shared_data, read):
    for check in checks(shared_data, "saes_fronts", "HV"):
        front, reference = (
            shared_data / "reference" / check[k] for k in ("file", "reference_file")
        )
        files, options = {"A/P/FUN0.csv": front.read_bytes()}, {"reference_point": 1}
        scores = Results(read(files, None, options, reference_fronts=[reference])).scores["P"]
        whole = moocore.hypervolume(scores.ratio_scaling.apply(scores.reference), ref=[1] * 3)
        assert scores.values["hypervolume_ratio"][0] * whole == approx(check)


def test_the_largest_float_in_a_summary_stands_for_infinity(read):
    (run,) = read({"s.csv": JMETAL + "A,P,EP,0,1.7976931348623157E308\n"}).runs
    assert run.reported == {"epsilon": np.inf}
