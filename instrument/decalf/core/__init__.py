"""The core language, which lowering writes and every later stage reads.

It is Levy's call-by-push-value, with Decalf's effects: `Charge` adds cost and `Flip` makes a random
choice. A value is inert, and a computation does things and gives values. Control flow is
structured, as blocks with exits, and each local is bound once.

| module | holds |
| --- | --- |
| `terms`, `operations` | the terms, and what each built-in operation means |
| `types` | what annotations say |
| `program` | definitions, claims, and the `Program` through which the engines ask for them |
| `walk`, `printer` | traversals, and the text that `decalf show` prints |

The calculus's type checker, laws and cost erasure are in `tests/core/calculus/`, where lowering and
the evaluator are held against them.
"""
