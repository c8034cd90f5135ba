import pytest
from tests.support import entry, lower

from decalf.core.printer import show_type
from decalf.core.terms import Extern, Global
from decalf.core.types import Unknown


def class_of(source, name="A"):
    program, _ = lower(source)
    return program, program.definition(Global("example", name))


def test_the_order_of_bases_is_pythons():
    _, cls = class_of(
        """
        import abc, typing
        class Base(abc.ABC): ...
        class Left(Base, typing.Generic[typing.AnyStr]): ...
        class Right(Base, KeyError): ...
        class A(Left[str], Right): ...
        """
    )
    assert [base.name for base in cls.mro[:-1]] == ["A", "Left", "Right", "Base"]
    assert cls.mro[-1] == Extern("builtins.KeyError")


def test_fields_have_their_declared_or_evident_types():
    _, cls = class_of(
        """
        class Base:
            inherited: int
        class A(Base):
            declared: list[int]
            def __init__(self, size: int, name: str, loose):
                self.size, self.count = size, 0
                self.inline: set[str] = loose
                self.items = []
                self.base = Base()
                self.next = None
                self.mixed = self.halved = self.foreign = 0
                name = loose
                self.name = name
            def change(self, other):
                self.count += 1
                self.mixed = ""
                self.halved /= 2
                other.foreign = ""
        """
    )
    assert {name: show_type(kind) for name, kind in cls.fields.items()} == {
        **dict.fromkeys(["inherited", "size", "count"], "int"),
        **{"declared": "list[int]", "inline": "set[str]", "items": "list", "base": "Base"},
        **dict.fromkeys(["next", "mixed", "halved", "foreign", "name"], "?"),
    }


@pytest.mark.parametrize(
    ("stored", "kept"),
    [
        ("A()", True),
        ("made()", True),
        ("self.grown()", True),
        ("node.right if node.left else None", True),
        ("alias", True),
        ("node.other", False),
        ("loose", False),
        ("loose.right", False),
        ("self.unsaid()", False),
        ("3", False),
    ],
)
def test_a_link_keeps_its_type_only_if_every_store_does(stored, kept):
    _, cls = class_of(
        f"""
        class A:
            def __init__(self, left: "A | None" = None, right: "A | None" = None):
                self.left, self.right = left, right
            def grown(self) -> "A": ...
            def unsaid(self): ...
            def change(self, node: "A", loose):
                alias = node.right
                node.left = {stored}
        def made() -> A: ...
        """
    )
    assert cls.fields["right"] != Unknown()
    assert (cls.fields["left"] == cls.fields["right"]) == kept


def test_the_receiver_has_the_type_of_its_class():
    _, module = lower(
        """
        class A[T]:
            def plain(self): ...
            @classmethod
            def make(cls): ...
            @staticmethod
            def alone(x): ...
        """
    )
    types = [
        entry(module, f"A.{n}").function.parameters[0].type for n in ("plain", "make", "alone")
    ]
    assert list(map(show_type, types)) == ["A[T]", "type[A[T]]", "?"]


def test_a_class_is_abstract_until_every_method_is_given():
    source = """
        from abc import ABC, abstractmethod
        class A(ABC):
            @abstractmethod
            def f(self): ...
        class B(A): ...
        class C(B):
            def f(self): ...
        """
    assert [class_of(source, name)[1].abstract for name in "ABC"] == [True, True, False]


@pytest.mark.parametrize(
    "patch",
    [
        "A.f = len",
        "def patch(target):\n    target.f = len",
        "    def f(self): ...",
        "    @classmethod\n    def swap(cls):\n        cls.f = len",
    ],
)
def test_a_replaced_method_is_rebound(patch):
    program, cls = class_of(f"class A:\n    def f(self): ...\n{patch}")
    assert program.definition(cls.members["f"].value).rebound


@pytest.mark.parametrize(
    "source",
    [
        "class A(metaclass=type): ...",
        "@print\nclass A: ...",
        "class A(type('B', (), {})): ...",
        "class B:\n    def __getattribute__(self, name): ...\nclass A(B): ...",
        "class A:\n    @property\n    def x(self): ...\n    y = x",
        "import functools\nclass A:\n    def f(self): ...\n    g = functools.cache(f)",
        "class A: ...\nsetattr(A, 'f', len)",
        "class B:\n    def f(self): ...\nclass A(B): ...\nA.f = len",
        "import enum\nclass A(enum.Enum):\n    X = 1\n    Y = 1",
        "from example import A as B\nclass A(B): ...",
    ],
)
def test_a_class_that_cannot_be_modelled_says_why(source):
    assert class_of(source)[1].unsupported


def test_subclasses_are_found_under_any_name():
    program, _ = lower(
        "class Base: ...",
        files={
            "renamed.py": "from example import Base as Root\nAlias = Root",
            "far.py": "import renamed\nclass Child(  # (a note):\n    renamed.Alias): ...",
            "farther.py": "from far import *\ndef f():\n    class Local(Child): ...",
            "unrelated.py": "class Base: ...\nclass Other(Base): ...",
            "broken.py": "class Bad(Base): (",
        },
    )
    found = program.subclasses(Global("example", "Base"))
    assert [cls.name.name for cls in found] == ["Child", "f.<locals>.Local"]


@pytest.mark.parametrize(
    "source",
    [
        "try:\n    from example import Base\nexcept ImportError:\n    Base = object\nB = Base",
        "from example import Base\nB = Base if input() else object",
    ],
)
def test_a_class_that_may_be_a_subclass_is_one(source):
    program, _ = lower("class Base: ...", files={"other.py": f"{source}\nclass Child(B): ..."})
    [child] = program.subclasses(Global("example", "Base"))
    assert child.unsupported


def test_visible_classes_follow_imports():
    files = {
        "a.py": "from b import x\nclass A: ...",
        "b.py": "class B: ...",
        "c.py": "class C: ...",
    }
    program, _ = lower("def f():\n    import a", files=files)
    assert [cls.name.name for cls in program.visible_classes("example")] == ["A", "B"]
