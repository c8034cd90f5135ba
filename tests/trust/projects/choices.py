"""The choices from which a project is written, and the notation of its grammar."""

import random
import re


class Choices:
    """Each choice has a name, and is drawn apart from the others.

    So one of them can be made `plain`, which takes its first option, while the rest stay as they
    were. That is how a faulty project is reduced.
    """

    def __init__(self, seed, plain=frozenset()):
        self.seed, self.plain = seed, plain
        # What was chosen, wherever that is not the first option.
        self.unusual = {}

    def pick(self, name, options, plain_share=0.0):
        """One of a list, or the value of one of a dict's keys."""
        labels, rng = list(options), random.Random(f"{self.seed} {name}")
        is_plain = rng.random() < plain_share or name in self.plain
        label = labels[0] if is_plain else rng.choice(labels)
        if label != labels[0]:
            self.unusual[name] = label
        return options[label] if isinstance(options, dict) else label


def listed(text):
    """Pieces are parted by line ends and by `¦`. A line that starts with `/` goes on."""
    lines = re.sub(r"\n\s*/ ", " / ", text).strip().splitlines()
    return [piece.strip() for line in lines for piece in line.split(" ¦ ")]


def lines_of(piece, block=()):
    """In a piece, `/` parts the lines, `>` indents one, and a line of `...` is the `block`."""
    lines = []
    for part in filter(None, re.split(r"\s+/ ", piece.strip())):
        text = part.lstrip(">")
        indent = "    " * (len(part) - len(text))
        lines += [indent + line for line in (block if text == "..." else [text])]
    return lines
