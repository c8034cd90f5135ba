from typing import Any

from decalf import bound, charge


class Condition:
    def __bool__(self) -> bool:
        charge()
        return True


class Column:
    def __lt__(self, other: "Column") -> Any:
        return Condition()

    def __eq__(self, other: object) -> Any:
        return Condition()


@bound(0)  # false
def sorts(columns: list[Column]) -> list[Column]:
    return sorted(columns)


@bound(0)  # false
def searches(columns: list[Column], wanted: Column) -> bool:
    return wanted in columns
