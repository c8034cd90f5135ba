from decalf import O, bound


@bound(lambda xs: O(len(xs)), count="steps")  # false
def joined(xs: list[str]) -> str:
    text = ""
    for x in xs:
        text = "{},{}".format(text, x)  # noqa: UP032
    return text
