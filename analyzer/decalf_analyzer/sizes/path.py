"""Path conditions, as a tree that the branches of a program share."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from decalf_analyzer.logic.formula import FALSE, TRUE, Formula, all_of, any_of, satisfies
from decalf_analyzer.logic.poly import Number, Poly, horizon


class Path:
    """All that is known to be true at one point: `fact`, and what `parent` knows.

    `decision` is the part of `fact` that sets this path apart from its siblings.
    """

    __slots__ = ("_index", "decision", "depth", "fact", "horizon", "parent")

    def __init__(self, parent: Path | None = None, fact: Formula = TRUE, decision: Formula = TRUE):
        self.parent = parent
        self.fact = fact
        self.decision = decision
        self.horizon = horizon()
        self.depth: int = parent.depth + 1 if parent else 0
        # The relations asserted anywhere in the tree, by their polynomial less its constant.
        self._index: dict[Poly, list[tuple[Path, Number, str]]] = parent._index if parent else {}
        for part in fact.conjuncts:
            if part.op in (">=", "==", "!="):
                offset = part.poly.offset
                self._index.setdefault(part.poly - offset, []).append((self, -offset, part.op))

    def decide(self, formula: Formula) -> Formula:
        """Simplifies by the relations that this path asserts outright."""
        if formula.op in ("and", "or"):
            parts = map(self.decide, formula.parts)
            return all_of(parts) if formula.op == "and" else any_of(parts)
        if formula.op == "holds":
            return formula
        offset = formula.poly.offset
        varying = formula.poly - offset
        for sign, poly in ((1, varying), (-1, -varying)):
            for node, value, op in reversed(self._index.get(poly, ())):
                verdict = _settle(formula.op, sign * value + offset, op, sign)
                if verdict is not None and self.passes_through(node):
                    return TRUE if verdict else FALSE
        return formula

    def passes_through(self, node: Path) -> bool:
        at: Path | None = self
        while at is not None and at.depth > node.depth:
            at = at.parent
        return at is node

    def formula(self, since: Path | None = None) -> Formula:
        return all_of(node.fact for node in self._nodes(since))

    def decisions(self, since: Path) -> Formula:
        return all_of(node.decision for node in self._nodes(since))

    def _nodes(self, since: Path | None) -> list[Path]:
        nodes = []
        at: Path | None = self
        while at is not None and at is not since:
            nodes.append(at)
            at = at.parent
        return nodes[::-1]


def _settle(asked: str, value: Number, known: str, sign: int) -> bool | None:
    """Settles `p asked 0`, given that p equals, differs from or is beyond `value`."""
    if known == "==":
        return satisfies(value, asked)
    if known == "!=":
        return asked == "!=" if value == 0 and asked in ("==", "!=") else None
    if sign * value > 0 or (value == 0 and asked == (">=" if sign > 0 else ">")):
        return satisfies(value, asked)
    return None


def fork_of(paths: Sequence[Path]) -> Path:
    """The last point that all the paths share."""
    common = paths[0]
    seen: set[Path] = {common}
    for path in paths[1:]:
        while path not in seen:
            if path.depth < common.depth:
                assert common.parent is not None
                common = common.parent
                seen.add(common)
            else:
                seen.add(path)
                assert path.parent is not None
                path = path.parent
    return common


def either(paths: Sequence[Path]) -> Path:
    """A path that says that one of `paths` was taken. What they share is written once."""
    fork = fork_of(paths)
    children: dict[Path, list[Path]] = {}
    for path in paths:
        while path is not fork and path.parent is not None:
            siblings = children.setdefault(path.parent, [])
            if path in siblings:
                break
            siblings.append(path)
            path = path.parent
    ends = set(paths)

    def below(node: Path, part: Callable[[Path], Formula]) -> Formula:
        chain = []
        while node not in ends and len(children[node]) == 1:
            node = children[node][0]
            chain.append(part(node))
        if node not in ends:
            arms = [part(child) & below(child, part) for child in children[node]]
            if not (len(arms) == 2 and _opposite(*arms)):
                chain.append(any_of(arms))
        return all_of(chain)

    fact = below(fork, lambda node: node.fact)
    if fact is TRUE:
        return fork
    merged = Path(fork, fact, below(fork, lambda node: node.decision))
    merged.horizon = min(child.horizon for child in children[fork])
    return merged


def _opposite(left: Formula, right: Formula) -> bool:
    small = len(left.parts) <= 4 and all(not part.parts for part in left.parts)
    return small and all(part.op != "holds" for part in left.literals()) and ~left == right
