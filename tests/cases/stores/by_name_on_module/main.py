from decalf import bound, charge

RETRIES = 3


class Config:
    RETRIES = 3


@bound(3)  # false
def retry() -> None:
    for _ in range(RETRIES):
        charge()
