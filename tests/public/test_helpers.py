import contextvars
import random
import threading
from fractions import Fraction

import pytest

from decalf import charge, counted, flip, harmonic, lg
from decalf.effects import current_meter


@pytest.mark.parametrize(
    ("n", "expected"),
    [(-5, 0), (0, 0), (1, 0), (1.5, 1), (2, 1), (Fraction(9, 2), 3), (8, 3), (2**200 + 1, 201)],
)
def test_lg_rounds_up(n, expected):
    assert lg(n) == expected


def test_harmonic_is_exact():
    assert [harmonic(n) for n in (-1, 0, 1, 4)] == [0, 0, 1, Fraction(25, 12)]


def test_flip_clamps_its_probability():
    assert all(flip(1) and flip(7) and not flip(0) and not flip(-1) for _ in range(100))


def test_a_seed_does_not_reach_flip():
    def flips():
        random.seed(0)
        return [flip(0.5) for _ in range(200)]

    state = random.getstate()
    assert flips() != flips()
    random.setstate(state)


def test_effects_reach_the_meter_of_their_own_context_only():
    seen = []

    class Meter:
        def charge(self, amount, resource):
            seen.append((amount, resource))

        def flip(self, probability):
            return True

    def metered():
        current_meter.set(Meter())
        charge(2, "queries")
        charge(-1)
        other = threading.Thread(target=contextvars.Context().run, args=(charge, 5))
        other.start()
        other.join()
        return counted("value"), flip(0)

    assert contextvars.copy_context().run(metered) == ("value", True)
    charge(9)
    assert seen == [(2, "queries"), (1, "marks")]
