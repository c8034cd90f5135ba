from decalf import O, bound


# Each `iter` starts at the front, and passes over the slots of all the keys deleted so far.
@bound(lambda d: O(len(d)), count="steps")  # false
def drain_oldest(d: dict[int, int]) -> None:
    while d:
        del d[next(iter(d))]


@bound(lambda s, t: O(len(s) + len(t)), count="steps")  # false
def last(s: str, t: str) -> int:
    return s.rfind(t)


@bound(lambda buffer: O(len(buffer)), count="steps")  # true
def consume(buffer: bytearray) -> None:
    while buffer:
        del buffer[:1]


@bound(lambda small: O(len(small)), count="steps")  # true
def common(big: dict[int, int], small: set[int]) -> set[int]:
    return big.keys() & small
