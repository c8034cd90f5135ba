"""False claims that a too simple model of a builtin or an abstract type would prove.

A `breaks` comment gives a call that breaks the claim below it. `N` is any large size.
"""

from __future__ import annotations

import math
import random
from collections import Counter
from collections.abc import Callable, Collection, Mapping, Sequence, Set
from dataclasses import dataclass, field

from decalf import O, bound, charge, counted, ensures, given, lg, requires

# random.choices repeats items.


# breaks: choices_repeat([[1]], 5)
@bound(lambda rows: sum(len(r) for r in rows))  # false
def choices_repeat(rows: list[list[int]], k: int):
    for row in random.choices(rows, k=k):
        charge(len(row))


# The size of a slice, simplified under one guard, is asserted on every path.


# breaks: a_guarded_size_leaks([], 0)
@bound(lambda xs: len(xs))  # false
def a_guarded_size_leaks(xs: list[int], p: int):
    if xs:
        for _ in xs[1:]:
            charge()
    small = [y for y in xs[1:] if y < p]
    if not xs:
        charge(100)
    return small


# Some methods of sets stop early.


# breaks: disjoint_stops_early({1}, [1, 2, 3])
@bound(at_least=lambda xs: len(xs))  # false, unrefuted
def disjoint_stops_early(s: set[int], xs: list[int]):
    return s.isdisjoint(counted(x) for x in xs)


# breaks: superset_leaves_the_rest(set(), [1, 2, 3])
@bound(0)  # false, unrefuted
def superset_leaves_the_rest(s: set[int], xs: list[int]):
    rest = iter(xs)
    s.issuperset(rest)
    for _ in rest:
        charge()


# breaks: intersection_stops_early({1}, [1, 2, 3])
@bound(at_least=lambda xs: len(xs))  # false, unrefuted
def intersection_stops_early(s: set[int], xs: list[int]):
    return s.intersection(counted(x) for x in xs)


# Adding counters merges and drops keys.


# breaks: adds_counters(Counter(a=1), Counter(a=1))
@bound(at_least=lambda a, b: sum(len(k) for k in a) + sum(len(k) for k in b))  # false
def adds_counters(a: Counter[str], b: Counter[str]):
    for key in a + b:
        charge(len(key))


# An equal key is taken for the stored one.


@dataclass(frozen=True)
class Job:
    id: int
    size: int = field(compare=False)


# breaks: looks_up_an_equal_key({Job(1, 1): 0}, Job(1, 9))
@bound(lambda d: max((j.size for j in d), default=0))  # false
def looks_up_an_equal_key(d: dict[Job, int], job: Job):
    if d.get(job) is not None:
        charge(job.size)


# breaks: removes_an_equal_key({Job(1, 1)}, Job(1, 9))
@bound(lambda s: sum(max(j.size, 0) for j in s))  # false
def removes_an_equal_key(s: set[Job], job: Job):
    if job in s:
        s.remove(job)
        charge(job.size)


# Optional arguments of different families never alias.


# breaks: optional_aliases(c := Counter(), c)
@bound(lambda b: 0 if b is None else len(b))  # false, unrefuted
def optional_aliases(a: Counter[str] | None, b: Mapping[str, int] | None):
    if a is not None and b is not None:
        a["x"] += 1
        charge(len(b))


# An argument may be a view of another.


# breaks: a_view_grows((d := {}).keys(), d)
@bound(lambda keys: len(keys))  # false, unrefuted
def a_view_grows(keys: Set[str], d: dict[str, int]):
    d["new"] = 1
    charge(len(keys))


# An abstract type is taken to have all that its stand-in has.


# breaks: a_sequence_may_lack_append((1, 2))
@bound(0)  # false
def a_sequence_may_lack_append(xs: Sequence[int]):
    if not hasattr(xs, "append"):
        charge(len(xs))


# breaks: a_sequence_may_refuse_a_store((1, 2))
@bound(0)  # false
def a_sequence_may_refuse_a_store(xs: Sequence[int]):
    try:
        xs[0] = 1
    except TypeError:
        charge(len(xs))


