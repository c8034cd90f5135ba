"""The names of `Op` terms, and what a step is.

Under `count="steps"` one step is charged for:

- entering a function that is not in the prelude (for a generator or coroutine, creating it),
- each turn of a `Loop` or `Each`, in the prelude too,
- each `Op` in `PRICED`, and each call of a builtin or a builtin's method, outside the prelude.

A primitive adds its own `steps`, the part that depends on sizes, wherever it is called.

Syntax that copies also costs, anywhere, the items that it copies: `extend`, the starred part of an
`unpack`, a `*` or `**` argument, and the characters of a `concat`, where a number counts as one.
"""

ARITHMETIC = frozenset(
    "add sub mul truediv floordiv mod pow lshift rshift and or xor matmul".split()
)
IN_PLACE = frozenset("i" + name for name in ARITHMETIC)
UNARY = frozenset({"neg", "pos", "invert"})
COMPARISONS = frozenset({"lt", "le", "gt", "ge", "eq", "ne"})

# Each gives one value (None, for a store) unless it says otherwise.
ACCESS = frozenset(
    {
        "contains",  # container, item. Gives a bool
        "getitem",  # container, key
        "setitem",  # container, key, value
        "delitem",  # container, key
        "getslice",  # container, start, stop, step; None for a part that is left out
        "setslice",  # container, start, stop, step, values
        "delslice",  # container, start, stop, step
    }
)
STRUCTURAL = frozenset(
    {
        "truth",  # value. Gives a bool
        "not",  # a real bool
        "is",  # left, right
        "isinstance",  # value, class or tuple of classes
        "bound",  # value. Gives it back, or raises UnboundLocalError for `Missing.UNBOUND`
        "getattr",  # object; detail is the name
        "setattr",  # object, value; detail is the name
        "delattr",  # object; detail is the name
        "initattr",  # as setattr, but straight into the instance: for generated `__init__`s
        "super",  # class, self or cls; detail is the name. Gives `super(class, self).name`
        "tuple",  # items
        "list",  # items
        "set",  # items
        "dict",  # key, value, key, value, ...
        "append",  # list, item: for displays and comprehensions
        "extend",  # list, iterable: for a starred item in a display
        "unpack",  # iterable; detail is (n,), or (before, after) round a star. Gives each part
        "format",  # value, format spec (a str); detail is the conversion: "", "r", "s" or "a"
        "concat",  # strings: the parts of an f-string
        "is_sequence",  # value. Whether a sequence pattern may match it
        "is_mapping",  # value. Whether a mapping pattern may match it
        "await",  # awaitable. Runs it to its end
    }
)

PRICED = ARITHMETIC | IN_PLACE | UNARY | COMPARISONS | ACCESS | {"super"}
OPERATIONS = PRICED | STRUCTURAL
