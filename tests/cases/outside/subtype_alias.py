from collections import OrderedDict

from decalf import bound, charge


@bound(lambda table: len(table))  # false
def touch(recent: OrderedDict[int, int], table: dict[int, int]) -> None:
    recent[0] = 0
    for _ in table:
        charge()
