"""Generated projects against CPython. `campaign.py` runs the same checks on many more."""

from collections import Counter

import pytest
from tests.trust.projects import trial
from tests.trust.projects.choices import Choices
from tests.trust.projects.trial import ProjectTrial

from decalf.lower.program import LoweredProgram
from decalf_analyzer.results import Note, Proof, Refutation, Witness
from decalf_analyzer.stack import on_big_stack


@pytest.mark.parametrize("first", range(0, 150, 50))
def test_no_verdict_is_wrong(first):
    tally = Counter()
    for seed in range(first, first + 50):
        one = ProjectTrial(seed)
        faults = on_big_stack(lambda one=one: one.faults)
        assert not faults, faults[0].report
        tally += one.tally
    # A grammar or an engine that did nothing would find no fault either.
    assert tally["projects whose act is done"] >= 40
    assert tally["projects: false claims"] >= 80
    assert tally["projects: witnesses replayed"] >= 20


@pytest.fixture
def faults_of(monkeypatch):
    """Of the project with these choices, in which all others are plain."""

    def faults_of(**chosen):
        def pick(self, name, options, plain_share=0):
            label = chosen.get(name, next(iter(options)))
            assert label in options
            return options[label] if isinstance(options, dict) else label

        monkeypatch.setattr(Choices, "pick", pick)
        return on_big_stack(
            lambda: {fault.kind for fault in ProjectTrial(0, is_strict=True).faults}
        )

    return faults_of


def proving_upper_bounds(monkeypatch, *assumptions):
    """A prover that proves any bound from above. An assumption is made at the claim's line."""
    real = trial.prove

    def prove(program, claim):
        notes = (Note(claim.span, text) for text in assumptions)
        return Proof(granted=tuple(notes)) if claim.kind == "at_most" else real(program, claim)

    monkeypatch.setattr(trial, "prove", prove)


WRONG = "a false claim is proved"


@pytest.mark.parametrize(
    ("assumptions", "effect", "is_excused"),
    [
        ([], "charges", False),
        (["`given` charges nothing"], "charges", True),
        (["`json.dumps` charges nothing"], "charges", False),
        (["`given` charges nothing"], "changes", False),
        (["`given` changes nothing"], "changes", True),
    ],
)
def test_only_a_broken_assumption_excuses(faults_of, monkeypatch, assumptions, effect, is_excused):
    proving_upper_bounds(monkeypatch, *assumptions)
    assert (WRONG not in faults_of(guest="a callback", effect=effect)) == is_excused


def test_no_assumption_excuses_missing_a_class_of_the_project(faults_of, monkeypatch):
    proving_upper_bounds(monkeypatch, "`given.load` charges nothing")
    assert "a class of the project is assumed away" in faults_of(guest="a method")


def test_a_planted_fault_in_the_prover_is_found(faults_of, monkeypatch):
    chosen = {"guest": "a method", "relation": "subclass", "home": "extra"}
    assert not faults_of(**chosen)
    monkeypatch.setattr(LoweredProgram, "subclasses", lambda self, name: [])
    assert WRONG in faults_of(**chosen)


def test_a_witness_that_breaks_nothing_is_found(faults_of, monkeypatch):
    assert not faults_of()
    invented = Refutation("costs 9", Witness("f([0, 0], 0)", 9, 2))
    monkeypatch.setattr(trial, "refute", lambda *_, **__: invented)
    assert faults_of() == {"a witness breaks nothing"}
