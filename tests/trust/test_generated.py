"""Generated programs against CPython. `campaign.py` runs the same checks on many more."""

from functools import cache

import pytest
from tests.trust.operations import Operation
from tests.trust.repeats import Repeats
from tests.trust.trial import Trial

from decalf_analyzer.absint.state import aliasing, heap
from decalf_analyzer.infer import ranking
from decalf_analyzer.infer.finding import Finding
from decalf_analyzer.infer.reading import Reading
from decalf_analyzer.stack import on_big_stack

EVALUATED, BOUNDED, MISSED = range(3, 43), range(3, 15), range(3, 10)
trial = cache(Trial)


def assert_no_fault(check):
    faults = on_big_stack(lambda: list(check()))
    assert not faults, faults[0]


def share(seeds, part, whole):
    return sum(trial(s).tally[part] for s in seeds) / sum(trial(s).tally[whole] for s in seeds)


def test_the_evaluator_agrees_with_cpython():
    for seed in EVALUATED:
        assert_no_fault(trial(seed).check_evaluator)
    assert share(EVALUATED, "runs that end", "runs") > 0.85


def test_no_inferred_bound_is_beaten():
    for seed in BOUNDED:
        assert_no_fault(trial(seed).check_bounds)
    assert share(BOUNDED, "programs bounded under marks", "programs under marks") > 0.6


@pytest.fixture
def no_search(monkeypatch):
    monkeypatch.setattr(Reading, "_search", lambda self, *_: Finding(None))


def test_no_calculated_bound_is_beaten(no_search):
    checked = [Repeats(seed) for seed in range(50)]
    for one in checked:
        assert_no_fault(one.check)
    assert sum(one.tally["repeats bounded"] for one in checked) >= 15


def test_a_planted_fault_in_a_ranking_is_found(no_search, monkeypatch):
    monkeypatch.setattr(ranking, "_starts_from", lambda repetition, form, least: True)
    faults = (fault for seed in range(200) for fault in Repeats(seed).check())
    assert on_big_stack(lambda: next(faults, None))


def test_no_near_miss_is_proved():
    for seed in MISSED:
        assert_no_fault(trial(seed).check_near_misses)
    assert sum(trial(seed).tally["near misses"] for seed in MISSED) >= 2 * len(MISSED)


def test_the_prover_allows_for_what_each_builtin_does():
    for seed in range(50):
        assert_no_fault(Operation(seed).check)


@pytest.mark.parametrize(
    ("module", "name", "unsound"),
    [(aliasing, "overlap", lambda m, left, right: False), (heap, "exposed", lambda m, changes: [])],
)
def test_a_planted_fault_is_found(module, name, unsound, monkeypatch):
    monkeypatch.setattr(module, name, unsound)
    faults = (fault for seed in (13, 19) for fault in Trial(seed).check_bounds())
    assert on_big_stack(lambda: next(faults, None))
