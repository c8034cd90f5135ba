from collections.abc import Mapping

from decalf import bound


@bound(0)  # false, or assumed
def fills(values: Mapping[str, int]) -> str:
    return "{a}".format_map(values)
