"""`scored` and `front_size`: what is scored, what is stored, and what needs new runs."""

from dataclasses import replace

import numpy as np
import pytest

from mobench import InputError, Study, load
from mobench.results.scored import as_scored
from mobench.store.records import Extent, Survivors
from mobench.study.growth import Growth
from mobench.study.messages import Messages
from mobench.study.outputs import rebuild
from tests import records
from tests.store.test_store import restore
from tests.studies import ZDT1, keys, run, stored_runs, write_study

pytestmark = pytest.mark.usefixtures("csv_only")

NSGA2 = {"name": "nsga2", "params": {"pop_size": 12}}


def small(**changes):
    return keys(["mosa", NSGA2], [ZDT1], runs=1, budget={"evaluations": 1500}, **changes)


def by_algorithm(results):
    return {its.algorithm: its for its in as_scored(results.record).runs}


def assert_alike(one, other):
    for name, its in by_algorithm(one).items():
        theirs = by_algorithm(other)[name]
        assert (its.solutions, its.seed) == (theirs.solutions, theirs.seed)
        np.testing.assert_array_equal(its.front, theirs.front)
        for mark, same in zip(its.checkpoints, theirs.checkpoints, strict=True):
            np.testing.assert_array_equal(mark.front, same.front)


def test_the_store_answers_with_what_new_runs_would_give(tmp_path):
    whole = by_algorithm(run(tmp_path, small()))
    assert min(len(its.front) for its in whole.values()) > 12
    results = run(tmp_path, small(scored="population"))
    for name, its in by_algorithm(results).items():
        assert len(its.front) == len(its.solutions) == 12
        np.testing.assert_array_equal(its.checkpoints[-1].front, whole[name].front)
    assert any("mosa are thinned to at most 12" in note for note in as_scored(results.record).notes)
    for scored in ("archive", "population"):
        study = small(scored=scored, front_size=5)
        assert_alike(run(tmp_path, study), Study(**study).run(tmp_path / "thin", jobs=1))
    assert stored_runs(tmp_path / "out") == stored_runs(tmp_path / "thin") == 2


def test_only_runs_that_lost_points_are_made_again(tmp_path):
    out = tmp_path / "out"
    Study.from_file(write_study(tmp_path, small(front_size=12))).run(out, jobs=1)
    assert "2 stored, 0 to run" in Study(**small(front_size=6)).dry_run(out)
    assert Study(**small()).dry_run(out, keep=True).count("(stored with front_size = 12)") == 2
    said = Study(**small(scored="population", front_size=13)).dry_run(out)
    assert "1 stored" in said
    assert "mosa on zdt1" in said

    write_study(tmp_path, small(front_size=13))
    with pytest.raises(InputError, match=r"1 run of mosa \(stored with front_size = 12\)"):
        rebuild(out, Messages(quiet=True))
    assert load(out).record.front_size == 12
    with pytest.raises(InputError, match="no front_size"):
        as_scored(replace(load(out).record, front_size=None))
    assert {len(its.front) for its in run(tmp_path, small(front_size=13)).record.runs} == {13}


def test_a_released_store_lacks_populations_but_for_its_annealers(tmp_path):
    out = restore(tmp_path / "out", 1)
    before = (out / "study.sqlite").read_bytes()
    study = keys([{"name": "mosa", "params": {"chains": 3}}, "nsga2"], scored="population")
    for keep in (True, False):
        said = Study(**study).dry_run(out, keep=keep)
        assert "nsga2 on mill-12-a: 2 runs (stored without the last population)" in said
        assert ("mosa on" in said) != keep
    with pytest.raises(InputError, match="2 runs of nsga2"):
        as_scored(replace(load(out).record, scored="population"))
    assert (out / "study.sqlite").read_bytes() == before
    assert by_algorithm(run(tmp_path, study, keep=True))["nsga2"].population is not None


def mixed(**fields):
    rng = np.random.default_rng(1)
    names = ("small", "large", "walker", "exact", "theirs")
    fronts = {name: [records.sphere_front(rng, 50)] for name in names}
    study = records.study(fronts, baselines=("exact",), scored="population", **fields)
    *bred, walker, exact, theirs = study.runs
    bred = [
        replace(its, population=Survivors(its.front[:4], its.solutions[:4]), extent=Extent(size))
        for its, size in zip(bred, (10, 20), strict=True)
    ]
    theirs = replace(theirs, solutions=(), provenance={"imported": "theirs.csv"})
    return replace(study, runs=(*bred, walker, exact, theirs))


@pytest.mark.parametrize(
    ("front_size", "sizes"),
    [(None, [4, 4, 20, 20, 50]), (30, [4, 4, 20, 20, 30]), (3, [3, 3, 3, 3, 3])],
)
def test_what_has_no_population_gets_the_size_of_the_largest(front_size, sizes):
    scored = as_scored(mixed(front_size=front_size))
    assert [len(its.front) for its in scored.runs] == sizes
    assert as_scored(scored) is scored
    again = as_scored(replace(scored, scored="archive", front_size=None))
    assert [len(its.front) for its in again.runs] == [50] * 5


def test_without_any_population_whole_archives_are_scored_and_a_note_says_so():
    scored = as_scored(records.study(records.ladder("ab"), scored="population"))
    assert {len(its.front) for its in scored.runs} == {12}
    assert "whole archives are scored" in scored.notes[0]


def test_a_study_that_heads_for_gigabytes_says_so_once():
    (one,) = records.runs({"a": [np.zeros((10_000, 2))]})
    large = replace(one, solutions=("x" * 600,) * 10_000)
    growth = Growth(300)
    said = [growth.after(large) for _ in range(5)]
    assert [text is not None for text in said] == [False, True, False, False, False]
    assert "3.8 GB" in said[1]
    assert "front_size" in said[1]
    growth = Growth(300)
    assert not any(growth.after(one) for _ in range(300))
