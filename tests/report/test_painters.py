import pytest

from mobench.report.figures import painters
from mobench.report.figures.gallery import problem_exhibits
from mobench.results.frames import Results
from tests.records import ladder, many_problems
from tests.studies import wait_for


@pytest.fixture(autouse=True)
def one_other_process(monkeypatch):
    monkeypatch.setattr(painters, "_PROBLEMS_A_PROCESS", 1)
    monkeypatch.setattr(painters, "_cores", lambda: 2)


@pytest.fixture(scope="module")
def results():
    return Results(many_problems([ladder("A", 1), ladder("A", 2)], indicators=("epsilon",)))


@pytest.fixture(scope="module")
def expected(results):
    return [list(problem_exhibits(results.record, its)) for its in results.scores.values()]


def test_another_process_draws_the_same_bytes(results, expected, monkeypatch):
    begun, taken = [], painters._taken_from
    monkeypatch.setattr(painters, "_taken_from", lambda q: (begun.append(s) or s for s in taken(q)))
    monkeypatch.setattr(painters, "problem_exhibits", None)
    with painters.painting(results.record, list(results.scores.values())) as finish:
        wait_for(lambda: len(begun) == 2)
        assert finish() == expected


def test_what_a_dead_process_leaves_is_drawn_here(results, expected, monkeypatch):
    monkeypatch.setattr(painters, "_PROGRAM", "raise SystemExit(1)")
    with painters.painting(results.record, list(results.scores.values())) as finish:
        assert finish() == expected
