"""Instances of the project's classes behave as in CPython, inside real containers too."""

import pytest
from tests.evaluate.harness import example

CLASSES = """
    class Money:
        made = 0
        rates = {"x": 2}
        def __init__(self, cents):
            Money.made += 1
            self.cents = cents
            self.__hidden = 1
        def __add__(self, other):
            if not isinstance(other, Money):
                return NotImplemented
            return Money(counted(self.cents + other.cents))
        def __radd__(self, other):
            return Money(self.cents + other)
        def __rmul__(self, other):
            return "rmul"
        def __neg__(self):
            return Money(-self.cents)
        def __abs__(self):
            return abs(self.cents)
        def __eq__(self, other):
            return counted(isinstance(other, Money) and self.cents == other.cents)
        def __lt__(self, other):
            return counted(self.cents < other.cents)
        def __hash__(self):
            charge(10)
            return hash(self.cents)
        def __bool__(self):
            return counted(self.cents != 0)
        def __call__(self, k):
            return self.cents * k + self.__hidden
        def __repr__(self):
            return counted(f"<{self.cents}>")
        @property
        def whole(self):
            return counted(self.cents // 100)
        @whole.setter
        def whole(self, value):
            self.cents = value * 100
        @functools.cached_property
        def slow(self):
            return counted(self.cents)
        @staticmethod
        def zero():
            return Money(0)
        @classmethod
        def of(cls, cents):
            return cls(cents)
        @functools.cache
        def memo(self, k):
            return counted(k)

    class Debt(Money):
        def __init__(self, cents):
            super().__init__(-cents)
        def __radd__(self, other):
            return "the subclass goes first"

    class Shelf:
        def __init__(self, *items):
            self.items = list(items)
        def __len__(self):
            return counted(len(self.items))
        def __getitem__(self, at):
            return counted(self.items[at]) if isinstance(at, int) else (at.start, at.stop)
        def __setitem__(self, at, value):
            self.items[at] = value
        def __iadd__(self, item):
            self.items.append(item)
            return self

    class Countdown:
        def __init__(self, n):
            self.n = n
        def __iter__(self):
            return self
        def __next__(self):
            if counted(self.n == 0):
                raise StopIteration
            self.n -= 1
            return self.n

    class Guard:
        def __init__(self, swallow):
            self.swallow, self.seen = swallow, None
        def __enter__(self):
            return counted(self)
        def __exit__(self, kind, error, traceback):
            self.seen = kind and kind.__name__, traceback is None
            return counted(self.swallow)

    class Refused(ValueError):
        def __init__(self, code):
            super().__init__(f"code {code}")
            self.code = code

    class Base:
        def who(self):
            return ["base"]
    class Left(Base):
        def who(self):
            return ["left", *super().who()]
    class Right(Base):
        def who(self):
            return ["right", *super().who()]
    class Both(Left, Right):
        pass

    class Point(NamedTuple):
        x: int
        y: int = 7
        def norm(self):
            return counted(self.x + self.y)

    class Colour(Enum):
        RED = 1
        GREEN = 2
        def other(self):
            return Colour(3 - self.value)

    class Level(IntEnum):
        LOW = 0
        HIGH = 1

    @dataclass(frozen=True, order=True)
    class Key:
        rank: int
        name: str = "k"

    @dataclass
    class Box:
        items: list = field(default_factory=list)

    def guarded(swallow):
        with Guard(swallow) as guard:
            raise Refused(1)
        return guard.seen

    def refusal():
        try:
            raise Refused(3)
        except ValueError as error:
            return error.code, error.args, str(error), isinstance(error, Refused)

    def assigned(subject, name):
        setattr(subject, name, 5)
        return subject

    def filled():
        shelf = alias = Shelf(1)
        shelf += 2
        shelf[0] = 9
        return alias.items
"""

EXPRESSIONS = """
(Money(1) + Money(2)).cents, sum([Money(1), Money(2)]).cents, (-Money(1)).cents, abs(Money(-2))
Money(1) + 1
Money(1) + Debt(2), 2 * Money(1), [1] * Money(1), Debt.of(3).cents, Money.zero().cents
Money(1) > Money(0), Money(1) != Money(1), Money(1) == 1, 1 == Money(1), not Money(0)
Money(1) <= Money(2)
[m.cents for m in sorted(map(Money, [3, 1, 2, 0]))], min(Money(2), Money(1)).cents
Money(2) in [Money(1), Money(2)], [Money(1)] == [Money(1)], (Money(1), 0) < (Money(2), 0)
len({Money(1), Money(1), Money(2)}), {Money(1): 5}[Money(1)]
[m.cents for m in {Money(9), Money(2)}]
heapq.heappushpop([Money(1), Money(2)], Money(3)).cents, bisect.bisect([Money(1)], Money(2))
Money(250).whole, assigned(Money(1), "whole").cents, Money(2)(3), list(map(Money(2), [1]))
[(m.slow, m.slow, m.memo(1), m.memo(1)) for m in [Money(4)]]
Money(1).made, Debt(1).made, Money.made, Debt.rates, assigned(Money(1), "made").made
str(Money(1)), f"{[Money(2)]}", type(Debt(1)).__name__, Debt(1).__class__ is Debt
Money(1).nothing
print(Money(1), [Money(2)], Base(), Box(), Key(1)), issubclass(Both, Base), issubclass(bool, str)
hasattr(Money(1), "cents"), hasattr(Money(1), "nothing"), getattr(Money(1), "whole")
Money()
[x for x in Shelf(1, 2)], 2 in Shelf(1, 2), bool(Shelf()), Shelf(1)[1:2], next(reversed(Shelf(2)))
filled()
list(Countdown(3)), 1 in Countdown(3), next(Countdown(2)), max(Countdown(3)), [*Countdown(1)]
iter(Base())
len(Base())
Base()[0]
guarded(True)
guarded(False)
refusal()
Both().who(), isinstance(Both(), Right), isinstance(Left(), Right), Base.who(Both())
Base() == Base(), len({Base(), Base()})
Point(1).y, Point(y=1, x=2)[0], Point(1, 2) == (1, 2), Point(1) < Point(2), Point(1).norm()
tuple(Point(1)), Point(1) + (2,), len(Point(1)), Point(1)[::-1], Point(1).index(7), 7 in Point(1)
assigned(Point(1), "x")
Colour.RED.other().name, [c.value for c in Colour], Colour["RED"] is Colour(1), len(Colour)
Colour(5)
Colour.RED == 1, Level.HIGH == 1, Level.LOW < Level.HIGH, Level.HIGH + 1, "ab"[Level.HIGH]
Key(1) == Key(1), Key(1) < Key(1, "z"), len({Key(1), Key(1)}), sorted([Key(2), Key(1)])[0].rank
assigned(Key(1), "rank")
Box() == Box([]), Box().items is Box().items, assigned(Box(), "items").items
{Box()}
""".strip().splitlines()
PROGRAM = CLASSES + "".join(
    f"\n    def case{at}():\n        return {text}" for at, text in enumerate(EXPRESSIONS)
)
CHOICE = ", ".join(f"case{at}" for at in range(len(EXPRESSIONS)))


@pytest.mark.parametrize("count", ["marks", "steps"])
@pytest.mark.parametrize("at", range(len(EXPRESSIONS)), ids=EXPRESSIONS)
def test_expression(at, count):
    example(f"{PROGRAM}\n    def f(at):\n        return [{CHOICE}][at]()").assert_agrees(
        at, count=count
    )
