"""Matches the functions of two revisions, and their sizes, across moves and renames."""

from __future__ import annotations

import ast
import itertools
import os
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from decalf_analyzer.expressions import free_names, respell
from decalf_analyzer.project.inferring import Estimate

_MOST_READINGS = 24


class _Key(NamedTuple):
    path: str
    function: str
    # Tells a setter from its getter.
    occurrence: int


def pairs(
    before: Iterable[Estimate], after: Iterable[Estimate]
) -> Iterator[tuple[Estimate | None, Estimate | None]]:
    """Each function with its former self: in the same file, or else in the one that it left.

    One that is only in one revision is paired with None.
    """
    old, new = _by_key(before), _by_key(after)
    departed = defaultdict(list)
    for key in sorted(unpaired := old.keys() - new.keys()):
        departed[key[1:]].append(key)
    arrived = sorted(new.keys() - old.keys())
    moves = Counter((source.path, key.path) for key in arrived for source in departed[key[1:]])

    def likeness(source: _Key, key: _Key) -> int:
        same_file_name = os.path.basename(source.path) == os.path.basename(key.path)
        same_parameters = old[source].parameters == new[key].parameters
        return moves[source.path, key.path] - 1 + same_file_name + same_parameters

    yield from ((old[key], new[key]) for key in new if key in old)
    for key in arrived:
        scores = {source: likeness(source, key) for source in departed[key[1:]]}
        source = max(scores, key=scores.__getitem__) if any(scores.values()) else None
        unpaired -= {source}
        yield old[source] if source else None, new[key]
    yield from ((old[key], None) for key in sorted(unpaired))


def _by_key(estimates: Iterable[Estimate]) -> dict[_Key, Estimate]:
    seen, keyed = Counter[tuple[str, str]](), {}
    for each in estimates:
        seen[each.span.path, each.function] += 1
        keyed[_Key(each.span.path, each.function, seen[each.span.path, each.function])] = each
    return keyed


def readings(old: Estimate, new: Estimate, departed_names: Collection[str]) -> Iterator[str]:
    """The ways to spell the old order in today's names.

    A size in a parameter, field or variable that is gone may be any size that is new to the order.
    """
    assert old.order is not None and new.order is not None
    names = _renamings(old.parameters, new.parameters)
    order = respell(old.order, lambda name, is_called: name if is_called else names.get(name, name))
    yield order
    theirs, ours = _access_paths(order), _access_paths(new.order)
    dropped = set(old.parameters) - set(new.parameters) - set(names)

    def is_gone(path: str) -> bool:
        root, *fields = path.split(".")
        named = fields if root in (*old.parameters, *new.parameters) else [root, *fields]
        return root in dropped or any(name in departed_names for name in named)

    gone, fresh = sorted(filter(is_gone, theirs - ours)), sorted(ours - theirs)
    size = min(len(gone), len(fresh))
    mappings = (
        dict(zip(some, others, strict=True))
        for some in itertools.combinations(gone, size)
        for others in itertools.permutations(fresh, size)
    )
    for mapping in itertools.islice(filter(None, mappings), _MOST_READINGS):
        yield _with_paths(order, mapping)


def _renamings(old: Sequence[str], new: Sequence[str]) -> dict[str, str]:
    """Pairs the parameters that went with those that came: in order, or else by position."""
    went = [name for name in old if name not in new]
    came = [name for name in new if name not in old]
    if len(went) == len(came):
        return dict(zip(went, came, strict=True))
    return {a: b for a, b in zip(old, new, strict=False) if a in went and b in came}


def _access_paths(order: str) -> set[str]:
    return {path for _, path in _path_nodes(ast.parse(order, mode="eval"))}


def _with_paths(order: str, mapping: Mapping[str, str]) -> str:
    tree = ast.parse(order, mode="eval")
    renamed = {node: mapping[path] for node, path in _path_nodes(tree) if path in mapping}

    class Renaming(ast.NodeTransformer):
        def visit(self, node: ast.AST) -> ast.AST:
            if node not in renamed:
                return self.generic_visit(node)
            root, *fields = renamed[node].split(".")
            if not root:
                # A field of an item keeps the item.
                while isinstance(node, ast.Attribute):
                    node = node.value
                root = ast.unparse(node)
            return ast.Name(".".join((root, *fields)))

    return ast.unparse(Renaming().visit(tree))


def _path_nodes(tree: ast.AST) -> Iterator[tuple[ast.AST, str]]:
    """Each longest dotted name that is data. One that starts at an item has an empty first part."""
    free = {use.node for use in free_names(tree)}
    called = {node.func for node in ast.walk(tree) if isinstance(node, ast.Call)}
    pending = [tree]
    while pending:
        node = pending.pop()
        root: ast.AST = node
        fields: list[str] = []
        while isinstance(root, ast.Attribute):
            fields.insert(0, root.attr)
            root = root.value
        if node in called or not (root in free or fields):
            pending += ast.iter_child_nodes(node)
        else:
            yield node, ".".join((root.id if root in free else "", *fields))
