"""Domains of numbers and text."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from itertools import permutations
from random import Random
from string import ascii_lowercase

from decalf_analyzer.refute.inputs.domain import Domain, Shape, fixed, in_turn, shorter
from decalf_analyzer.refute.inputs.patterns import ORDERS, Order, fibonacci, prime_from
from decalf_analyzer.refute.inputs.recipes import Recipe

_INTEGER_SHAPES: dict[str, Callable[[int], int]] = {
    "n - 1": lambda n: n - 1,
    "n // 2": lambda n: n // 2,
    "-n": lambda n: -n,
    "2 ** n - 1": lambda n: 2**n - 1,
    "n * n": lambda n: n * n,
    "the first prime from n * n": lambda n: prime_from(n * n),
    "Fibonacci number n + 1": lambda n: fibonacci(n + 1),
    "Fibonacci number n": fibonacci,
    "2 ** n": lambda n: 2**n,
    "2 * n + 1": lambda n: 2 * n + 1,
    "2 * n": lambda n: 2 * n,
    "-n * n": lambda n: -n * n,
}


class Integers(Domain):
    """`constants` are the numbers that the code mentions."""

    def __init__(self, constants: Sequence[int]) -> None:
        self._constants = constants

    def _find_edges(self) -> list[Recipe]:
        near = [c + offset for offset in (0, 1, -1) for c in self._constants]
        return list(dict.fromkeys([0, 1, 2, -1, 3, *in_turn([[4, -2, 5, 7, 6, 8, -3, 9], near])]))

    def _find_shapes(self) -> list[Shape]:
        def above(constant: int) -> Shape:
            return Shape(f"{constant} + n", lambda n: constant + n, 0)

        steady = [fixed(value) for value in (0, 1, -1, 2, 3, *self._constants[:3])]
        growing = [Shape(name, make, 0) for name, make in _INTEGER_SHAPES.items()]
        growing += [above(constant) for constant in self._constants[:3] if constant > 9]
        return [Shape("n", lambda n: n, 0), *in_turn([steady, growing])]

    def owns(self, recipe: Recipe) -> bool:
        return type(recipe) is int

    def landmarks(self) -> list[Recipe]:
        return [1, 0, -1, 2, *self._constants[:2]]

    def nth(self, rank: int) -> Recipe:
        return rank

    def smaller(self, recipe: Recipe) -> Iterator[Recipe]:
        assert isinstance(recipe, int)
        if recipe < 0:
            yield -recipe
        size, sign = abs(recipe), -1 if recipe < 0 else 1
        yield from (sign * small for small in range(min(size, 4)))
        step = size // 2
        while step:
            yield sign * (size - step)
            step //= 2 if step < 2**32 else 2**32

    def vary(self, recipe: Recipe, random: Random) -> Recipe:
        assert isinstance(recipe, int)
        if random.random() < 0.25:
            return random.choice(self.edges)
        return recipe + random.choice((-1, 1)) * random.randint(1, random.choice((1, 3, 12)))


class Reals(Domain):
    """Floats or fractions."""

    def __init__(self, kind: type[float] | type[Fraction], constants: Sequence[float]) -> None:
        self._kind = kind
        self._constants = constants

    def _find_edges(self) -> list[Recipe]:
        values = [0, 1, 0.5, -1, 2, 0.25, 2.5, -0.5, 0.75, 10, *self._constants, 1e18]
        return list(dict.fromkeys(self._kind(value) for value in values))

    def _find_shapes(self) -> list[Shape]:
        return [
            Shape("n", self.nth, 0),
            *map(fixed, self.edges[:3]),
            Shape("1 / n", lambda n: self._kind(1) / max(n, 1), 0),
            Shape("-n", lambda n: self._kind(-n), 0),
            Shape("n * n", lambda n: self._kind(n * n), 0),
        ]

    def owns(self, recipe: Recipe) -> bool:
        return type(recipe) is self._kind

    def nth(self, rank: int) -> Recipe:
        return self._kind(rank)

    def vary(self, recipe: Recipe, random: Random) -> Recipe:
        assert isinstance(recipe, float | Fraction)
        return recipe + self._kind(random.choice((-2, -1, -0.5, 0.5, 1, 2)))


def letter(rank: int) -> str:
    """Distinct letters in rising order: a to z, and then ideographs, of which there are many."""
    if rank < 0:
        return chr(ord("A") + rank % 26)
    return ascii_lowercase[rank] if rank < 26 else chr(0x4E00 + (rank - 26) % 20_000)


def word(rank: int) -> str:
    """Distinct short words in rising order."""
    if rank < 0:
        return str(rank)
    if rank < 26:
        return ascii_lowercase[rank]
    return "z" + "".join(ascii_lowercase[rank // 26**place % 26] for place in (3, 2, 1, 0))


class Text(Domain):
    """Strings, or bytes. `constants` are the strings that the code mentions.

    `slow` gives texts on which its patterns are slow.
    """

    def __init__(
        self,
        kind: type[str] | type[bytes],
        constants: Sequence[str],
        slow: Callable[[], Sequence[Shape]] = tuple,
    ) -> None:
        self._slow = slow
        self._kind = kind
        self._constants = constants
        mentioned = [c for text in constants if len(text) <= 12 for c in text]
        self._alphabet = list(dict.fromkeys(["a", "b", *mentioned[:12], " ", "1", "A"]))

    def _of(self, text: str) -> Recipe:
        return text if self._kind is str else bytes(ord(c) % 256 for c in text)

    def _text(self, recipe: Recipe) -> str:
        assert isinstance(recipe, str | bytes)
        return recipe if isinstance(recipe, str) else recipe.decode("latin-1")

    def _find_edges(self) -> list[Recipe]:
        plain = ["aa", "b", "ba", " ", "a b", "1", "A", "aab", "aba", "abc", "a\n", "ß", "İ"]
        texts = ["", "a", "ab", *in_turn([self._constants, plain])]
        return list(dict.fromkeys(map(self._of, texts)))

    def _find_shapes(self) -> list[Shape]:
        def ordered(name: str, order: Order) -> Shape:
            return Shape(f"n letters, {name}", lambda n: self.row(order(n)))

        def runs(*units: str) -> Shape:
            name = " + ".join(f"{unit!r} * n" for unit in units)
            return Shape(name, lambda n: self._of("".join(unit * n for unit in units)))

        def encoded(shape: Shape) -> Shape:
            return Shape(shape.name, lambda n: self._of(self._text(shape.make(n))))

        def words(separator: str) -> Shape:
            return Shape(
                f"n distinct words joined by {separator!r}",
                lambda n: self._of(separator.join(map(word, range(n)))),
            )

        marks = [c for c in self._alphabet if not c.isalnum()][:4]
        special = [
            *map(words, marks),
            *(runs(text) for text in dict.fromkeys([*self._constants[:4], *self._alphabet[1:]])),
            *(runs(*pair) for pair in permutations(marks[:3], 2)),
            *(runs("a" + mark) for mark in marks),
        ]
        # Runs of one letter come first: they are the worst case of most work on text.
        names = dict.fromkeys(["all equal", "ascending", "equal but for the last", *ORDERS])
        general = [ordered(name, ORDERS[name]) for name in names]
        steady = [fixed(edge) for edge in self.edges[1:3]]
        slow = [encoded(shape) for shape in self._slow()]
        return [general[0], *slow, general[1], *in_turn([general[2:], special, steady])]

    def owns(self, recipe: Recipe) -> bool:
        return type(recipe) is self._kind

    def landmarks(self) -> list[Recipe]:
        return [self._of(text) for text in (*self._constants[:5], "a", "")]

    def nth(self, rank: int) -> Recipe:
        return self._of(word(rank))

    def row(self, ranks: Sequence[int]) -> Recipe:
        return self._of("".join(map(letter, ranks)))

    def smaller(self, recipe: Recipe) -> Iterator[Recipe]:
        text = self._text(recipe)
        yield from (self._of("".join(rest)) for rest in shorter(tuple(text)))
        for character in dict.fromkeys(text[:32]):
            if character != "a":
                yield self._of(text.replace(character, "a"))

    def vary(self, recipe: Recipe, random: Random) -> Recipe:
        text = self._text(recipe)
        if text in self._constants and len(text) > 1:
            return random.choice(self.landmarks())
        if not text or random.random() < 0.1:
            return random.choice(self.edges)
        at = random.randrange(len(text))
        return self._of(text[:at] + random.choice(self._alphabet) + text[at + 1 :])


class Ranges(Domain):
    def _find_edges(self) -> list[Recipe]:
        return [range(0), range(1), range(3), range(3, 0, -1), range(0, 6, 2)]

    def _find_shapes(self) -> list[Shape]:
        return [Shape("range(n)", range, 0)]

    def owns(self, recipe: Recipe) -> bool:
        return isinstance(recipe, range)
