import os
import signal
import time

import pytest

from decalf_analyzer.project import workers
from decalf_analyzer.project.workers import Lost, Pool


def work(task):
    if task == "crash":
        os.kill(os.getpid(), signal.SIGKILL)
    if task == "raise":
        raise ValueError("no")
    if task == "sleep":
        time.sleep(600)
    if task == "spin":
        sum(range(10**15))
    return os.getpid()


def results(tasks, size=2, seconds=60):
    pool = Pool(work, size, seconds)
    for task in tasks:
        pool.submit("topic", task)
    return dict(pool.results(lambda: None))


@pytest.mark.parametrize("size", [1, 2])
@pytest.mark.parametrize(
    ("bad", "words"),
    [("crash", "crashed (Killed"), ("raise", "ValueError: no"), ("spin", "time limit of 0.3 s")],
)
def test_a_bad_task_costs_itself_alone(bad, words, size):
    found = results(["a", bad, "b", "c"], size, seconds=0.3)
    assert words in found.pop(bad).reason
    assert [type(found[task]) for task in "abc"] == [int, int, int]


def test_a_worker_that_waits_for_ever_is_stopped():
    assert isinstance(results(["sleep"], seconds=0.02)["sleep"], Lost)


def test_one_topic_spreads_over_the_workers_and_none_is_left_behind():
    processes = set(results("abcdef").values())
    assert len(processes) == 2
    for process in processes:
        with pytest.raises(ProcessLookupError):
            os.kill(process, 0)


def test_a_worker_that_has_grown_is_replaced(monkeypatch):
    monkeypatch.setattr(workers, "RETIRE_AT_BYTES", 2**40)
    assert len(set(results("abc", size=1).values())) == 1
    monkeypatch.setattr(workers, "RETIRE_AT_BYTES", 0)
    assert len(set(results("abc", size=1).values())) == 3
