"""`match`. Each pattern is a run of tests, any of which exits to the next case."""

from __future__ import annotations

from collections.abc import Collection

from astroid import nodes

from decalf.core.terms import Extern, Global, Lit, Span, Value
from decalf.lower import assignments, exceptions, expressions, statements
from decalf.lower.body import Body
from decalf.lower.builder import Target
from decalf.lower.library import MATCHING_THEMSELVES
from decalf.lower.parse import Node

# What a pattern binds once all of it has matched: each name's node and value.
Captures = dict[str, tuple[Node, Value]]


def match_statement(b: Body, node: Node) -> None:
    subject = expressions.value(b, node.subject)

    def attempt(case: Node, done: Target) -> None:
        span = b.span(case.pattern)

        def run(fail: Target) -> None:
            for name, (binder, value) in _Matcher(b, fail).match(case.pattern, subject).items():
                b.store(binder, name, value)
            if case.guard is not None:
                b.jump_unless(expressions.condition(b, case.guard), fail, span)
            statements.suite(b, case.body)
            b.jump(done, span)

        b.block("case", b.scopes.assigned(case), run, span)

    def whole(done: Target) -> None:
        for case in node.cases:
            if b.end is None:
                attempt(case, done)

    b.block("match", b.scopes.assigned(node), whole, b.span(node))


class _Matcher:
    def __init__(self, b: Body, fail: Target) -> None:
        self.b, self.fail = b, fail
        self.captures: Captures = {}

    def match(self, pattern: Node, subject: Value) -> Captures:
        b, span = self.b, self.b.span(pattern)
        match pattern:
            case nodes.MatchValue():
                self._need(b.op("eq", span, subject, expressions.value(b, pattern.value)), span)
            case nodes.MatchSingleton():
                self._need(b.check("is", span, subject, Lit(pattern.value)), span)
            case nodes.MatchAs() | nodes.MatchStar():
                if getattr(pattern, "pattern", None) is not None:
                    self.match(pattern.pattern, subject)
                self._capture(pattern.name, subject)
            case nodes.MatchOr():
                self._alternatives(pattern.patterns, subject, span)
            case nodes.MatchSequence():
                self._sequence(pattern.patterns, subject, span)
            case nodes.MatchMapping():
                self._mapping(pattern, subject, span)
            case _:
                self._instance(pattern, subject, span)
        return self.captures

    def _need(self, test: Value, span: Span) -> None:
        self.b.jump_unless(self.b.truth(test, span), self.fail, span)

    def _capture(self, binder: Node | None, value: Value) -> None:
        if binder is not None:
            self.captures[binder.name] = (binder, value)

    def _alternatives(self, options: list[Node], subject: Value, span: Span) -> None:
        b = self.b
        binders = list(options[0].nodes_of_class(nodes.AssignName))

        def bound(option: Node, fail: Target) -> list[Value]:
            found = _Matcher(b, fail).match(option, subject)
            if found.keys() != {binder.name for binder in binders}:
                return [b.opaque("the alternatives bind different names", span) for _ in binders]
            return [found[binder.name][1] for binder in binders]

        def attempt(option: Node, matched: Target) -> None:
            b.block("or", [], lambda fail: b.jump(matched, span, *bound(option, fail)), span)

        def whole(matched: Target) -> list[Value]:
            for option in options[:-1]:
                attempt(option, matched)
            return bound(options[-1], self.fail)

        for binder, value in zip(binders, b.block("matched", [], whole, span), strict=False):
            self._capture(binder, value)

    def _sequence(self, items: list[Node], subject: Value, span: Span) -> None:
        b = self.b
        star = next((at for at, one in enumerate(items) if isinstance(one, nodes.MatchStar)), None)
        self._need(b.check("is_sequence", span, subject), span)
        if star is None:
            self._need(b.op("eq", span, b.call("len", span, subject), Lit(len(items))), span)
        elif items[1:]:
            self._need(b.op("ge", span, b.call("len", span, subject), Lit(len(items) - 1)), span)
        if star is not None and items[star].name is None:
            # With `*_` the items are fetched by index, and the middle is not copied.
            for at, item in enumerate(items):
                if at != star:
                    index = Lit(at if at < star else at - len(items))
                    self.match(item, b.op("getitem", span, subject, index))
        elif items:
            parts = assignments.unpack(b, subject, len(items), star, span)
            for item, part in zip(items, parts, strict=True):
                self.match(item, part)

    def _mapping(self, pattern: Node, subject: Value, span: Span) -> None:
        b = self.b
        self._need(b.check("is_mapping", span, subject), span)
        keys, found = expressions.values(b, pattern.keys), []
        for key in keys:
            self._need(b.check("contains", span, subject, key), span)
            found.append(b.op("getitem", span, subject, key))
        for item, value in zip(pattern.patterns, found, strict=True):
            self.match(item, value)
        if pattern.rest is not None:
            rest = b.call("dict", span, subject)
            for key in keys:
                b.op("delitem", span, rest, key)
            self._capture(pattern.rest, rest)

    def _instance(self, pattern: Node, subject: Value, span: Span) -> None:
        b = self.b
        cls = expressions.value(b, pattern.cls)
        self._need(b.check("isinstance", span, subject, cls), span)
        fields: Collection[str] = ()
        positional: tuple[str, ...] = ()
        if isinstance(cls, Global) and not isinstance(b.names.node(cls), nodes.FunctionDef):
            layout = b.definitions.layout(cls)
            fields, positional = layout.cls.fields, layout.match_arguments
        parts: list[Value]
        if (
            isinstance(cls, Extern)
            and cls.name in MATCHING_THEMSELVES
            and len(pattern.patterns) == 1
        ):
            parts, names = [subject], pattern.kwd_attrs
        elif len(pattern.patterns) <= len(positional):
            parts, names = [], [*positional[: len(pattern.patterns)], *pattern.kwd_attrs]
        else:
            reason = "the `__match_args__` of this class are not known, or too few"
            parts, names = [b.opaque(reason, span)] * len(pattern.patterns), pattern.kwd_attrs
        parts += [self._attribute(subject, name, name in fields, span) for name in names]
        for item, part in zip([*pattern.patterns, *pattern.kwd_patterns], parts, strict=True):
            self.match(item, part)

    def _attribute(self, subject: Value, name: str, is_field: bool, span: Span) -> Value:
        b = self.b

        def fetch() -> list[Value]:
            return [b.op("getattr", span, subject, detail=name)]

        def missing(error: Value) -> None:
            absent = Extern("builtins.AttributeError")
            exceptions.catching(b, error, absent, lambda: b.jump(self.fail, span), span)

        return (fetch() if is_field else exceptions.guarded(b, fetch, [], missing, span))[0]
