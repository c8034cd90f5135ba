from abc import ABC

from decalf import bound, charge


class Store(ABC):  # noqa: B024
    def put(self) -> int:
        return 0


@Store.register
class Remote:
    def put(self) -> int:
        charge()
        return 1

    def __class_getitem__(cls, item):
        charge()


@bound(0)  # false
def is_a_store(remote: Remote) -> None:
    if isinstance(remote, Store):
        charge()


@bound(0)  # false, or assumed
def puts(store: Store) -> None:
    store.put()


@bound(0)  # false
def subscripts():
    return Remote[int]
