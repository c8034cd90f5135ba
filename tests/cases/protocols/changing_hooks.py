from collections.abc import Sized

from decalf import bound, charge

SEEN: list[int] = []


class Noted(Exception):
    def __repr__(self) -> str:
        SEEN.append(1)
        return ""


@bound(0)  # false, or assumed
def shows(error: Exception) -> None:
    SEEN.clear()
    repr(error)
    charge(len(SEEN))


@bound(0)  # false
def shows_a_missing_key(key: Noted) -> None:
    SEEN.clear()
    try:
        _ = {1: 2}[key]
    except KeyError as error:
        str(error)
    charge(len(SEEN))


class Slotted(Sized):
    __slots__ = ()

    def __len__(self) -> int:
        return 0


@bound(0)  # false
def stores(slotted: Slotted) -> None:
    try:
        slotted.other = 1
    except AttributeError:
        charge()
