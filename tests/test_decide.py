"""The order of the steps, with scripted engines."""

import importlib

import pytest
from tests.sandbox import TRUE_CLAIM
from tests.support import lower

from decalf.core.terms import Span
from decalf_analyzer.decide import decide
from decalf_analyzer.results import NoProof, NoRefutation, Proof, Refutation, Witness
from decalf_analyzer.stack import on_big_stack

NOTHING = NoRefutation("40 calls")
BROKEN = Refutation("costs 1", Witness("walk([0])", 1, 0))


@pytest.fixture
def run(monkeypatch):
    """Decides a claim while the engines give these answers. Also gives the calls made."""

    def run(*answers, unsupported=None):
        calls, script = [], iter(answers)

        def engine(program, claim, **options):
            calls.append(options)
            if isinstance(answer := next(script), Exception):
                raise answer
            return answer

        for name, module in (("prove", "prove.claims"), ("refute", "refute")):
            monkeypatch.setattr(importlib.import_module(f"decalf_analyzer.{module}"), name, engine)
        program, module = lower(TRUE_CLAIM)
        module.claims[0].unsupported = unsupported
        return decide(program, module.claims[0], effort=3), calls

    return run


def test_an_unsupported_claim_reaches_no_engine(run):
    decision, calls = run(unsupported="the bound is computed")
    assert (decision.verdict.verdict, decision.verdict.message) == (
        "unknown",
        "the bound is computed",
    )
    assert not calls


def test_a_quick_refutation_saves_the_search(run):
    decision, calls = run(BROKEN)
    assert (decision.verdict.verdict, decision.verdict.witness) == ("refuted", BROKEN.witness)
    assert calls == [{"thorough": False, "hints": (), "effort": 3}]


def test_a_bound_that_raises_is_unknown(run):
    decision, calls = run(NoRefutation("", statement_fails="raises on walk([])"))
    assert (decision.verdict.verdict, decision.verdict.message) == ("unknown", "raises on walk([])")
    assert len(calls) == 1


def test_a_failed_proof_guides_the_thorough_pass(run):
    hints = ({"len(xs)": 22},)
    grows = Refutation("grows", BROKEN.witness, exceeded=True)
    decision, calls = run(NOTHING, NoProof("no potential", hints=hints), grows)
    assert decision.verdict.verdict == "exceeded"
    assert calls[-1] == {"thorough": True, "hints": hints, "effort": 3}


@pytest.mark.parametrize(("factor", "passes"), [(10, 1), (1000, 2)])
def test_the_prover_stops_once_its_hint_breaks_the_claim(monkeypatch, factor, passes):
    program, module = lower(f"""
        from decalf import bound, counted

        @bound(lambda xs: {factor} * len(xs))
        def pairs(xs: list[int]):
            for i in range(len(xs)):
                for j in range(i):
                    counted(xs[i] < xs[j])
        """)
    claims = importlib.import_module("decalf_analyzer.prove.claims")
    translations, translate = [], claims.translate
    monkeypatch.setattr(claims, "translate", lambda *a: translations.append(a) or translate(*a))
    verdict = decide(program, module.claims[0]).verdict
    assert verdict.verdict != "proved"
    assert "len(xs)" in verdict.best_bound
    assert len(translations) == passes


def test_unknown_says_all_that_is_known(run):
    failure = NoProof("no potential", Span("/p/other.py", 9, 1), "2 * len(xs)", (), "the cost")
    verdict = run(NOTHING, failure, NOTHING)[0].verdict
    assert verdict.message == "no potential (other.py, line 9)"
    assert verdict.details == (
        "proved: the cost",
        "best bound proved: 2 * len(xs)",
        "not refuted: 40 calls",
    )


@pytest.mark.parametrize("debug", ["", "1"])
def test_a_fault_is_unknown_with_a_traceback_only_on_request(run, capsys, monkeypatch, debug):
    monkeypatch.setenv("DECALF_DEBUG", debug)
    decision, _ = run(NOTHING, KeyError("x"), NOTHING)
    assert (decision.verdict.verdict, decision.faulty) == ("unknown", True)
    assert "internal error in the prover (KeyError: 'x')" in decision.verdict.message
    assert ("Traceback" in capsys.readouterr().err) == bool(debug)


def test_a_fault_in_the_refuter_does_not_stop_a_proof(run):
    assert run(ValueError(), Proof())[0].verdict.verdict == "proved"


def test_the_big_stack_takes_deep_recursion_and_passes_on_errors():
    def depth(n):
        return n and 1 + depth(n - 1)

    assert on_big_stack(lambda: depth(15_000)) == 15_000
    with pytest.raises(RecursionError):
        on_big_stack(lambda: depth(-1))
