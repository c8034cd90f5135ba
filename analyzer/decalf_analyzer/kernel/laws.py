"""The names of the kernel's lemmas and proof rules, as `decalf explain` cites them."""

from __future__ import annotations

from enum import Enum


class Law(Enum):
    """Each value says the law in brief. `lemmas.py` and `products.py` have the exact conditions."""

    DIV_DEFINITION = "a - b * (a // b) lies between 0 and b"
    DIV_BOUNDS = "for b > 0, a // b lies between 0 and a, and is 0 or less just where a < b"
    DIV_HALVES = "a // b <= a / 2, for b >= 2"
    DIV_MONOTONE = "a // b grows with a, by one for each b"
    DIV_SUM = "a // b + c // b is within one of (a + c) // b"
    MOD_RANGE = "a % b lies between 0 and b"
    MOD_SMALL = "a % b is a below b, and at most a - b from there on"
    MOD_DIV = "a == b * (a // b) + a % b"
    INVERSE = "a * (1 / a) == 1, and 1 / a is positive, and at most 1 for a >= 1"
    LG_SMALL = "the values of lg up to 32, and lg(a) < a"
    LG_MONOTONE = "lg grows with its argument"
    LG_HALF = "halving a number lowers its lg by at least 1"
    LG_DOUBLE = "doubling a number raises its lg by at most 1"
    LG_SQUARE = "lg(a * a) <= 2 * lg(a)"
    LG_POWER = "lg(a) is the least k with 2 ** k >= a"
    LG_ISQRT = "lg(a + 1) <= 2 * isqrt(a)"
    ISQRT_DEFINITION = "isqrt(a) ** 2 <= a < (isqrt(a) + 1) ** 2"
    ISQRT_MONOTONE = "isqrt grows with its argument"
    POWER_SMALL = "the values of b ** k up to k = 2, and b ** k >= 2 * k for b >= 2"
    POWER_MONOTONE = "b ** k grows with b and with k"
    POWER_STEP = "b ** (k + 1) == b * b ** k"
    POWER_OF_LG = "a ** j <= b ** lg(a) <= (2 * a) ** k, where 2 ** j <= b <= 2 ** k"
    FACTORIAL_SMALL = "factorial(a) is 1 up to a = 1, and at least a"
    FACTORIAL_MONOTONE = "factorial grows with its argument"
    FACTORIAL_STEP = "factorial(a + 1) == (a + 1) * factorial(a)"
    HARMONIC_SMALL = "the values of harmonic up to 4, and harmonic(a) <= (a + 1) / 2"
    HARMONIC_MONOTONE = "harmonic grows with its argument"
    HARMONIC_STEP = "harmonic(a + 1) == harmonic(a) + 1 / (a + 1)"
    HARMONIC_LG = "lg(a) / 2 <= harmonic(a) <= lg(a) + 1"
    HARMONIC_PRODUCT = "n * harmonic(k) grows with n and with k"
    QUOTIENTS_BOUND = "the sum of n // k over all k is at most n * harmonic(n)"
    QUOTIENTS_STEP = "the sum of n // k from k = d is n // d more than that from k = d + 1"
    HEIGHT_STEP = "in a heap, a node is higher than its children, and no lower than later nodes"
    HEIGHT_LG = "in a heap of n nodes, every height is below lg(n + 1)"
    HEIGHTS_STEP = "heights(n, k) == heights(n, k - 1) + height(n, k)"
    HEIGHTS_BOUND = "in a heap of n nodes, the heights add up to less than n"
    SUM_EMPTY = "a sum over no items is 0"
    SUM_MONOTONE = "a sum of terms that are not negative grows with their number"
    PRODUCT_SIGN = "a product of numbers that are not negative is not negative"
    PRODUCT_CONGRUENCE = "equals may be substituted for equals in a product"
    INTEGER_SQUARE = "x * x >= abs(x), for an integer x"
    # The two rules about chance. `martingales.py` and `couplings.py` state them.
    MARTINGALE = "adding terms whose mean is 0 at each draw leaves the mean cost as it is"
    COUPLING = "if each trial has its own partner that is as likely to be dear, so has the sum"

    @property
    def citation(self) -> str:
        return f"{self.name.lower().replace('_', '-')}: {self.value}"
