import pytest
from tests.core.calculus.check import IllTyped, check_function, check_term
from tests.support import lower

from decalf.core.terms import (
    Bind,
    Block,
    Call,
    Charge,
    Each,
    Exit,
    Finally,
    Flip,
    Function,
    Global,
    If,
    Lit,
    Loop,
    Missing,
    NewCell,
    Op,
    Raise,
    Read,
    Ret,
    Span,
    Step,
    Thunk,
    Var,
    Yield,
)
from decalf.core.types import Unknown

AT = Span("term", 1, 1)
ONE, TRUE, X = Lit(1), Lit(True), Var("x")


def ret(*values):
    return Ret(values, AT)


def let(first, rest, names=("x",)):
    return Bind((Step(names, first),), rest, AT)


def function(body, captures=()):
    return Function("f", "m", (), body, Unknown(), AT, captures=captures)


@pytest.mark.parametrize(
    ("term", "expected"),
    [
        (Charge(ONE, "marks", AT), ()),
        (Flip(ONE, ret(TRUE), ret(Lit(False)), AT), ("bool",)),
        (If(TRUE, ret(TRUE), ret(ONE), AT), ("object",)),
        (If(TRUE, Raise(ONE, AT), ret(Thunk(function(ret(ONE)))), AT), ("U",)),
        (let(NewCell(ONE, AT), Read(X, AT)), ("object",)),
        (Loop(("x",), (ONE,), ret(X), AT), None),
        (Block("l", Loop((), (), Exit("l", (TRUE, ONE), AT), AT), AT), ("bool", "object")),
        (Op("unpack", (ONE,), AT, (1, 1)), ("object",) * 3),
    ],
)
def test_types_of_computations(term, expected):
    assert check_term(term) == expected


@pytest.mark.parametrize(
    ("term", "message"),
    [
        (ret(X), "not in scope"),
        (let(let(ret(ONE), ret(X)), ret(X), ("y",)), "not in scope"),
        (ret(Thunk(function(ret(X)))), "not in scope"),
        (let(ret(ONE), let(ret(ONE), ret(X))), "bound twice"),
        (ret(ret(ONE)), "not a value"),
        (let(ONE, ret(X)), "not a computation"),
        (let(ret(ONE, ONE), ret(X)), "2 values"),
        (If(ONE, ret(), ret(), AT), "expected a bool"),
        (If(TRUE, ret(), ret(ONE), AT), "different numbers"),
        (Block("l", If(TRUE, Exit("l", (), AT), ret(ONE), AT), AT), "different numbers"),
        (Each(ONE, "x", ("y",), (ONE,), ret(), AT), "different numbers"),
        (Finally(ret(), ret(ONE), AT), "different numbers"),
        (Loop(("x",), (), ret(X), AT), "initial values"),
        (Exit("l", (), AT), "no enclosing block"),
        (Block("l", ret(Thunk(function(Exit("l", (ONE,), AT)))), AT), "no enclosing block"),
        (Read(ONE, AT), "expected a cell"),
        (let(NewCell(ONE, AT), Call(X, (), AT)), "a cell is used"),
        (let(ret(Lit(Missing.UNBOUND)), Op("neg", (X,), AT)), "may be unbound"),
        (Op("add", (ONE,), AT), "number of operands"),
        (Op("getattr", (ONE,), AT), "wrong detail"),
        (Op("frobnicate", (), AT), "no operation"),
        (Yield(ONE, AT), "outside a generator"),
        (ret(Thunk(function(ret(X), ("x",)))), "captures"),
        (ret(Thunk(function(ret()))), "one Python value"),
    ],
)
def test_ill_typed_terms(term, message):
    with pytest.raises(IllTyped, match=message):
        check_term(term)


def test_a_variable_is_read_and_a_function_is_not():
    program, _ = lower("n = 1\ndef f(): ...")
    n, f = Global("example", "n"), Global("example", "f")
    check_function(function(let(Read(n, AT), ret(f))), program)
    for term in (ret(n), Read(f, AT)):
        with pytest.raises(IllTyped, match="variable"):
            check_function(function(term), program)
