"""Holds the counting matcher against `re`, and the orders against the counting matcher."""

import re
from itertools import product
from random import Random

import pytest

from decalf.primitives.matching.automaton import Budget
from decalf.primitives.matching.backtracking import Matcher
from decalf.primitives.matching.orders import order_of
from decalf.primitives.matching.slowness import is_explosive, slow_text, steps
from decalf.primitives.matching.syntax import Unsupported, parse

MODES = ("match", "fullmatch", "search", "scan")
# The degree in each mode. None is exponential.
ORDERS = {
    r"abc": (0, 0, 1, 1),
    r"\d+": (1, 1, 1, 1),
    r"\w+@": (1, 1, 2, 2),
    r"\b\w+@": (1, 1, 1, 1),
    r"^\w+@": (1, 1, 1, 1),
    r"(?m)^\s+;": (1, 1, 2, 2),
    r" +;": (1, 1, 2, 2),
    r"(?<! ) +;": (1, 1, 1, 1),
    r" ++;": (1, 1, 2, 2),
    r" +$": (1, 1, 2, 2),
    r"<[^>]+>": (1, 1, 2, 2),
    r"<[^<>]+>": (1, 1, 1, 1),
    r"\w+(\s+\w+)*": (1, 1, 1, 1),
    r"a.*b|a": (1, 1, 1, 2),
    r".*=.*": (1, 2, 2, 2),
    r".*a.*b": (2, 2, 3, 3),
    r"^a*a*a*b": (3, 3, 3, 3),
    r"(a+)+b": (None, None, None, None),
    r"(a+)+": (1, None, 1, 1),
    r"(\w|\d)+;": (1, 1, 2, 2),
    r"(\w|\d\d)+;": (None, None, None, None),
    r"(a|)*b": (1, 1, 2, 2),
    r"(?:a(?:|))*b": (None, None, None, None),
    r"(?:a+A)+;": (1, 1, 2, 2),
    r"(?i)(?:a+A)+;": (None, None, None, None),
    r"(?i)(?:k+\u212a)+;": (None, None, None, None),
    r"(?:\d+[^\x00-\x7f])+;": (None, None, None, None),
    r"(?a)(?:\d+[^\x00-\x7f])+;": (1, 1, 2, 2),
    r"(?:(?=a*;)a)*;;": (2, 2, 3, 3),
    r"(?=.*\d)(?=.*a).{8,}": (1, 1, 2, 2),
    r"(['\"]).*?\1": (1, 1, 2, 2),
    r"a{1,40}b": (0, 0, 1, 1),
}


def random_pattern(random, depth=3):
    def part():
        return random_pattern(random, depth - 1)

    kind = random.randrange(12) if depth else 0
    if kind < 2:
        return random.choice([*"aaabb. ", "[ab]", "[^a]", r"\w", r"\b", "^", "$", "", "(?<!a)"])
    if kind < 5:
        return part() + part()
    if kind < 7:
        return f"({part()}|{part()})"
    if kind < 11:
        how = random.choice(["*", "*", "+", "+", "?", "*?", "+?", "{2}", "{0,2}", "{2,}"])
        return f"(?:{part()}){how}"
    return f"(?{random.choice('=!>')}{part()})"


def random_patterns(count, seed=0):
    random = Random(seed)
    return [random_pattern(random) + random_pattern(random, 2) for _ in range(count)]


@pytest.mark.parametrize("pattern", ORDERS)
def test_order(pattern):
    syntax = parse(pattern, 0)
    assert tuple(order_of(syntax, mode).degree for mode in MODES) == ORDERS[pattern]


@pytest.mark.parametrize(
    "pattern", [one for one in ORDERS if "\\1" not in one and "(?=a" not in one]
)
def test_the_slow_text_is_as_slow_as_the_order_says(pattern):
    syntax = parse(pattern, 0)
    for mode, degree in zip(MODES, ORDERS[pattern], strict=True):
        if degree is None:
            assert is_explosive(syntax, mode)
        elif degree > 1:
            text = slow_text(syntax, mode)
            small, large = (
                steps(syntax, mode, text.at(n), 10**7) for n in (60 // degree, 120 // degree)
            )
            assert large / small > 1.1 * 2 ** (degree - 1), (mode, str(text))


@pytest.mark.parametrize(
    ("pattern", "flags"),
    [(r"(\w+) \1", 0), (r"a{5000}", 0), (rb"\w", re.LOCALE), (r"(", 0), (r"(?<=a(?=b+c))", 0)],
)
def test_what_cannot_be_analysed_has_no_order(pattern, flags):
    with pytest.raises(Unsupported):
        order_of(parse(pattern, flags), "search")


def test_the_counting_matcher_and_the_captures_agree_with_cpython():
    random = Random(1)
    for pattern in random_patterns(150):
        syntax = parse(pattern, 0)
        for _ in range(6):
            text = "".join(random.choices("aaabb \n", k=random.randint(1, 6)))
            matcher, real = Matcher(syntax, text, int), syntax.compiled
            assert list(matcher.scan()) == [one.span() for one in real.finditer(text)], pattern
            for mode in MODES[:3]:
                found = getattr(real, mode)(text, 1)
                assert matcher.find(mode, 1) == (found and found.span()), (pattern, mode, text)
            for found in real.finditer(text):
                for (start, end), capture in zip(found.regs, syntax.captures, strict=True):
                    assert start >= 0 or not capture.is_always_set, (pattern, text)
                    if start >= 0:
                        assert capture.shortest <= end - start <= (capture.longest or len(text))
                        assert not capture.is_inside or found.start() <= start <= end <= found.end()


def assert_order_holds(pattern, mode, texts):
    syntax = parse(pattern, 0)
    order = order_of(syntax, mode)
    if order.degree is None or order.degree > 2:
        return
    for start, pump, end in texts:
        ratios = []
        for n in (12, 48):
            matcher = Matcher(syntax, text := start + pump * n + end, Budget(10**6).spend)
            found = list(matcher.scan()) if mode == "scan" else matcher.find(mode, 0)
            price = len(text) ** order.degree
            if mode != "scan" and found and order.pays_by_progress and order.degree:
                price = price / len(text) * (found[1] + 1)
            elif not found and order.fails_at_once:
                price = 1
            ratios.append(matcher.steps / price)
        # A degree too few would make it four times as much.
        assert ratios[1] <= 2.5 * ratios[0] + 4, (pattern, mode, order, start, pump, end)


TEXTS = list(product(("", "a", "b"), ("a", "b", " ", "ab", "a ", "aab"), ("", "b", "\n ")))


def test_no_text_outgrows_the_order():
    random = Random(2)
    for pattern, mode in product(random_patterns(60), MODES):
        assert_order_holds(pattern, mode, random.sample(TEXTS, 5))


@pytest.mark.parametrize(
    ("pattern", "pays_by_progress", "fails_at_once"),
    [
        (r"\d+(\.\d+)?", True, True),
        (r"\w+|\"[^\"]*\"", True, False),
        (r"a.*b|a", False, True),
        (r"a(?=a*b)|a", False, False),
        (r"\w+(\s+\w+)*", False, True),
    ],
)
def test_how_far_a_match_reads_past_its_end(pattern, pays_by_progress, fails_at_once):
    order = order_of(parse(pattern, 0), "match")
    assert (order.pays_by_progress, order.fails_at_once) == (pays_by_progress, fails_at_once)
    assert_order_holds(pattern, "match", TEXTS)
