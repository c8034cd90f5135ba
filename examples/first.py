from decalf import bound


@bound(lambda xs: len(xs) * (len(xs) - 1) // 2, count="comparisons")  # proved
@bound(lambda xs: len(xs), count="comparisons")  # refuted
def unique(xs: list[int]) -> list[int]:
    seen = []
    for x in xs:
        if x not in seen:
            seen.append(x)
    return seen
