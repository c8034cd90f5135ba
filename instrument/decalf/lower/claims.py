"""The claims that `@bound` and `@ensures` make, and the entries that they are about."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, cast

from astroid import nodes

from decalf.core import walk
from decalf.core.program import Claim, ClaimKind, Entry, Problem
from decalf.core.terms import Function, Opaque
from decalf.decorators import CONTRACTS
from decalf.lower import contracts, functions
from decalf.lower.contracts import Malformed, Statement
from decalf.lower.library import CLAIM_DECORATORS, MEMBER_DECORATORS
from decalf.lower.names import Slot, Unresolved
from decalf.lower.parse import Node
from decalf.lower.source import Source, source_of
from decalf.lower.syntax import decorators_of, is_accessor, qualified_name

if TYPE_CHECKING:
    from decalf.lower.definitions import Definitions

_KEYWORDS = ("at_most", "at_least", "exactly", "expected", "returns", "program", "count")


def call_wrappers(definitions: Definitions, node: Node, decorators: list[Node]) -> list[Node]:
    """The decorators that wrap calls, without those that only say how a method is bound."""
    names = definitions.names
    found = names.wrappers(decorators)
    if not isinstance(node.parent.frame(), nodes.ClassDef):
        return found
    return [d for d in found if not is_accessor(d) and names.decorator(d) not in MEMBER_DECORATORS]


def entry_of(definitions: Definitions, node: Node, covered: list[Node]) -> Entry:
    """The entry for a `def` under the decorators `covered`, the innermost of those it has."""
    source, scope = source_of(node), node.parent.frame()
    site = source.site(node)
    entry = Entry(qualified_name(node), definitions.function(site))
    if isinstance(scope, nodes.ClassDef):
        entry.owner, entry.member_kind = source.site(scope), definitions.types.member_kind(node)
    if wrappers := call_wrappers(definitions, node, covered):
        meaning = definitions.names.in_scope(scope, node.name)
        is_whole = wrappers == call_wrappers(definitions, node, decorators_of(node))
        if is_whole and isinstance(meaning, Slot) and meaning.stable:
            # Recursive calls go through the name, and must meet the same cache as this call.
            entry.target = functions.computed(
                definitions, entry.name, node, [], lambda b: b.static(meaning, b.span(node))
            )
        else:
            entry.target = functions.of_decorators(definitions, node, wrappers, site)
    return entry


def claims_of(definitions: Definitions, node: Node) -> tuple[list[Claim], list[Problem]]:
    found = list(contracts.decorator_calls(definitions, node))
    if not found:
        return [], []
    function = definitions.function(source_of(node).site(node))
    claims: list[Claim] = []
    problems = list(definitions.problems.get(function, ()))
    decorators = decorators_of(node)
    entries: dict[int, Entry] = {}
    for written, name, call in found:
        if name == "amortized":
            problems.append(Problem(source_of(node).span(written), _misplaced(name)))
        if name not in ("bound", "ensures"):
            continue
        covered = definitions.names.wrappers(decorators[decorators.index(written) + 1 :])
        if len(covered) not in entries:
            entries[len(covered)] = entry_of(definitions, node, covered)
        entry, span = entries[len(covered)], source_of(node).decorator_span(written)
        try:
            contracts.check_names(definitions, call, node)
            for kind, count, stated in _statements(definitions, name, call, node, problems):
                claim = Claim(kind, count or "marks", entry, stated.function, stated.text, span)
                claim.asymptotic = stated.asymptotic
                claim.unsupported = _unsupported(definitions, claim, node, count)
                claims.append(claim)
        except Malformed as error:
            problems.append(error.problem)
    return claims, problems


def _statements(
    definitions: Definitions, name: str, call: Node, node: Node, problems: list[Problem]
) -> Iterator[tuple[ClaimKind, str | None, Statement]]:
    if name == "ensures":
        yield (
            "ensures",
            "marks",
            contracts.predicate(definitions, call, name, node, ("result", "after")),
        )
        return
    given = contracts.arguments_of(call, name, _KEYWORDS, 1)
    count = definitions.names.text(given.pop("count")) if "count" in given else "marks"
    given = {
        k: v for k, v in given.items() if not isinstance(v, nodes.Const) or v.value is not None
    }
    if not given:
        raise Malformed(
            call, "`@bound` states nothing: give it a bound, or a keyword such as `returns=`"
        )
    for kind, written in given.items():
        try:
            if kind in ("returns", "program"):
                stated = contracts.program(definitions, written)
            else:
                may_be = kind in ("at_most", "expected")
                stated = contracts.statement(definitions, written, node, may_be_asymptotic=may_be)
        except Malformed as error:
            problems.append(error.problem)
        else:
            yield cast(ClaimKind, kind), count, stated


def _unsupported(
    definitions: Definitions, claim: Claim, node: Node, count: str | None
) -> str | None:
    function = claim.entry.function
    if count is None:
        return "`count=` is not a constant string"
    if broken := definitions.problems.get(function):
        return broken[0].message
    if definitions.names.is_overload(node):
        return "the claim is on an `@overload` stub; put it on the implementation"
    parts = [function, claim.statement, claim.entry.target, *function.requires]
    parts += [*function.given.values(), *function.costs.values()]
    if "<locals>" in function.name:
        for term in (term for part in parts if part for term in _opaque_terms(part)):
            if term.needs_closure:
                return f"{term.reason}; put the claim on that function instead"
    return None


def _opaque_terms(function: Function) -> Iterator[Opaque]:
    for inner in walk.functions(function):
        yield from (t for t in walk.subterms(inner.body) if isinstance(t, Opaque))


def stray_claims(definitions: Definitions, source: Source) -> Iterator[Problem]:
    """Faulty comments, and claims that would go unchecked in silence."""
    names = definitions.names
    yield from source.problems
    yield from names.models.problems(source)
    used = set()
    spellings = {"amortized", "bound", "ensures"}
    for statement in source.all(nodes.ImportFrom):
        spellings |= {alias for name, alias in statement.names if name in spellings and alias}
    for node in source.definitions():
        for written in decorators_of(node):
            if (
                isinstance(node, nodes.FunctionDef)
                or names.decorator(written) == "decalf.amortized"
            ):
                used.add(names.constant(written))
            callee = written.func if isinstance(written, nodes.Call) else written
            if getattr(callee, "name", None) in CONTRACTS:
                if isinstance(meaning := names.of(callee), Unresolved):
                    yield Problem(source.span(written), meaning.reason)
                elif isinstance(meaning, Slot) and not meaning.stable and "decalf" in source.text:
                    yield Problem(
                        source.span(written),
                        f"`{callee.name}` is bound more than once in this module",
                    )
    for call in source.all(nodes.Call):
        spelled = getattr(call.func, "attrname", None) or getattr(call.func, "name", None)
        if (
            call not in used
            and spelled in spellings
            and (name := names.called(call)) in CLAIM_DECORATORS
        ):
            yield Problem(source.span(call), _misplaced(name.partition(".")[2]))


def _misplaced(name: str) -> str:
    place = "class" if name == "amortized" else "def"
    return f"`{name}` is checked only as a decorator on a `{place}`"
