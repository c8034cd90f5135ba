"""Path conditions, as a tree that the branches of a program share."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from decalf_analyzer.logic.formula import FALSE, TRUE, Formula, all_of, any_of, satisfies
from decalf_analyzer.logic.poly import Number, Poly, horizon


class Path:
    """All that is known to be true at one point: `fact`, and what `parent` knows.

    `decision` is the part of `fact` that sets this path apart from its siblings.
    """

    __slots__ = ("_decision", "_index", "depth", "fact", "horizon", "parent")

    def __init__(
        self,
        parent: Path | None = None,
        fact: Formula = TRUE,
        decision: Formula | Callable[[], Formula] = TRUE,
    ) -> None:
        self.parent = parent
        self.fact = fact
        self._decision = decision
        self.horizon = horizon()
        self.depth: int = parent.depth + 1 if parent else 0
        self._index: _Index = parent._index if parent else _Index()

    @property
    def decision(self) -> Formula:
        if not isinstance(self._decision, Formula):
            self._decision = self._decision()
        return self._decision

    def decide(self, formula: Formula) -> Formula:
        """Simplifies by the relations that this path asserts outright."""
        if formula.op in ("and", "or"):
            if not formula.parts:
                return formula
            parts = map(self.decide, formula.parts)
            return all_of(parts) if formula.op == "and" else any_of(parts)
        if formula.op == "holds":
            return formula
        relations = self._index.on(self)
        for sign, poly in zip((1, -1), formula.varying, strict=True):
            for value, op in reversed(relations.get(poly, ())):
                verdict = _settle(formula.op, sign * value + formula.poly.offset, op, sign)
                if verdict is not None:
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


class _Index:
    """The relations that one path of a tree asserts, by their polynomial less its constant.

    It moves from path to path. Questions come from near one another, so a move is short.
    """

    def __init__(self) -> None:
        self._spine: list[tuple[Path, list[Poly]]] = []
        self._relations: dict[Poly, list[tuple[Number, str]]] = {}

    def on(self, path: Path) -> dict[Poly, list[tuple[Number, str]]]:
        spine, missing = self._spine, []
        if spine and spine[-1][0] is path:
            return self._relations
        at: Path | None = path
        while at is not None and not (at.depth < len(spine) and spine[at.depth][0] is at):
            missing.append(at)
            at = at.parent
        while len(spine) > (at.depth + 1 if at else 0):
            for key in spine.pop()[1]:
                self._relations[key].pop()
        for node in reversed(missing):
            keys = []
            for part in node.fact.conjuncts:
                if part.op in (">=", "==", "!="):
                    keys.append(part.varying[0])
                    self._relations.setdefault(keys[-1], []).append((-part.poly.offset, part.op))
            spine.append((node, keys))
        return self._relations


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


def either(paths: Sequence[Path], *, forgetful: bool = False) -> Path:
    """A path that says that one of `paths` was taken. What they share is written once.

    If `forgetful`, it knows only what they share, though it still has their `decision`.
    """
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

    fact = TRUE if forgetful else below(fork, lambda node: node.fact)
    if fork in ends or (fact is TRUE and not forgetful):
        return fork
    merged = Path(fork, fact, lambda: below(fork, lambda node: node.decision))
    merged.horizon = min(child.horizon for child in children[fork])
    return merged


def _opposite(left: Formula, right: Formula) -> bool:
    small = len(left.parts) <= 4 and all(not part.parts for part in left.parts)
    return small and all(part.op != "holds" for part in left.literals()) and ~left == right
