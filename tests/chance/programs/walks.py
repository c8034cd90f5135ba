"""Random walks and branching processes."""

import random

from decalf import O, bound, charge, flip, harmonic, lg, requires


@bound(expected=lambda n: 5 * n)  # true
@bound(expected=lambda n: 4.9 * n)  # false
def drifts_up(n: int) -> None:
    at = 0
    while at < n:
        charge()
        if random.random() < 0.6:
            at += 1
        else:
            at -= 1


@bound(expected=lambda n: 3 * n)  # true
@bound(expected=lambda n: 2 * n)  # false
def drifts_down(n: int) -> int:
    if n <= 0:
        return 0
    charge()
    return 1 + drifts_down(n - 1 if flip(2 / 3) else n + 1)


@bound(expected=lambda n, p: n / (2 * p - 1))  # true
@bound(expected=lambda n, p: n / p)  # false
@requires(lambda n, p: n >= 0 and 0.5 < p <= 1)
def any_drift(n: int, p: float) -> None:
    while n > 0:
        charge()
        n += -1 if flip(p) else 1


@bound(expected=lambda stake, goal: stake * (goal - stake))  # true
@bound(expected=lambda goal: O(goal**2))  # true
@bound(expected=lambda stake, goal: stake * (goal - stake) - 1)  # false
@bound(expected=lambda goal: O(goal))  # false
@requires(lambda stake, goal: 0 <= stake <= goal)
def ruin(stake: int, goal: int) -> bool:
    while 0 < stake < goal:
        charge()
        stake += random.choice([-1, 1])
    return stake == goal


@bound(expected=lambda n: n * n)  # true
@bound(expected=lambda n: n * n - 1)  # false
@requires(lambda n: n >= 0)
def leaves_the_interval(n: int) -> None:
    at = 0
    while abs(at) < n:
        charge()
        at += 1 if flip(0.5) else -1


@bound(expected=lambda n: n * (n + 1))  # true
@bound(expected=lambda n: n * n)  # false
@requires(lambda n: n >= 0)
def against_a_wall(n: int) -> None:
    at = 0
    while at < n:
        charge()
        at = at + 1 if flip(0.5) else max(0, at - 1)


@bound(expected=lambda n: 1000 * n * n)  # false
def fair_and_unbounded(n: int) -> None:
    while n > 0:
        charge()
        n += 1 if flip(0.5) else -1


@bound(expected=lambda n: 2 * (n + 5) / 7)  # true
@bound(expected=lambda n: 2 * n / 7)  # false
def board_game(n: int) -> None:
    square = 0
    while square < n:
        charge()
        square += random.randint(1, 6)


@bound(expected=3)  # true
@bound(expected=2.9)  # false
def splits_in_two() -> None:
    charge()
    if flip(1 / 3):
        splits_in_two()
        splits_in_two()


@bound(expected=1000)  # false
def critical() -> None:
    charge()
    if flip(0.5):
        critical()
        critical()


@bound(expected=lambda alive: 4 * alive)  # true
@bound(expected=lambda alive: 3 * alive)  # false
def dies_out(alive: int) -> None:
    while alive > 0:
        charge()
        alive -= 1
        if flip(0.25):
            alive += 3


@bound(expected=2)  # true
@bound(expected=1.9)  # false
def has_some_children() -> None:
    charge()
    for _ in range(random.randrange(2)):
        has_some_children()


@bound(expected=lambda depth: depth + 1)  # true
@bound(expected=lambda depth: depth)  # false
@requires(lambda depth: depth >= 0)
def pruned_tree(depth: int) -> None:
    charge()
    if depth > 0:
        for _ in range(2):
            if flip(0.5):
                pruned_tree(depth - 1)


@bound(expected=lambda n: harmonic(n))  # true
@bound(expected=lambda n: O(lg(n)))  # true
@bound(expected=lambda n: harmonic(n - 1))  # false
@bound(expected=lambda: O(1))  # false
def jumps_down(n: int) -> None:
    if n > 0:
        charge()
        jumps_down(random.randrange(n))


@bound(expected=lambda n: 1 + harmonic(n - 1))  # true
@bound(expected=lambda n: harmonic(n))  # false
def may_stay(n: int) -> None:
    while n > 1:
        charge()
        n = random.randint(1, n)


@bound(expected=lambda n: 2 * n)  # true
@bound(expected=lambda n: 1.5 * n)  # false
def pays_to_jump(n: int) -> None:
    while n > 0:
        charge(n)
        n = random.randrange(n)


@bound(expected=lambda n: 2 * lg(n))  # true
@bound(expected=lambda n: lg(n))  # false
def halves_when_lucky(n: int) -> None:
    while n > 1:
        charge()
        if flip(0.5):
            n //= 2


@bound(expected=lambda n: 2 * n * harmonic(n))  # true
@bound(expected=lambda n: O(n * lg(n)))  # true
@bound(expected=lambda n: O(n))  # false
def cuts_anywhere(n: int) -> None:
    if n > 1:
        charge(n - 1)
        at = random.randrange(n)
        cuts_anywhere(at)
        cuts_anywhere(n - 1 - at)
