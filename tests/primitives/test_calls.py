"""Finding the entry for a call, and pricing it."""

from collections import Counter, deque
from fractions import Fraction

import pytest

from decalf.core.types import Builtin, Product, Sum, Variable
from decalf.primitives import (
    BUILT_IN,
    call_and_charge,
    formula,
    lookup,
    parse_gives,
    parse_slot,
    resolve,
)


def call(name, *positional, **keywords):
    """The result and the steps of a call."""
    entry, arguments = resolve(name, positional, keywords)
    charged = []
    result = call_and_charge(entry, arguments, lambda: entry.run(*arguments), charged.append)
    return result, sum(charged)


@pytest.mark.parametrize(
    ("name", "rest", "steps"),
    [
        ("append", (0,), 0),
        ("pop", (), 0),
        ("pop", (-1,), 0),
        ("pop", (0,), 9),
        ("insert", (0, 0), 10),
        ("insert", (99, 0), 0),
        ("__contains__", (0,), 10),
        ("__add__", ([1, 2],), 12),
        ("__iadd__", ([1, 2],), 2),
        ("__mul__", (-3,), 0),
        ("__getslice__", (-3, None, None), 3),
        ("__setslice__", (0, 2, None, [7, 8]), 2),
        ("__setslice__", (0, 2, None, [7]), 9),
        ("__delslice__", (8, None, None), 2),
    ],
)
def test_a_list_operation_costs_the_items_that_it_moves(name, rest, steps):
    assert call(f"list.{name}", list(range(10)), *rest)[1] == steps


def test_a_deque_is_cheap_only_at_its_ends():
    assert [call("deque.__getitem__", deque(range(9)), at)[1] for at in (0, -1, 4)] == [0, 0, 4]


def test_a_call_can_be_priced_without_making_it():
    entry, arguments = resolve("list.__mul__", ([0], 10**12))
    assert formula(entry.steps).before(arguments) == 10**12


def test_sizes_are_read_on_entry():
    items = [1, 2]
    assert call("list.extend", items, items) == (None, 2)


def test_keywords_are_put_in_order():
    assert call("str.split", "a,b,c", maxsplit=1, sep=",")[0] == ["a", "b,c"]
    assert call("str.split", "a b c", maxsplit=1)[0] == ["a", "b c"]
    assert call("collections.deque", maxlen=2)[0].maxlen == 2
    assert call("math.isclose", 1.0, 1.5, abs_tol=1)[0]


@pytest.mark.parametrize(
    ("name", "positional", "keywords"),
    [
        ("list.pop", ([1], "0"), {}),
        ("list.pop", ([1], 0, 0), {}),
        ("list.append", ([1],), {"object": 1}),
        ("str.split", ("a b", 1), {}),
        ("dict.__getitem__", (Counter(), 1), {}),
        ("builtins.print", (1,), {"file": None}),
        ("requests.get", (), {}),
    ],
)
def test_a_call_that_does_not_fit_has_no_entry(name, positional, keywords):
    assert resolve(name, positional, keywords) is None


def test_a_method_is_found_through_its_class():
    assert call("builtins.str.lower", "AB") == ("ab", 2)
    assert not lookup("builtins.math.floor")


def test_printing_prints_nothing(capsys):
    assert call("builtins.print", "rows:", [1, 2, 3], end="") == (None, 8)
    assert capsys.readouterr().out == ""


@pytest.mark.parametrize(
    ("name", "arguments"),
    [
        ("math.factorial", (10**9,)),
        ("math.comb", (10**9, 10**8)),
        ("builtins.round", (Fraction(1, 3), 10**9)),
        ("fractions.Fraction", ("1e999999999",)),
        ("decalf.harmonic", (10**9,)),
    ],
)
def test_a_huge_number_is_refused(name, arguments):
    with pytest.raises(MemoryError):
        call(name, *arguments)


def test_types_are_parsed():
    assert parse_gives("tuple[item, ...]") == Builtin("tuple", (Variable("item"),))
    assert parse_gives("tuple[int, value | None]") == Product(
        (Builtin("int"), Sum((Variable("value"), Builtin("None"))))
    )
    assert parse_slot("int|None?") == (None, {"int", "bool", "None"}, True, False)
    with pytest.raises(ValueError, match="lst"):
        parse_slot("lst")


def test_what_is_built_in_has_no_entry():
    assert not [name for name in BUILT_IN if lookup(name)]
