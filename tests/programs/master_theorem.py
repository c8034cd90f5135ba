"""The three cases of the master theorem, and Euclid's algorithm."""

from decalf import O, bound, charge, counted, lg, requires


@bound(lambda n: O(n**3))  # true
@bound(lambda n: O(n**2 * lg(n)))  # false, unrefuted
def blocks(n: int) -> None:
    if n > 1:
        charge(n * n)
        for _ in range(2):
            for _ in range(4):
                blocks(n // 2)


@bound(lambda n: O(7 ** lg(n)))  # true
@bound(lambda n: O(n**3))  # true
def strassen(n: int) -> None:
    if n > 1:
        charge(n * n)
        for _ in range(7):
            strassen(n // 2)


@bound(lambda n: O(n**2))  # true
@bound(lambda n: O(n * lg(n)))  # false, unrefuted
def karatsuba(n: int) -> None:
    if n > 1:
        charge(n)
        karatsuba(n // 2)
        karatsuba(n // 2)
        karatsuba(n - n // 2)


@bound(lambda n: O(n**2 * lg(n)))  # true
@bound(lambda n: O(n**2))  # false, unrefuted
def balanced(n: int) -> None:
    if n > 1:
        charge(n * n)
        for _ in range(4):
            balanced(n // 2)


@bound(lambda n: O(n**2))  # true
def heavy_root(n: int) -> None:
    if n > 1:
        charge(n * n)
        for _ in range(3):
            heavy_root(n // 2)


@bound(lambda n: O(n**3))  # true
def stooge(n: int) -> None:
    charge()
    if n > 2:
        stooge(n - n // 3)
        stooge(n - n // 3)
        stooge(n - n // 3)


@bound(lambda a, b: O(lg(min(a, b))))  # true
@bound(O(1))  # false, unrefuted
@requires(lambda a, b: a >= 0 and b >= 0)
def euclid(a: int, b: int) -> int:
    while b != 0:
        a, b = b, counted(a % b)
    return a


@bound(lambda b: 2 * lg(b + 1))  # true
@requires(lambda a, b: a >= 0 and b >= 0)
def euclid_by_its_second_argument(a: int, b: int) -> int:
    if b == 0:
        return a
    charge()
    return euclid_by_its_second_argument(b, a % b)
