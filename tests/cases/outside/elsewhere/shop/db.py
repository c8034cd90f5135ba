"""Classes that charge. No file with a claim imports this one."""

import io
from collections.abc import Mapping, Sequence

from decalf import charge


class SqlRepo:
    def get(self, key: int) -> int:
        charge(1, "queries")
        return key

    def load(self, key: int) -> int:
        return self.get(key)


class Pages(Sequence):
    def __len__(self) -> int:
        return 3

    def __getitem__(self, at):
        charge(1, "queries")
        return at


class Remote(Mapping):
    def __len__(self) -> int:
        return 3

    def __iter__(self):
        return iter(range(3))

    def __getitem__(self, key):
        charge(1, "queries")
        return key


class Upload(io.StringIO):
    def write(self, text: str) -> int:
        charge(1, "queries")
        return len(text)
