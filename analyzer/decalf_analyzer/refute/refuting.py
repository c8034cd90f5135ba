"""Chooses how to attack a claim, and says what was tried if it stands."""

from __future__ import annotations

from decalf.core.program import Claim, Program
from decalf_analyzer.refute.bench import bench_for
from decalf_analyzer.refute.growth.gauge import Gauge
from decalf_analyzer.refute.growth.survey import Survey
from decalf_analyzer.refute.judges.costs import CostJudge
from decalf_analyzer.refute.judges.judge import Judge, StatementFails
from decalf_analyzer.refute.judges.means import MeanJudge
from decalf_analyzer.refute.judges.postconditions import PostconditionJudge
from decalf_analyzer.refute.judges.programs import ProgramJudge
from decalf_analyzer.refute.search import Search
from decalf_analyzer.refute.sequences import refute_amortized
from decalf_analyzer.results import Hints, NoRefutation, Refutation

_JUDGES: dict[str, type[Judge]] = {
    "at_most": CostJudge,
    "at_least": CostJudge,
    "exactly": CostJudge,
    "expected": MeanJudge,
    "returns": ProgramJudge,
    "program": ProgramJudge,
    "ensures": PostconditionJudge,
}


def judge_of(program: Program, claim: Claim, *, imports: bool = True) -> Judge:
    bench = bench_for(program, claim, claim.count, imports=imports)
    return (Gauge if claim.asymptotic else _JUDGES[claim.kind])(bench, claim)


def refute(
    program: Program,
    claim: Claim,
    *,
    thorough: bool,
    hints: Hints = (),
    effort: int = 1,
) -> Refutation | NoRefutation:
    """Looks for a call that breaks `claim`, or for a family of calls that outgrows it.

    Unless `thorough`, only a few small inputs are tried. `effort` multiplies the limits on work.
    """
    if claim.kind == "amortized":
        return refute_amortized(program, claim, thorough=thorough, effort=effort)
    if not thorough:
        # To know what importing does, every imported file must be read. Most claims are true, and
        # are spared that.
        found = _attack(judge_of(program, claim, imports=False), False, hints, effort)
        if isinstance(found, NoRefutation) and found.statement_fails is None:
            return found
    return _attack(judge_of(program, claim), thorough, hints, effort)


def _attack(judge: Judge, thorough: bool, hints: Hints, effort: int) -> Refutation | NoRefutation:
    if parameter := judge.bench.space.without_values():
        return NoRefutation(
            f"no input was tried, since no value can be made for `{parameter.name}`"
        )
    if thorough:
        judge.bench.space.allow_earlier_calls()
        if judge.claim.kind == "at_most":
            judge.bench.space.allow_interrupts()
    try:
        if isinstance(judge, Gauge):
            survey = Survey(judge, effort)
            survey.quick()
            found = survey.thorough() if thorough else None
            tried = f"no growth past the bound on {survey.families_run} families of inputs"
            was_run = survey.families_run > 0
        else:
            search = Search(judge, effort)
            found = search.thorough(hints) if thorough else search.quick(hints)
            plural = "s" * (search.inputs_run != 1)
            tried = f"no counterexample among {search.inputs_run} input{plural}"
            was_run = search.inputs_run > 0
    except StatementFails as failure:
        return NoRefutation("the claim itself cannot be evaluated", statement_fails=str(failure))
    if not was_run:
        tried = "no allowed input could be tried"
    if stuck := judge.obstacle:
        where = f" on line {stuck.span.line}" if stuck.span else ""
        tried += f" (some runs could not be followed{where}: {stuck.reason})"
    return found or NoRefutation(tried)
