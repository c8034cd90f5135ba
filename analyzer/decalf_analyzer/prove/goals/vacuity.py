"""A bound on a resource that nothing can charge is true of any code, and so checks nothing."""

from __future__ import annotations

from collections.abc import Iterator
from difflib import get_close_matches

from decalf.core import terms, walk
from decalf.core.program import Claim, Class, Program
from decalf.core.terms import Extern, Function, Global
from decalf_analyzer.absint.driver import Abstraction
from decalf_analyzer.logic.functions import pos
from decalf_analyzer.logic.poly import ZERO
from decalf_analyzer.results import NoProof

BUILT_IN = ("steps", "marks", "comparisons", "queries", "requests")
# The search for a resource of a similar name reads no more definitions than this.
MOST_DEFINITIONS = 200


def is_vacuous(claim: Claim, abstraction: Abstraction) -> bool:
    """Whether the claim allows some cost, though nothing in the code can charge any.

    A bound from below gains nothing from that, and a bound of 0 says just that. Under `program=`
    the abstraction has the charges of both programs. All code is subject to `steps`.
    """
    if abstraction.out.charges or claim.count == "steps":
        return False
    if claim.kind in ("at_most", "exactly", "expected", "amortized"):
        return claim.asymptotic or pos(abstraction.bound) != ZERO
    return claim.kind == "program"


def refusal(program: Program, claim: Claim) -> NoProof:
    """For a vacuous claim: says which resource may have been meant."""
    charged = list(_resources_named(program, claim.entry.function))
    known = [*charged, *program.priced_resources(), *BUILT_IN]
    others = [name for name in dict.fromkeys(known) if name != claim.count]
    meant = get_close_matches(claim.count, others, 1)
    if not meant and claim.count == "marks":
        meant = [name for name in others if name in charged]
    what = "marks" if claim.count == "marks" else f'"{claim.count}"'
    instead = "`returns=`" if claim.kind == "program" else "`@bound(0)`"
    instead = "bounds of 0" if claim.kind == "amortized" else instead
    return NoProof(
        f"the bound holds only because nothing here can charge {what}:"
        f' did you mean `count="{meant[0] if meant else "steps"}"`, or {instead}?',
        claim.entry.function.span,
        "0",
    )


def _resources_named(program: Program, root: Function) -> Iterator[str]:
    """The resources that a function charges, or that the code which it names does."""
    seen: list[Function | Global] = [root]
    for at in range(MOST_DEFINITIONS):
        if at == len(seen):
            return
        found = seen[at]
        definition = program.definition(found) if isinstance(found, Global) else found
        named: list[Function | Global] = []
        if isinstance(definition, Class):
            named += (member.value for member in definition.members.values())
        elif isinstance(definition, Function):
            yield from definition.costs
            inside = walk.subterms(definition.body)
            yield from (term.resource for term in inside if isinstance(term, terms.Charge))
            for value in walk.values(definition.body):
                if isinstance(value, Extern):
                    yield from program.listed_costs(value.name)
                elif isinstance(value, Global | terms.Thunk):
                    named.append(value if isinstance(value, Global) else value.function)
        seen += [one for one in dict.fromkeys(named) if one not in seen]
