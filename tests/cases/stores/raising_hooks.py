from decalf import bound, charge


class Trouble(Exception):
    pass


class Key:
    def __hash__(self) -> int:
        raise Trouble


@bound(0)  # false
def looks_up(key: Key) -> None:
    try:
        {1: 2}.get(key)
    except Trouble:
        charge()


@bound(0)  # false
def reads(value) -> None:
    try:
        _ = value.size
    except Trouble:
        charge()
