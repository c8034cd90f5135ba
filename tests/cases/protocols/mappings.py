from collections.abc import Collection, Mapping, Sequence

from decalf import bound, charge


class Table(Mapping):
    def __getitem__(self, key):
        charge()
        return 1

    def __iter__(self):
        return iter(["ab"])

    def __len__(self):
        return 1

    def __bytes__(self):
        charge()
        return b""


@bound(0)  # false
def copies(table: Table):
    return dict(table)


@bound(0)  # false
def merges(table: Table):
    return {**table}


@bound(0)  # false
def spreads(table: Table):
    return dict(**table)


@bound(0)  # false
def formats(table: Table):
    return b"%s" % (table,)


@bound(0, count="calls")  # false, or assumed
def as_pairs(names: Collection[str]):
    try:
        dict(names)
    except KeyError:
        charge(1, "calls")


@bound(0)  # false, or assumed
def slices(numbers: Sequence[int]):
    try:
        return numbers[0:1]
    except TypeError:
        charge()


@bound(0)  # false
def compares(table: Table) -> bool:
    return table == {"a": 1}


@bound(0)  # false
def searches(table: Table, others: list[Table]) -> bool:
    return table in others
