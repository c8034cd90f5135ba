"""From one claim to its verdict."""

from __future__ import annotations

import os
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Literal

from decalf.core.terms import Span
from decalf_analyzer import annotation_help
from decalf_analyzer.faults import describe_fault
from decalf_analyzer.results import Hints, NoProof, NoRefutation, Proof, Refutation, Witness

if TYPE_CHECKING:
    from decalf.core.program import Claim, Program


@dataclass(frozen=True, slots=True)
class Verdict:
    """A claim, and what became of it."""

    span: Span
    function: str
    kind: str
    count: str
    # The statement as written.
    text: str
    verdict: Literal["proved", "refuted", "exceeded", "unknown"] = "unknown"
    message: str = ""
    details: tuple[str, ...] = ()
    # The line that carries the cost, or at which the proof stopped.
    cause: Span | None = None
    witness: Witness | None = None
    best_bound: str | None = None
    # What a proof took on trust, beyond the general limits.
    assumes: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class Decision:
    verdict: Verdict
    proof: Proof | None = None
    # An engine failed, so another run might say more.
    faulty: bool = False


def undecided(claim: Claim) -> Verdict:
    """The `unknown` that every claim starts from."""
    text = " ".join(claim.text.split())
    if claim.asymptotic and not text.startswith("O("):
        text = f"O({text})"
    return Verdict(claim.span, claim.entry.name, claim.kind, claim.count, text)


def decide(program: Program, claim: Claim, effort: int = 1) -> Decision:
    """Tries small inputs first, as most false claims fail on one; then a proof; then harder.

    A proof and a refutation each stand alone, so a fault in one engine does not stop the other.
    """
    start = undecided(claim)
    if claim.unsupported is not None:
        return Decision(replace(start, message=claim.unsupported))
    engines = _Engines(program, claim, effort)
    tested = engines.refute(thorough=False)
    if settled := _settled_by(tested, start):
        return Decision(settled)
    attempt = engines.prove()
    if isinstance(attempt, Proof):
        return Decision(_proved(start, attempt), attempt)
    tested = engines.refute(thorough=True, hints=attempt.hints)
    # The thorough search goes through small inputs in order, so its witness is the plainer one.
    if not isinstance(tested, Refutation):
        tested = engines.early or tested
    if settled := _settled_by(tested, replace(start, best_bound=attempt.best_bound)):
        return Decision(settled)
    assert isinstance(tested, NoRefutation)
    verdict = _unknown(start, attempt, tested)
    verdict = replace(verdict, details=(*verdict.details, *engines.help(attempt)))
    return Decision(verdict, faulty=engines.faulty)


@dataclass(slots=True)
class _Engines:
    """The refuter and the prover, imported late, with their faults turned into answers."""

    program: Program
    claim: Claim
    effort: int
    faulty: bool = False
    # What was found at the hints of a proof that failed.
    early: Refutation | None = None

    def refute(self, *, thorough: bool, hints: Hints = ()) -> Refutation | NoRefutation:
        try:
            from decalf_analyzer.refute import refute

            return refute(
                self.program, self.claim, thorough=thorough, hints=hints, effort=self.effort
            )
        except Exception as fault:
            self.faulty = True
            return NoRefutation(describe_fault(fault, "the refuter"))

    def prove(self) -> Proof | NoProof:
        try:
            from decalf_analyzer.prove.claims import prove

            fails_at = None if self.claim.asymptotic else self._fails_at
            return prove(self.program, self.claim, effort=self.effort, fails_at=fails_at)
        except Exception as fault:
            self.faulty = True
            return NoProof(describe_fault(fault, "the prover"))

    def help(self, failure: NoProof) -> list[str]:
        try:
            return annotation_help.help_for(self.program, self.claim, failure)
        except Exception as fault:
            self.faulty = True
            return [describe_fault(fault, "the search for annotations")]

    def _fails_at(self, hints: Hints) -> bool:
        if isinstance(found := self.refute(thorough=False, hints=hints), Refutation):
            self.early = found
        return self.early is not None


def _proved(start: Verdict, proof: Proof) -> Verdict:
    assumes = tuple(dict.fromkeys(note.text for note in proof.granted))
    message = f"holds, assuming {'; '.join(assumes)}" if assumes else "holds for every input"
    return replace(start, verdict="proved", message=message, assumes=assumes)


def _settled_by(tested: Refutation | NoRefutation, start: Verdict) -> Verdict | None:
    if isinstance(tested, Refutation):
        return replace(
            start,
            verdict="exceeded" if tested.exceeded else "refuted",
            message=tested.message,
            details=(*tested.details, *_proved_instead(start.best_bound)),
            cause=tested.span,
            witness=tested.witness,
        )
    if tested.statement_fails is not None:
        return replace(start, message=tested.statement_fails)
    return None


def _unknown(start: Verdict, attempt: NoProof, tested: NoRefutation) -> Verdict:
    details = [f"proved: {attempt.proved_part}"] if attempt.proved_part else []
    details += _proved_instead(attempt.best_bound)
    details += [f"not refuted: {tested.tried}"] if tested.tried else []
    return replace(
        start,
        message=with_line(attempt.reason, attempt.span, start.span),
        details=tuple(details),
        cause=attempt.span,
        best_bound=attempt.best_bound,
    )


def _proved_instead(best_bound: str | None) -> list[str]:
    return [f"best bound proved: {best_bound}"] if best_bound else []


def with_line(reason: str, cause: Span | None, home: Span) -> str:
    """Adds the line of `cause` to a reason, with its file's name if that is not `home`'s."""
    if cause is None:
        return reason
    if cause.path != home.path:
        return f"{reason} ({os.path.basename(cause.path)}, line {cause.line})"
    return f"{reason} (line {cause.line})"
