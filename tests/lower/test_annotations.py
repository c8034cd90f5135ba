import pytest
from tests.support import entry, lower

from decalf.core.printer import show_type

HEADER = """
import collections.abc as abc, smtplib, typing as t
from collections import deque
from typing import *
if TYPE_CHECKING:
    from shapes import Shape
else:
    Shape = object
T = TypeVar("T")
Text = TypeVar("Text", bound=str)
Either = TypeVar("Either", int, bytes)
Ordered = TypeVar("Ordered", bound="Comparable")
Row = list[int]
Pairs: TypeAlias = "list[tuple[int, int]]"
Table = dict[str, T]
Json = Union[int, list["Json"]]
Id = NewType("Id", int)
class Comparable(Protocol): ...
class Box(Generic[T]): ...
class Movie(TypedDict): ...
type Grid[A] = list[list[A]]
"""


def parameter_type(signature):
    source = f"{HEADER}\ndef f{signature}: ...\nclass Later: ..."
    _, module = lower(source, files={"shapes.py": "class Shape: ..."})
    assert not module.problems
    return show_type(entry(module, "f").function.parameters[0].type)


@pytest.mark.parametrize(
    ("annotation", "expected"),
    [
        ("t.List[int]", "list[int]"),
        ("deque[Row]", "deque[list[int]]"),
        ("abc.Mapping[str, AbstractSet[T]]", "Mapping[str, Set[T]]"),
        ("Generator[int, None, str]", "Iterator[int]"),
        ("tuple[int, ...]", "tuple[int]"),
        ("Tuple[int, str]", "(int * str)"),
        ("tuple[()]", "()"),
        ("Optional[int | str]", "(int + str + None)"),
        ("Literal[1, -2, 'a']", "(int + str)"),
        ("Annotated[Final[Id], 3]", "int"),
        ("Callable[[int, str], bool]", "U (int -> str -> F bool)"),
        ("abc.Callable[..., None]", "U (... -> F None)"),
        ("'Later | None'", "(Later + None)"),
        ("Box[Shape]", "Box[Shape]"),
        ("type[Shape]", "type[Shape]"),
        ("Table[Row]", "dict[str, list[int]]"),
        ("Grid[str]", "list[list[str]]"),
        ("Pairs", "list[(int * int)]"),
        ("Json", "(int + list[any])"),
        ("Text", "str"),
        ("Either", "(int + bytes)"),
        ("Ordered", "Ordered"),
        ("Movie", "dict[str, any]"),
        ("smtplib.SMTP", "smtplib.SMTP"),
        ("object", "any"),
        ("'not a type'", "?"),
        ("Undefined", "?"),
    ],
)
def test_annotations(annotation, expected):
    assert parameter_type(f"(x: {annotation})") == expected


def test_type_parameters():
    assert parameter_type("[A, B: int, C: (str, bytes)](x: tuple[A, B, C])") == (
        "(A * int * (str + bytes))"
    )


def test_a_default_of_none_is_allowed():
    assert parameter_type("(x: int = None)") == "(int + None)"
