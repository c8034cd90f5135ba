import os
import signal
import time

import pytest

from decalf_analyzer.project import workers
from decalf_analyzer.project.workers import Lost, Pool

HOARD = []


def work(task):
    if task == "crash":
        os.kill(os.getpid(), signal.SIGKILL)
    if task == "raise":
        raise ValueError("no")
    if task == "sleep":
        time.sleep(600)
    if task == "spin":
        sum(range(10**15))
    if task.startswith("grow"):
        HOARD.append(b"x" * (workers.LEAST_GROWTH_BYTES + 2**25))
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


@pytest.mark.parametrize(
    ("limit", "tasks", "processes"),
    [(2**40, ["grow", "grow more"], 1), (0, ["grow", "grow more"], 2), (0, ["a", "b"], 1)],
)
def test_a_worker_is_replaced_if_it_is_large_by_its_own_growth(
    monkeypatch, limit, tasks, processes
):
    monkeypatch.setattr(workers, "RETIRE_AT_BYTES", limit)
    assert len(set(results(tasks, size=1).values())) == processes
