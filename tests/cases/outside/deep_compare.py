from decalf import O, bound


class Cell:
    def __init__(self, value: int) -> None:
        self.value = value

    def __eq__(self, other: "Cell") -> bool:
        return self.value == other.value


@bound(lambda old: O(len(old)), count="steps")  # false
def unchanged(old: list[list[Cell]], new: list[list[Cell]]) -> bool:
    return old == new
