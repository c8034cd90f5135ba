import codecs

from decalf import O, bound, charge


def mend(error):
    charge()
    return "?", error.end


codecs.register_error("mend", mend)


@bound(0)  # false, or assumed
def encodes(text: str) -> bytes:
    return text.encode("ascii", "mend")


@bound(lambda text: O(len(text)), count="steps")  # false, or assumed
def as_punycode(text: str) -> bytes:
    return text.encode("punycode")
