from decalf import bound, charge


class Author:
    def __init__(self, name: str) -> None:
        self.name = name


class Related:
    """Loads once for each instance, as a foreign key does."""

    def __set_name__(self, owner: type, name: str) -> None:
        self.name = name

    def __get__(self, instance, owner=None) -> Author:
        charge(1, "queries")
        found = instance.__dict__[self.name] = Author("a")
        return found


class Checked:
    def __set_name__(self, owner: type, name: str) -> None:
        self.private = f"_{name}"

    def __get__(self, instance, owner=None):
        if instance is None:
            return self
        return getattr(instance, self.private)

    def __set__(self, instance, value) -> None:
        charge(1, "queries")
        setattr(instance, self.private, value)


class lazy:
    def __init__(self, function) -> None:
        self.function = function

    def __get__(self, instance, owner=None):
        return self.function(instance)


def checked() -> Checked:
    return Checked()


class Book:
    author = Related()
    pages = Checked()
    price = checked()

    def __init__(self) -> None:
        self.pages = 1

    @lazy
    def rank(self) -> int:
        charge(2, "queries")
        return 1


@bound(lambda books: len(books), count="queries")  # true, assumed
@bound(1, count="queries")  # false
def names(books: list[Book]) -> list[str]:
    return [book.author.name for book in books]


@bound(1, count="queries")  # true, assumed
@bound(0, count="queries")  # false
@bound(at_least=1, count="queries")  # false
def twice(book: Book) -> str:
    return book.author.name + book.author.name


@bound(exactly=3, count="queries")  # true, assumed
@bound(2, count="queries")  # false
def stores() -> int:
    book = Book()
    book.pages += 1
    book.price = book.pages
    return book.pages


@bound(4, count="queries")  # true, assumed
@bound(2, count="queries")  # false
def ranks(book: Book) -> int:
    return book.rank + book.rank
