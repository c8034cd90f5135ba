"""A call is only said not to return when that is certain."""

import pytest
from tests.support import entry, lower

from decalf_analyzer.refute.diverging import fate

SOURCE = """\
    def down(n: int) -> int:
        while n != 0:
            n -= 2
        return n

    def deep(n: int) -> int:
        return 0 if n == 0 else 1 + deep(n - 1)

    def leaves_late(n: int) -> int:
        while n != 0:
            n += 1
            if n > 10**9:
                break
        return n

    def may_raise(n: int, xs: list[int]) -> int:
        while n != 0:
            n -= 1
            xs.pop()
        return n

    def catches(n: int, xs: list[int]) -> int:
        try:
            return may_raise(n, xs)
        except IndexError:
            return 0

    def turns_round(n: int) -> int:
        if n == 0:
            return 0
        return turns_round(-n if n < -1000 else n - 1)
    """


@pytest.mark.parametrize(
    ("name", "arguments", "expected"),
    [
        ("down", [1], "never ends"),
        ("down", [-2], "never ends"),
        ("down", [10**9], None),
        ("deep", [-1], "never ends"),
        ("deep", [10**9], None),
        ("leaves_late", [1], None),
        ("may_raise", [-1, [0]], "never returns"),
        ("catches", [-1, [0]], None),
        ("turns_round", [-1], None),
    ],
)
def test_fate(name, arguments, expected):
    program, module = lower(SOURCE)
    assert fate(program, entry(module, name).function, arguments) == expected
