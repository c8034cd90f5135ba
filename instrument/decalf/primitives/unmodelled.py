"""The little that is known of library calls that have no entry and no model, by name prefix.

The interpreter asks here, and so knows no library by name.
"""

# These are Python's own, and run no code but the special methods of their arguments.
OF_THE_LANGUAGE = ("builtins.", "str.", "bytes.", "int.", "float.", "math.")

# These read the plain data that they are given, and do not change it.
_READERS = tuple(
    "json.dumps json.loads logging. re. os.path. datetime. hashlib. base64. textwrap. warnings."
    " urllib.parse. uuid. decimal. statistics. math. str. bytes. int. float. builtins.print"
    " builtins.str builtins.int builtins.float builtins.len builtins.abs builtins.round".split()
)
# What this gives may hand back an argument, as `get` does its default.
_GIVES_CONTAINERS = "json.loads()."
# A median is one of the items.
GIVES_AN_ITEM = ("statistics.",)

# These draw from the operating system.
NEVER_SEEDED = ("secrets.",)

# The types that any class meets by having one method, and those that stand for a module's classes.
PROTOCOLS = {"os.PathLike": "__fspath__"}
FILE_TYPES = dict.fromkeys(("typing.IO", "typing.TextIO", "typing.BinaryIO"), "io")

# For the guesses of `infer`: the calls that read a whole text, all the items of an iterable, or
# the whole of anything.
READS_TEXT = ("re.", "textwrap.", "json.loads", "shlex.", "html.", "string.capwords")
READS_ITEMS = ("statistics.", "numpy.", "random.", "itertools.", "heapq.", "bisect.")
_READS_ALL = (
    *READS_TEXT,
    *READS_ITEMS,
    "copy.",
    "json.",
    "pickle.",
    "hashlib.",
    "base64.",
    "zlib.",
)
_OF_A_PATTERN = frozenset("findall finditer sub subn split search match fullmatch".split())


def only_reads(name: str) -> bool:
    """`name` has `()` after each call on the way to it, as in `re.compile().match`."""
    return name.replace("()", "").startswith(_READERS) and not name.startswith(_GIVES_CONTAINERS)


def reads_through(name: str) -> bool:
    """Whether one step would plainly be too few for it."""
    return name.startswith(_READS_ALL) or name.rpartition(".")[2] in _OF_A_PATTERN
