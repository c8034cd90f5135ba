from typing import Protocol

from decalf import bound, charge


class Trouble(Exception):
    pass


class Store(Protocol):
    def load(self, key: int) -> int: ...

    def save(self, key: int) -> None: ...


@bound(0)  # false
def loads(store: Store) -> None:
    try:
        store.load(1)
    except Trouble:
        charge()


@bound(0)  # false
def saves(store: Store) -> None:
    try:
        store.save(1)
    except Trouble:
        charge()
