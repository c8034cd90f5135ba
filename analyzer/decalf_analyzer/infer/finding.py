"""What one reading of a function comes to, in words."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field, replace

from decalf.core.terms import Span
from decalf_analyzer.absint.driver import Abstraction
from decalf_analyzer.absint.seams.options import Options
from decalf_analyzer.absint.seams.policy import STRICT
from decalf_analyzer.gaps import Treatment
from decalf_analyzer.infer import maxima, order, unknowns
from decalf_analyzer.infer.limits import assumption_behind, without_bounded
from decalf_analyzer.infer.policy.assumptions import CALLEE, PLAIN_CALLEE, leaps
from decalf_analyzer.infer.policy.summaries import Summary, frozen
from decalf_analyzer.logic import growth
from decalf_analyzer.logic.growth import Growth
from decalf_analyzer.logic.poly import Poly
from decalf_analyzer.logic.rewrite import atoms_in
from decalf_analyzer.results import Inferred, Proof
from decalf_analyzer.spelling import Speller

UNSHARED = "objects that are reached by different names are different"


@dataclass(frozen=True, slots=True)
class Finding:
    span: Span
    bound: str | None = None
    order: str | None = None
    assumes: tuple[str, ...] = ()
    reason: str | None = None
    growth: Growth = field(default_factory=Growth)
    proof: Proof | None = None
    summary: Summary | None = None
    # Whether it is worth trying again: with the assumptions of last resort, with summaries, with
    # each of these suppositions about its integers, and with no assumption.
    needs_assumption: bool = False
    ran_out: bool = False
    floors: tuple[tuple[int, bool], ...] = ()
    may_hold_strictly: bool = False
    # Whether it has no bound, for a reason that no search would overcome.
    hopeless: bool = False
    partial: str | None = None

    @property
    def inferred(self) -> Inferred:
        return Inferred(
            self.bound, self.order, self.assumes, self.reason, self.span, self.proof, self.partial
        )

    def or_better(self, other: Finding) -> Finding:
        if other.bound is not None and (self.bound is None or other.growth < self.growth):
            return other
        return replace(self, floors=other.floors) if other.floors else self


def written(
    abstraction: Abstraction,
    options: Options,
    size: Poly,
    span: Span,
    exact: Poly | None = None,
    supposed: Iterable[str] = (),
) -> Finding:
    """`size` is a bound that is evidently never negative, and `exact` a closer one."""
    out, speller = abstraction.out, Speller(abstraction.out, strict=True)
    bounded = {atom: words for atom in atoms_in([size]) if (words := assumption_behind(atom))}
    plain = order.with_magnitudes(without_bounded(size, list(bounded)))
    leading = order.order_of(plain)
    if named := unknowns.within(plain):
        return Finding(
            span,
            assumes=tuple(dict.fromkeys([*out.granted, *bounded.values(), *supposed])),
            reason=f"the cost depends on the {unknowns.name_of(named[0])}",
            partial=unknowns.spell(Speller(out, strict=True, plain=True), leading),
        )
    text = speller.poly(maxima.whole_numbers(plain) if exact is None else exact)
    about_sizes = [*bounded.values(), *speller.assumed, *out.floors.values(), *supposed]
    avoidable = out.avoidable if plain.degree else {*out.avoidable, *out.guessed.values()}
    leans = bool(about_sizes or leaps(out))
    shares = options.policy is not STRICT and (out.kept_apart or options.count != "steps")
    shortcuts = any(gap.kind.treatment is not Treatment.LIST for gap in out.gaps)
    strictly = not about_sizes and set(leaps(out)) <= avoidable and (shares or shortcuts)
    assumes = [*out.granted, *about_sizes]
    assumes += [UNSHARED] * (shares and (not leans or bool(size.degree)))
    return Finding(
        span,
        text,
        Speller(out, strict=True, plain=True).poly(leading),
        tuple(dict.fromkeys(assumes)),
        growth=growth.of(leading),
        summary=Summary(
            frozen(maxima.whole_numbers(size), out),
            abstraction.changes,
            CALLEE if leans or shares else PLAIN_CALLEE if assumes else None,
        ),
        may_hold_strictly=strictly,
    )