# breaks: a_set_is_not_reversible({1, 2})
@bound(0)  # false
def a_set_is_not_reversible(xs: Collection[int]):
    try:
        return reversed(xs)
    except TypeError:
        charge(len(xs))


class Remote:
    def __len__(self):
        return 0

    def __iter__(self):
        return iter(())

    def __contains__(self, x):
        return counted(False)


# breaks: a_collection_needs_no_base(Remote())
@bound(0)  # false, unrefuted
def a_collection_needs_no_base(xs: Collection[int]):
    return 1 in xs


# Inside O(...), sqrt and log2 are rounded in preconditions and tests too.


# breaks: a_root_in_a_precondition(N * N + 1, N)
@requires(lambda n, k: n > 0 and math.sqrt(n) - 1 < k < math.sqrt(n))
@bound(O(1))  # false
def a_root_in_a_precondition(n: int, k: int):
    for _ in range(n):
        charge()


# breaks: a_logarithm_in_an_exponent(N)
@bound(lambda n: O(n ** int(math.log2(n))))  # false
def a_logarithm_in_an_exponent(n: int):
    if n > 0:
        charge(n ** lg(n))


# A measure reads a global as it is now.

PRICES: list[int] = []


def owed(n: int) -> int:
    return 0 if n <= 0 else len(PRICES) + owed(n - 1)


# breaks: changes_what_a_measure_reads(3)
@bound(lambda n: owed(n))  # false
def changes_what_a_measure_reads(n: int):
    PRICES.append(1)
    while n > 0:
        charge(len(PRICES))
        n -= 1


# Exceptions that are not allowed for.


# breaks: a_format_spec_raises(None)
@bound(0)  # false
def a_format_spec_raises(x: float | None):
    try:
        return f"{x:.2f}"
    except TypeError:
        charge()


# breaks: a_root_is_complex(-1.0)
@bound(0)  # false
def a_root_is_complex(x: float):
    try:
        return x**0.5 < 1
    except TypeError:
        charge()


class Span:
    def __init__(self, n: int):
        self.n = n

    def __len__(self):
        return self.n


# breaks: a_length_is_negative(Span(-1))
@bound(0)  # false
def a_length_is_negative(span: Span):
    try:
        len(span)
    except ValueError:
        charge()


def nothing(xs: list[int] | None) -> int:
    return 0


# breaks: a_generator_opens_its_source(None)
@bound(returns=nothing)  # false, unrefuted
def a_generator_opens_its_source(xs: list[int] | None) -> int:
    try:
        _ = (x for x in xs)
    except TypeError:
        return 1
    return 0


# Small facts that are wrong.


# breaks: a_set_pops_its_first({1, 2})
@bound(0)  # false
def a_set_pops_its_first(s: set[int]):
    _, last = s
    if s.pop() != last:
        charge()


# breaks: joins_a_buffer_that_grew(b"abc")
@bound(0)  # false
def joins_a_buffer_that_grew(data: bytes):
    buffer = bytearray()
    parts = [buffer]
    buffer.extend(data)
    charge(len(b"".join(parts)))


# breaks: a_float_may_be_a_long_int(10**30)
@bound(24)  # false, unrefuted
def a_float_may_be_a_long_int(x: float):
    charge(len(str(x)))


# breaks: a_slice_may_be_the_sequence((1,))
@ensures(lambda result, after: result is not after.xs)  # false
def a_slice_may_be_the_sequence(xs: Sequence[int]) -> Sequence[int]:
    return xs[:]


LOG: list[int] = [1, 2, 3]


def clears(x: int) -> None:
    LOG.clear()


# breaks: a_given_program_changes_a_global(lambda x: None)
@given(f=clears)
@bound(0)  # false
def a_given_program_changes_a_global(f: Callable[[int], None]):
    f(0)
    charge(len(LOG))


def with_holes() -> dict[int, int]:
    d = dict.fromkeys(range(5), 0)
    for key in range(3):
        del d[key]
    return d


# breaks: changes_a_reversed_dict(with_holes())
@bound(lambda d: len(d))  # false, unrefuted
def changes_a_reversed_dict(d: dict[int, int]):
    for key in reversed(d):
        charge()
        del d[key]
        d[key + 1000] = 0
