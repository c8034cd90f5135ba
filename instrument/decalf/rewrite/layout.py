"""Parses source so that it is safe to rewrite, and gives untouched lines back byte for byte."""

from __future__ import annotations

import difflib
import keyword
import re

import libcst as cst

_TOUCHES_KEYWORD = re.compile(rf"\b(?:{'|'.join(keyword.kwlist)}|match)[-+~(\[{{'\".]")

# For each kind of node, the whitespace between a keyword and the expression after it.
_AFTER_KEYWORD: dict[type[cst.CSTNode], tuple[str, ...]] = {
    cst.Assert: ("whitespace_after_assert",),
    cst.Await: ("whitespace_after_await",),
    cst.CompFor: ("whitespace_after_for", "whitespace_after_in"),
    cst.CompIf: ("whitespace_before_test",),
    cst.Del: ("whitespace_after_del",),
    cst.ExceptHandler: ("whitespace_after_except",),
    cst.For: ("whitespace_after_for", "whitespace_after_in"),
    cst.From: ("whitespace_after_from",),
    cst.If: ("whitespace_before_test",),
    cst.IfExp: ("whitespace_after_if", "whitespace_after_else"),
    cst.Match: ("whitespace_after_match",),
    cst.MatchCase: ("whitespace_after_if",),
    cst.Raise: ("whitespace_after_raise",),
    cst.Return: ("whitespace_after_return",),
    cst.While: ("whitespace_after_while",),
    cst.With: ("whitespace_after_with",),
    cst.Yield: ("whitespace_after_yield",),
    **dict.fromkeys(
        (cst.And, cst.Or, cst.Not, cst.In, cst.NotIn, cst.Is, cst.IsNot), ("whitespace_after",)
    ),
}
_OPTIONAL_OPERAND: dict[type[cst.CSTNode], str] = {
    cst.ExceptHandler: "type",
    cst.MatchCase: "guard",
    cst.Raise: "exc",
    cst.Return: "value",
    cst.Yield: "value",
}


def parse(source: str | bytes) -> cst.Module:
    """Parses, with a space after each keyword: a name put after `return` must not fuse with it."""
    module = cst.parse_module(source)
    text = source if isinstance(source, str) else source.decode(module.encoding)
    return module.visit(_KeywordSpacer()) if _TOUCHES_KEYWORD.search(text) else module


def render(rewritten: cst.Module, parsed: cst.Module, source: bytes) -> bytes:
    """The rewritten source. A line that only parsing changed is taken from the original."""
    if parsed.bytes == source:
        return rewritten.bytes
    original, before, after = (
        text.splitlines(keepends=True) for text in (source, parsed.bytes, rewritten.bytes)
    )
    if len(original) == len(before):
        matcher = difflib.SequenceMatcher(None, before, after)
        for start, new_start, size in matcher.get_matching_blocks():
            after[new_start : new_start + size] = original[start : start + size]
    return b"".join(after)


class _KeywordSpacer(cst.CSTTransformer):
    def on_leave(self, original_node: cst.CSTNodeT, updated_node: cst.CSTNodeT) -> cst.CSTNodeT:
        kind = type(updated_node)
        if kind in _OPTIONAL_OPERAND and getattr(updated_node, _OPTIONAL_OPERAND[kind]) is None:
            return updated_node
        spaces = {
            field: cst.SimpleWhitespace(" ")
            for field in _AFTER_KEYWORD.get(kind, ())
            if getattr(updated_node, field).empty
        }
        return updated_node.with_changes(**spaces) if spaces else updated_node
