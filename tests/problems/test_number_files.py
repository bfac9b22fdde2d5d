"""The readers of knapsack and flow shop files."""

import os
import random

import numpy as np
import pytest

from mobench import InputError
from mobench.modelling.formats import MOST_BYTES
from mobench.problems import FlowShop, Knapsack

ITEMS = "3 2\n6\n4 10 1\n3 5 5\n2 1 7\n"
TEXT = {Knapsack: ITEMS + "2\n11 8\n6 12\n", FlowShop: "2\n3\n77\n0\n9\n1 2 3\n1\n12\n4 5 6\n"}
CONTENT = {
    Knapsack: {"weights": [4, 3, 2], "profits": [[10, 1], [5, 5], [1, 7]], "capacity": 6},
    FlowShop: {"processing": [[1, 2, 3], [4, 5, 6]], "due": [9, 12]},
}
both = pytest.mark.parametrize("Problem", TEXT)


@pytest.fixture
def read(tmp_path):
    def read(Problem, text):
        (tmp_path / "small.txt").write_bytes(text if isinstance(text, bytes) else text.encode())
        return Problem.from_file(tmp_path / "small.txt")

    return read


@both
@pytest.mark.parametrize(
    "saved",
    [
        str,
        str.rstrip,
        lambda text: text.encode("utf-16"),
        lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
        lambda text: text.replace("\n", " \n\n  ").replace(" ", "\t"),
        lambda text: text.replace("\n", ".0\n"),
    ],
)
def test_a_file_is_read_however_it_was_saved(read, Problem, saved):
    problem = read(Problem, saved(TEXT[Problem]))
    assert {k: np.array(v).tolist() for k, v in problem.content().items()} == CONTENT[Problem]
    assert problem.name() == "small"


def test_a_knapsacks_front_is_optional(read):
    assert read(Knapsack, TEXT[Knapsack]).pareto_front().tolist() == [[-11, -8], [-6, -12]]
    assert read(Knapsack, ITEMS).pareto_front() is None
    assert read(Knapsack, ITEMS + "0\n").pareto_front() is None


@pytest.mark.parametrize(
    ("Problem", "old", "new", "message"),
    [
        (Knapsack, "3 2\n", "99999999999 2\n", "line 1: .* from 1 to 10,000"),
        (Knapsack, "3 2\n", "3 21\n", "line 1: 21 objectives, and the most is 20"),
        (Knapsack, "3 2\n", "2 2\n", "line 5: expected the size of the front"),
        (Knapsack, "3 2\n", "4 2\n", "line 6: expected the weight and profits of item 4 of 4"),
        (Knapsack, "3 5 5", "\n3 -5 5", "line 5: '-5' in the weight and profits of item 2"),
        (Knapsack, "3 5 5", "3 5.000 5", "line 4: '5.000'"),
        (Knapsack, "3 5 5", "3,5,5", "line 4: .* 3 numbers separated by spaces"),
        (Knapsack, "\n6\n", "\n9\n", "the front is not that of these items"),
        (Knapsack, "\n2\n", "\n1\n", "line 8: the file goes on after the front"),
        (Knapsack, "\n2\n", "\n999999\n", "ends before point 3 of 999999"),
        (FlowShop, "2\n3\n77", "2001\n3\n77", "line 1: .* from 1 to 2,000"),
        (FlowShop, "2\n3\n77", "2\n0\n77", "line 2: '0' in the number of machines"),
        (FlowShop, "2\n3\n77", "1\n3\n77", "line 7: the file goes on"),
        (FlowShop, "2\n3\n77", "3\n3\n77", "ends before the index of job 2"),
        (FlowShop, "\n1\n", "\n0\n", "line 7: expected the index 1, not 0"),
        (FlowShop, "4 5 6", "4 5", "line 9: expected the processing times of job 1 as 3 numbers"),
        (FlowShop, "4 5 6", "4 5 " + "9" * 5000, "line 9: '9{30}' in"),
    ],
    ids=lambda value: getattr(value, "__name__", None) or value[:20],
)
def test_an_error_names_the_file_and_the_place(read, Problem, old, new, message):
    with pytest.raises(InputError, match=rf"small\.txt: .*{message}"):
        read(Problem, TEXT[Problem].replace(old, new))


@both
def test_a_missing_huge_or_foreign_file_is_refused(read, tmp_path, Problem):
    with pytest.raises(InputError, match="line 1: expected the number"):
        read(Problem, TEXT[FlowShop if Problem is Knapsack else Knapsack])
    with pytest.raises(InputError, match=r"did you mean 'small\.txt'"):
        Problem.from_file(tmp_path / "smal.txt")
    os.truncate(tmp_path / "small.txt", MOST_BYTES + 1)
    with pytest.raises(InputError, match="at most 32 MiB"):
        Problem.from_file(tmp_path / "small.txt")


@both
def test_a_file_that_lacks_any_one_line_or_number_is_refused(read, Problem):
    lines, words = TEXT[Problem].splitlines(keepends=True), TEXT[Problem].split(" ")
    shorter = ["".join(lines[:i] + lines[i + 1 :]) for i in range(len(lines))]
    shorter += [" ".join(words[:i] + words[i + 1 :]) for i in range(len(words))]
    for text in shorter:
        with pytest.raises(InputError, match=r"small\.txt: "):
            read(Problem, text)


@both
def test_a_damaged_file_is_refused_or_gives_a_problem_that_works(read, Problem):
    pieces = [b"", b"0", b"7", b" ", b"\n", b"-", b".", b"e9", b"nan", b"\xff", b"\0", b"9" * 17]
    rng, messages, usable = random.Random(0), [], 0
    for _ in range(600):
        content = bytearray(TEXT[Problem].encode())
        for _ in range(rng.randint(1, 3)):
            start = rng.randrange(len(content) + 1)
            content[start : start + rng.choice([0, 0, 1, 4])] = rng.choice(pieces)
        try:
            problem = read(Problem, bytes(content))
        except InputError as error:
            messages.append(str(error))
            continue
        starts = problem.operators().sampling(problem, 2, random_state=np.random.default_rng(0))
        assert np.isfinite(problem.evaluate(starts.get("X"), return_values_of=["F"])).all()
        usable += 1
    assert all("small.txt: " in message and "\n" not in message for message in messages)
    assert min(usable, len(messages)) > 10
