"""Descriptors and attribute hooks, held against CPython."""

import pytest
from tests.evaluate.harness import Example

CLASSES = """
    class Stored:
        def __set_name__(self, owner, name):
            self.name, self.owner = name, owner.__name__
        def __get__(self, instance, owner=None):
            charge()
            return self if instance is None else instance.__dict__.get(self.name, 0) + 100
        def __set__(self, instance, value):
            charge(10)
            vars(instance)[self.name] = value
        def __delete__(self, instance):
            instance.__dict__[self.name] = -1

    class lazy:
        def __init__(self, compute):
            self.compute = compute
        def __set_name__(self, owner, name):
            self.name = name
        def __get__(self, instance, owner):
            value = self.compute(instance)
            setattr(instance, self.name, value)
            return value

    class OnlySet:
        def __set__(self, instance, value):
            instance.seen = value

    class Plain: pass

    class Row:
        size = Stored()
        gate = OnlySet()
        other = Plain()
        @lazy
        def total(self):
            return counted(7)
        @property
        def broken(self):
            return self.missing_too

    class Child(Row): pass

    class Proxy:
        def __init__(self, inner):
            self._inner = inner
        def __getattr__(self, name):
            charge()
            return getattr(self._inner, name)

    def attempt(action):
        try:
            return action()
        except Exception as error:
            return type(error).__name__
"""


@pytest.mark.parametrize(
    "body",
    [
        "r = Row(); r.size = 1; return r.size, r.size, vars(r)",
        "r = Child(); del r.size; return r.size, Child.size.name, Child.size.owner",
        "r = Row(); return r.total, r.total, Row().total",
        "r = Row(); r.gate = 3; return r.seen, type(r.gate).__name__",
        "r = Row(); r.other = 1; x = r.other; del r.other; return x, r.other is Row.other",
        "r = Row(); r.size += 1; return getattr(r, 'size'), hasattr(r, 'size')",
        "p = Proxy([1]); p.append(2); return p._inner, attempt(lambda: p.nothing)",
        "p = Proxy(Row()); return p.size, hasattr(p, 'broken'), attempt(lambda: len(p))",
    ],
)
def test_agrees_with_cpython(body):
    Example(f"{CLASSES}\n    def f():\n        {body}").assert_agrees()
