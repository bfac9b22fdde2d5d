"""Workers stay from one round of tasks to the next, and no longer than their pool."""

from contextlib import closing
from dataclasses import replace

import pytest

from mobench import Study
from mobench.execution.pools import workers
from tests.studies import ZDT1, is_running, keys

ACTION = """
import os, time

def own_number(task, on_start):
    if task.seed == 1:
        os._exit(7)
    time.sleep(task.seed)
    return os.getpid()
"""


@pytest.fixture(autouse=True)
def _action(tmp_path, monkeypatch, real_workers):
    (tmp_path / "action.py").write_text(ACTION)
    monkeypatch.syspath_prepend(tmp_path)


def tasks(*seeds):
    """A seed of 1 ends the worker; any other is a number of seconds to wait."""
    task = Study(**keys(["random"], [ZDT1], runs=1))._design.slots[0].task
    return [replace(task, seed=seed, action="action:own_number") for seed in seeds]


def answers(pool, *seeds):
    found = dict(answer for batch in pool.run(tasks(*seeds)) for answer in batch)
    return [found[position] for position in range(len(seeds))]


def test_one_process_serves_every_round_of_one_task_and_ends_with_the_pool():
    with workers(4, None, print) as pool:
        assert answers(pool) == []
        (first,) = answers(pool, 0)
        assert [answers(pool, 0) for _ in range(3)] == [[first]] * 3
        assert is_running(first)
    assert not is_running(first)


def test_a_death_costs_one_task_and_no_later_round():
    with workers(1, None, print) as pool:
        first, death = answers(pool, 0, 1)
        assert death.error == "the worker died with exit code 7"
        assert answers(pool, 0)[0] not in (first, death)


def test_an_interrupted_round_ends_its_workers_and_leaves_no_answer_for_the_next():
    with workers(1, None, print) as pool:
        with pytest.raises(KeyboardInterrupt), closing(pool.run(tasks(0, 600))) as finished:  # noqa: PT012
            [(_, first)] = next(finished)
            raise KeyboardInterrupt
        assert not is_running(first)
        (second,) = answers(pool, 0)
        assert is_running(second)
