from decalf import bound, charge


class Repo:
    def save(self) -> None:
        pass


def traced(method):
    def wrapper(*args):
        charge()
        return method(*args)

    return wrapper


def install(cls, names: list[str]) -> None:
    for name in names:
        setattr(cls, name, traced(getattr(cls, name)))


install(Repo, ["save"])


@bound(0)  # false
def save() -> None:
    Repo().save()
