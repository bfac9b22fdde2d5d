"""The shipped best-known fronts, checked in whole numbers with none of mobench's code."""

import csv
import itertools
import json
import tomllib

import pytest

from tests.scheduling import INSTANCES

BOOKS = sorted((INSTANCES / "generated").glob("*.json"))


def makespan_and_tardiness(book, schedule):
    sequences = [list(map(int, part.split())) for part in schedule.split("|")]
    assert len(sequences) == book["machines"]
    assert sorted(itertools.chain(*sequences)) == list(range(len(book["due"])))
    assert book["setup_before_release"]
    makespan = tardiness = 0
    for machine, jobs in enumerate(sequences):
        times, now, setups = book["processing"], 0, book["initial_setup"]
        times = times[machine] if isinstance(times[0], list) else times
        for job in jobs:
            family = book["family"][job]
            now = max(now + setups[family], book["release"][job]) + times[job]
            tardiness += max(0, now - book["due"][job])
            setups = book["setup"][family]
        makespan = max(makespan, now)
    return makespan, tardiness


@pytest.mark.parametrize("path", BOOKS, ids=lambda path: path.stem)
def test_each_schedule_has_its_rows_values_and_no_row_beats_another(path):
    book = json.loads(path.read_text())
    header, *rows = csv.reader(path.with_suffix(".best-known.csv").read_text().splitlines())
    assert header == ["makespan", "total_tardiness", "schedule"]
    points = [(int(makespan), int(tardiness)) for makespan, tardiness, _ in rows]
    assert points
    assert points == [makespan_and_tardiness(book, schedule) for *_, schedule in rows]
    for one, other in itertools.permutations(points, 2):
        assert one[0] > other[0] or one[1] > other[1]


def test_the_bundled_studies_take_them_as_reference_fronts():
    studies = [tomllib.loads(path.read_text()) for path in INSTANCES.parent.glob("*.toml")]
    problems = [problem for study in studies for problem in study["problems"]]
    fronts = [its.get("reference_front") for its in problems if "generated" in its.get("file", "")]
    assert len(BOOKS) == 10
    assert set(fronts) == {"instances/generated/{stem}.best-known.csv"}
