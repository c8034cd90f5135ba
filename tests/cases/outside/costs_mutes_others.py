from decalf import bound, costs

RUN = []


@costs(1, "queries")
def select(key: int) -> None:
    RUN.append(key)


@costs(1, "requests")
def sync(keys: list[int]) -> None:
    for key in keys:
        select(key)


@bound(0, count="queries")  # false
def nightly(keys: list[int]) -> None:
    sync(keys)
