from decalf import O, bound, charge


class Row:
    def __repr__(self) -> str:
        charge()
        return "Row"


@bound(O(1))  # false
def probe(n: int) -> None:
    known = [Row()]
    for _ in range(n):
        try:
            known.index(Row())
        except ValueError:
            pass
