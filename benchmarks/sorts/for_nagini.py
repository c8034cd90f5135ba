"""Insertion sort in place, annotated for Nagini. It gives the number of its comparisons."""

# Nagini reads only the spellings from `typing`.
# ruff: noqa: UP006, UP035

from typing import List

from nagini_contracts.contracts import Acc, Ensures, Invariant, Old, Requires, Result, list_pred


def insertion_sort(items: List[int]) -> int:
    Requires(Acc(list_pred(items)))
    Ensures(Acc(list_pred(items)))
    Ensures(2 * Result() <= Old(len(items)) * (Old(len(items)) - 1))
    n = len(items)
    cost = 0
    if n == 0:
        return 0
    end = 1
    while end < n:
        Invariant(Acc(list_pred(items)) and len(items) == n)
        Invariant(1 <= end and end <= n)
        Invariant(2 * cost <= end * (end - 1))
        item = items[end]
        gap = end
        before = cost
        while gap > 0:
            Invariant(Acc(list_pred(items)) and len(items) == n)
            Invariant(0 <= gap and gap <= end and end < n)
            Invariant(cost == before + end - gap)
            cost += 1
            if items[gap - 1] <= item:
                break
            items[gap] = items[gap - 1]
            gap -= 1
        items[gap] = item
        end += 1
    return cost
