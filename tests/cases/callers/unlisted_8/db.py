from decalf import charge


def load(k: int) -> int:
    charge()
    return 1
