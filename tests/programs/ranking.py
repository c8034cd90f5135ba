"""Loops whose tests do not show how long they go on. Each false twin is one change away."""

from decalf import O, bound, charge, flip


@bound(lambda x, y: O(abs(x) + abs(y)))  # true
@bound(lambda x: O(x))  # false, unrefuted
def thrown(x: int, y: int) -> None:
    while x >= 0:
        charge()
        x += y
        y -= 1


@bound(lambda x, y: O(abs(x) + abs(y)))  # false, unrefuted
def escapes(x: int, y: int) -> None:
    while x >= 0:
        charge()
        x += y
        y = max(y - 1, 0)


@bound(lambda x, y, z: O(abs(x) + abs(y) + abs(z)))  # true
def three_phases(x: int, y: int, z: int) -> None:
    while x > 0:
        charge()
        x += y
        y += z
        z -= 1


@bound(lambda n: O(n))  # true
def ninety_one(n: int) -> int:
    x, depth = -n, 1
    while depth > 0:
        charge()
        if x > 100:
            x, depth = x - 10, depth - 1
        else:
            x, depth = x + 11, depth + 1
    return x


@bound(lambda n: O(n))  # false, unrefuted
def never_ninety_one(n: int) -> int:
    x, depth = -n, 1
    while depth > 0:
        charge()
        if x > 100:
            x, depth = x - 11, depth - 1
        else:
            x, depth = x + 11, depth + 1
    return x


@bound(lambda x, y: O(x + y))  # true
def smaller_shrinks(x: int, y: int) -> None:
    while x > 0 and y > 0:
        charge()
        least = y if x > y else x
        if flip(0.5):
            x, y = least - 1, x + y
        else:
            x, y = x + y, least - 1


@bound(lambda x, y: O(x + y))  # false, unrefuted
def smaller_may_stay(x: int, y: int) -> None:
    while x > 0 and y > 0:
        charge()
        least = y if x > y else x
        if flip(0.5):
            x, y = least - 1, x + y
        else:
            x, y = x + y, least


@bound(lambda lead: O(lead))  # true
def catches_up(lead: int, x: int) -> None:
    while 0 < x < lead:
        charge()
        lead, x = 2 * lead, 3 * x


@bound(lambda lead: O(lead))  # false, unrefuted
def keeps_pace(lead: int, x: int) -> None:
    while 0 < x < lead:
        charge()
        lead, x = 2 * lead, 2 * x


@bound(lambda n: O(2**n))  # true
@bound(lambda n: O(n**2))  # false, unrefuted
def signed_fibonacci(n: int) -> None:
    a, b = 1, -1
    for _ in range(n):
        a, b = b, a - b
    for _ in range(a):
        charge()
