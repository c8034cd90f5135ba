from decalf import bound, charge


@bound(0)  # true, unproved
def subscribe(log: list[int]) -> None:
    listeners = [log.append]
    if log.append not in listeners:
        charge()
