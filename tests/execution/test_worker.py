from dataclasses import replace

import pytest

from mobench import Study
from mobench.execution.worker import Worker
from tests.studies import ZDT1

PLUG_IN = "from mobench.algorithms import MOSA\n\n\nclass Mine(MOSA):\n    pass\n"


@pytest.fixture
def worker():
    made = Worker()
    yield made
    made.discard()


@pytest.fixture
def task(tmp_path):
    """Its plug-in is no longer on the disk, so only the sent source can run it."""
    (tmp_path / "mine.py").write_text(PLUG_IN)
    keys = {"problems": [ZDT1], "algorithms": [{"name": "mine.py:Mine"}]}
    study = Study(tmp_path, runs=1, budget={"evaluations": 50}, **keys)
    (tmp_path / "mine.py").unlink()
    return study._design.slots[0].task


def test_a_new_process_gets_the_code_that_its_forerunner_had(worker, task):
    first, second = worker.run(task), worker.run(task)
    worker.discard()
    third = worker.run(task)
    assert [first.error, second.error, third.error] == [None] * 3
    assert first.front.tolist() == second.front.tolist() == third.front.tolist()


def test_code_that_was_refused_is_refused_again(worker, task):
    other = replace(task, code=replace(task.code, expected={"mobench.errors": "another digest"}))
    for _ in range(2):
        assert "the worker has another mobench.errors" in worker.run(other).error


def test_a_module_of_the_same_name_and_text_from_another_file_gets_a_new_process(worker, task):
    sent = {
        name: replace(source, file=f"{source.file}2") for name, source in task.code.sent.items()
    }
    processes = []
    for code in (task.code, task.code, replace(task.code, sent=sent)):
        worker.run(replace(task, code=code))
        processes.append(worker._process)
    assert processes[0] is processes[1] is not processes[2]
