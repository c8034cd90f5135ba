from collections.abc import Mapping

from decalf import bound


class Atlas(Mapping):
    sheets: list[int]
    _places: set[int]

    def __init__(self, sheets: list[int]) -> None:
        self.sheets = sheets

    def __getitem__(self, key: int) -> int:
        return self.sheets[key]

    def __iter__(self):
        return iter(range(len(self.sheets)))

    def __len__(self) -> int:
        return len(self.sheets)

    @bound(lambda self: 10, count="steps")  # false
    def places(self) -> set[int]:
        try:
            return self._places
        except AttributeError:
            places: set[int] = set()
            for sheet in self.sheets:
                places.add(sheet)
            self._places = places
            return places
