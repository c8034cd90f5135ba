"""Heaps in arrays: a walk down costs the height of its node."""

from decalf import O, bound, counted, lg


def sink(a: list[int], at: int, size: int) -> None:
    while 2 * at + 1 < size:
        child = 2 * at + 1
        if child + 1 < size and counted(a[child + 1] > a[child]):
            child += 1
        if counted(a[child] <= a[at]):
            break
        a[at], a[child] = a[child], a[at]
        at = child


@bound(lambda a: 2 * len(a))  # true
@bound(lambda a: O(len(a)), count="steps")  # true
@bound(lambda a: len(a))  # false, unrefuted
def build(a: list[int]) -> None:
    for at in range(len(a) // 2 - 1, -1, -1):
        sink(a, at, len(a))


@bound(lambda a: O(len(a)))  # false, unrefuted
def always_from_the_top(a: list[int]) -> None:
    for at in range(len(a)):
        a[0] = -at
        sink(a, 0, len(a))


@bound(lambda a: 2 * len(a) * lg(len(a)))  # true
def sort(a: list[int]) -> None:
    build(a)
    for size in range(len(a) - 1, 0, -1):
        a[0], a[size] = a[size], a[0]
        sink(a, 0, size)


def max_heapify(a: list[int], i: int, n: int) -> None:
    """Counts from 1, and recurs."""
    left, right, largest = 2 * i, 2 * i + 1, i
    if left <= n and counted(a[left] > a[largest]):
        largest = left
    if right <= n and counted(a[right] > a[largest]):
        largest = right
    if largest != i:
        a[i], a[largest] = a[largest], a[i]
        max_heapify(a, largest, n)


@bound(lambda a: 2 * len(a))  # true
def build_recursively(a: list[int]) -> None:
    i = (len(a) - 1) // 2
    while i >= 1:
        max_heapify(a, i, len(a) - 1)
        i -= 1
