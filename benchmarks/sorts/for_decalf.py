"""Insertion sort in place, with its bound. `for_nagini.py` proves the same."""

from decalf import bound, counted


@bound(lambda items: len(items) * (len(items) - 1) // 2)
def insertion_sort(items: list[int]) -> None:
    for end in range(1, len(items)):
        item, gap = items[end], end
        while gap > 0 and counted(items[gap - 1] > item):
            items[gap] = items[gap - 1]
            gap -= 1
        items[gap] = item
