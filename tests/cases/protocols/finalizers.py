from decalf import bound, charge


class Handle:
    def __del__(self) -> None:
        charge(1, "closes")


@bound(0, count="closes")  # false, or assumed
def forgets(handles: dict[str, Handle]) -> None:
    handles.clear()


def rows():
    try:
        yield 1
    finally:
        charge()


class Reader:
    def __init__(self) -> None:
        self.rest = rows()
        next(self.rest)

    @bound(0)  # false, or assumed
    def close(self) -> None:
        self.rest = None


FORGOTTEN: list[int] = []


class Tracked:
    def __del__(self) -> None:
        FORGOTTEN.append(1)


@bound(0, count="reports")  # false, or assumed
def reports(items: list[Tracked]) -> None:
    FORGOTTEN.clear()
    items.clear()
    charge(len(FORGOTTEN), "reports")
