"""Holds the order that decalf gives a pattern against CPython's processor time.

The patterns are those that some modules of the standard library compile on import. Each is timed on
decalf's slow text and on runs of single characters, at two sizes. The exit status is 1 if any time
grows faster than its order allows.
"""

import importlib
import math
import re
import sys
import time
from collections import Counter
from collections.abc import Callable, Iterator
from typing import Any

from decalf.primitives.matching.orders import Mode, automaton_of, order_of
from decalf.primitives.matching.slowness import SlowText, slow_text
from decalf.primitives.matching.syntax import Syntax, Unsupported, parse

MODULES = """_pydecimal _markupbase difflib doctest email.feedparser email.header email.utils
    fractions gettext html html.parser http.cookiejar http.cookies imaplib json.decoder
    json.encoder logging.config pydoc smtplib textwrap urllib.request""".split()
MODES: tuple[Mode, ...] = ("match", "scan")
# Shorter times are mostly noise.
LEAST_SECONDS = 0.001
LARGEST = 1 << 13
SLACK = 0.6


def patterns() -> Iterator[re.Pattern[Any]]:
    for name in MODULES:
        for value in vars(importlib.import_module(name)).values():
            if isinstance(value, re.Pattern):
                yield value


def seconds(syntax: Syntax, mode: Mode, text: str) -> float:
    pattern = syntax.compiled
    subject = text if isinstance(pattern.pattern, str) else text.encode("latin-1")
    call: Callable[[Any], object] = pattern.match if mode == "match" else pattern.findall
    start = time.process_time()
    call(subject)
    return time.process_time() - start


def timed_degree(syntax: Syntax, mode: Mode, text: SlowText) -> float:
    """0 if it never takes long enough to tell."""
    n = 2
    while seconds(syntax, mode, text.at(n)) < LEAST_SECONDS:
        if (n := 2 * n) > LARGEST:
            return 0
    small, large = (
        min(seconds(syntax, mode, text.at(size)) for _ in range(3)) for size in (n // 2, 2 * n)
    )
    return math.log(large / small, 4)


def is_exponential(syntax: Syntax, mode: Mode, text: SlowText) -> bool:
    return any(seconds(syntax, mode, text.at(n)) > 50 * LEAST_SECONDS for n in range(40))


def outcome(syntax: Syntax, mode: Mode) -> str:
    degree, slow = order_of(syntax, mode).degree, slow_text(syntax, mode)
    if degree is None:
        return "exponential, " + (
            "seen" if slow and is_exponential(syntax, mode, slow) else "not seen"
        )
    runs = [SlowText((("", one),), "\0") for one in automaton_of(syntax).alphabet[:6]]
    timed = max(timed_degree(syntax, mode, text) for text in filter(None, (slow, *runs)))
    if timed > max(degree, 1) + SLACK:
        return f"EXCEEDED: degree {degree}, timed {timed:.1f}"
    if degree < 2:
        return "linear or constant"
    return f"degree {degree}, " + ("seen" if timed > degree - SLACK else "not seen")


def main() -> int:
    tally: Counter[str] = Counter()
    found = list(dict.fromkeys(patterns()))
    for pattern in found:
        for mode in MODES:
            try:
                said = outcome(parse(pattern.pattern, pattern.flags), mode)
            except Unsupported as error:
                said = f"unknown: it {error}"
            tally[said] += 1
            if said.startswith(("EXCEEDED", "unknown")) or said.endswith("not seen"):
                print(f"{said}: {mode} {pattern.pattern[:90]!r}")
    print(f"\n{len(found)} patterns, in {len(MODES)} modes")
    for said, count in sorted(tally.items()):
        print(f"{count:5}  {said}")
    return any(said.startswith("EXCEEDED") for said in tally)


if __name__ == "__main__":
    sys.exit(main())
