"""Holds the model of `re` against the real module."""

import pytest
from tests.models.agreeing import one_function_each

EXPRESSIONS = [
    "[m and m.span() for m in (re.match(p, s), re.search(p, s), re.fullmatch(p, s))]",
    "[(m.regs, m.lastindex, m.lastgroup, m.groups('-'), m.groupdict()) for m in re.finditer(p, s)]",
    "[(m[0], m.group(0, 0), m.start(), m.endpos) for m in re.compile(p).finditer(s, 1, 4)]",
    "(m := re.compile(p).search(s, -3, 99)) and (m.pos, m.endpos, m.string, m.re.pattern, m[1])",
    "re.findall(p, s, re.I), re.split(p, s), re.split(p, s, maxsplit=1)",
    "re.compile(p).findall(s, 1)",
    "re.sub(p, r'<\\g<0>>', s), re.subn(p, '', s, count=1), re.subn(p, '', s, count=-1)",
    "[re.subn(p, lambda m: m[0].upper() * 2 or None, s, count=n) for n in (0, 1, -1)]",
    "re.compile(re.compile(p, re.M | re.S)).flags, re.compile(p).groups",
    "re.findall(p.encode(), s.encode())",
    "re.match(p, s.encode())",
    "re.compile(re.compile(p), re.I)",
]
BOTH = one_function_each("import re", "p, s", [f"({one})" for one in EXPRESSIONS])


@pytest.mark.parametrize("at", range(len(EXPRESSIONS)))
def test_agrees(at):
    for pattern in (r"a*", r"|a", r"(?P<x>a)|(b)+?", r"\b(\w)\1?", r"(?=(a+))"):
        for text in ("a", "aab", "bA ab\n"):
            BOTH.assert_agree(f"f{at}", pattern, text)
