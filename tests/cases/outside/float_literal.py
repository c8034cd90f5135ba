from decalf import bound, charge, requires


@bound(lambda xs: len(xs))  # false
@requires(lambda rate: rate <= 0.1)
def thin(xs: list[int], rate: float) -> None:
    for _ in xs:
        charge()
        if rate >= 0.1 and len(xs) > 100:
            charge()
