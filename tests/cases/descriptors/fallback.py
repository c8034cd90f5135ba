from decalf import bound, charge


class Remote:
    def __init__(self, host: str) -> None:
        self.host = host

    def __getattr__(self, name: str) -> int:
        charge(1, "requests")
        return 1

    def remember(self) -> None:
        self.cached = 2

    @property
    def broken(self) -> int:
        raise AttributeError("broken")


@bound(exactly=1, count="requests")  # true
@bound(0, count="requests")  # false
def missing(remote: Remote) -> str:
    return remote.host * remote.size


@bound(0, count="requests")  # true
def stored(remote: Remote) -> int:
    remote.remember()
    return remote.cached


@bound(1, count="requests")  # true
@bound(0, count="requests")  # false
@bound(at_least=1, count="requests")  # false
def perhaps_stored(remote: Remote) -> int:
    return remote.cached


@bound(exactly=1, count="requests")  # true
@bound(0, count="requests")  # false
def through_a_property() -> int:
    return Remote("a").broken
