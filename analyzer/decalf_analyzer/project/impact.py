"""Change impact analysis: the functions whose cost an edit may have changed.

They are those that were edited, and those that use them or what they store, at any depth. A use is
judged by name: `x.add` may be any `add`, and `self.add` that of any related class. Where an edit
cannot be put down to some names, as with a call at the top of a module, every function is taken in
each file that the module could reach.
"""

from __future__ import annotations

import ast
import os
import re
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from functools import cached_property
from typing import Literal, NamedTuple

from decalf_analyzer.project.outline import CONSTRUCTORS, EVIDENT_SPECIALS, Attribute, Part, outline
from decalf_analyzer.project.reach import reached_by
from decalf_analyzer.project.slicing import RESULT, Slices

_WORD = re.compile(r"\w+")
_DEF = re.compile(r"\bdef\s+(\w+)")
_STAR = re.compile(r"import[\s\\]*(\*)")
_CLASS = re.compile(r"\bclass[\s\\]+(\w+)[\s\\]*(?:[\[(](.*?)[\])][\s\\]*)?:", re.DOTALL)
_ALIAS = re.compile(r"\b(\w++)\s+as\s+(\w+)|^[ \t]*(\w++) *(?::[^=\n]*)?= *([\w.]+) *[\[\n#]", re.M)
# Special methods that hand their caller nothing on which its later cost depends.
_QUERIES = frozenset(
    f"__{name}__"
    for name in (
        *("bool", "contains", "eq", "ge", "gt", "hash", "le", "lt", "ne", "format", "repr", "str"),
        *("getstate", "reduce", "reduce_ex", "setstate"),
    )
)
# Special methods that build their result, so that it cannot grow unless their cost does.
_BUILDERS = frozenset(
    f"__{side}{name}__"
    for name in ("add", "sub", "mul", "and", "or", "xor", "neg", "invert", "replace", "copy")
    for side in ("", "r")
)

Function = tuple[str, str]


class _Symbol(NamedTuple):
    """Something whose meaning may have changed."""

    kind: Literal["global", "attribute", "base", "variable"]
    name: str
    # The file of a global, or the class of an attribute.
    home: str = ""
    # More than its cost changed: it may be, or give, a value of another kind.
    retyped: bool = False


class _Site(NamedTuple):
    path: str
    # All the parts of the file, in the version that `part` is from.
    siblings: list[Part]
    part: Part

    def at(self, part: Part) -> _Site:
        return _Site(self.path, self.siblings, part)


class Impact:
    """`old` has the text that each changed file had, and `new` that of every file now."""

    def __init__(self, old: Mapping[str, str], new: Mapping[str, str]) -> None:
        # Qualified names by file. A file that was edited is here even if none of its functions is.
        self._functions: defaultdict[str, set[str]] = defaultdict(set)
        self._whole_files: set[str] = set()
        # The functions whose own code differs, each with the names that it now uses.
        self.edited: dict[Function, set[str]] = {}
        # The fields and module-level names that an edited file had, and has no longer.
        self.departed_names: set[str] = set()
        self._old, self._texts = old, new
        # The files of which anything may have changed.
        self._opaque: set[str] = set()
        self._outlines: dict[str, list[Part] | None] = {}
        self._seen: set[_Symbol] = set()
        self._pending: list[_Symbol] = []
        self._reached: set[tuple[Part, bool]] = set()
        self._deferred: defaultdict[Function, list[_Site]] = defaultdict(list)
        for path, text in old.items():
            self._compare(path, text)
        self._spread()

    @property
    def files(self) -> set[str]:
        return self._functions.keys() | self._whole_files

    def covers(self, path: str, function: str) -> bool:
        return path in self._whole_files or function in self._functions.get(path, ())

    def take_all(self) -> None:
        self._whole_files |= self._texts.keys() | self._old.keys()

    def widen(self, is_as_before: Callable[[Function], bool]) -> bool:
        """Takes in the users of each `__eq__`, `__add__` or the like whose cost is not as before.

        They are all that may hold an instance, and so most of a package. That is why they wait.
        """
        changed = [function for function in self._deferred if not is_as_before(function)]
        for site in [site for function in changed for site in self._deferred.pop(function)]:
            self._add(_Symbol("attribute", name) for name in site.part.binds & _BUILDERS)
            if not site.part.binds <= EVIDENT_SPECIALS:
                self._reach_holders(site)
        self._spread()
        return bool(changed)

    def _compare(self, path: str, old_text: str) -> None:
        before, after = outline(old_text), self._outline(path)
        if before is None or after is None:
            self._give_up_on(path)
            return
        self.departed_names |= _variables(before) - _variables(after)
        old, new = _by_name(before), _by_name(after)
        for key in old.keys() | new.keys():
            if [each.fingerprint for each in old[key]] != [each.fingerprint for each in new[key]]:
                self._functions.setdefault(path, set())
                results = {each.result for each in (*old[key], *new[key])}
                retyped = "" in results or len(results) > 1 or not (old[key] and new[key])
                intact = _intact_values(old[key], new[key])
                for siblings, parts in ((before, old[key]), (after, new[key])):
                    for part in parts:
                        site = _Site(path, siblings, part)
                        self._edit(site, retyped and RESULT not in intact, intact)

    def _edit(self, site: _Site, retyped: bool, intact: Collection[str]) -> None:
        path, _, part = site
        if part.kind == "effect" or "__all__" in part.binds and self._is_starred(path):
            self._give_up_on(path)
        if part.kind == "function":
            self.edited[path, part.name] = part.names | {each.name for each in part.attributes}
        elif part.owner:
            self._reach(site.at(part.owner), retyped=True)
        # It may rebind another module's variable.
        foreign = (name for owner, name in part.stored_attributes if not owner)
        self._add(_Symbol("variable", name) for name in foreign if f".{name}" not in intact)
        self._reach_stores(site, intact)
        self._reach(site, retyped=retyped)

    def _give_up_on(self, path: str) -> None:
        if path not in self._opaque:
            self._opaque.add(path)
            # A file that does not import it may still be handed its objects.
            methods = _DEF.findall(f"{self._old.get(path, '')}\n{self._texts.get(path, '')}")
            self._add(_Symbol("attribute", name) for name in methods if name not in CONSTRUCTORS)

    def _spread(self) -> None:
        while self._pending:
            symbol = self._pending.pop()
            for path in self._files_that_may_use(symbol):
                if (parts := self._outline(path)) is None:
                    self._give_up_on(path)
                    continue
                for part in parts:
                    if self._uses(path, part, symbol):
                        self._pass_on(symbol, _Site(path, parts, part))
        if self._opaque:
            self._whole_files |= reached_by(self._opaque, self._texts)

    def _pass_on(self, symbol: _Symbol, site: _Site) -> None:
        part = site.part
        if symbol.kind == "variable" or "*" in part.binds:
            self._add([_Symbol("global", symbol.name, site.path, symbol.retyped)])
        elif part.kind == "class":
            # Only its constructor inherits a change to that of a base. A decorator may do anything.
            self._reach(site, retyped=symbol.retyped or symbol.name not in part.bases)
        else:
            if symbol.retyped or symbol.kind == "global" and symbol.name in part.passed:
                self._reach_stores(site)
            is_fixed = part.result and symbol.name not in _WORD.findall(part.result)
            self._reach(site, retyped=symbol.retyped and not is_fixed)

    def _reach(self, site: _Site, *, retyped: bool) -> None:
        """Notes that a part may act differently, and so may all that it defines."""
        path, siblings, part = site
        if (part, retyped) in self._reached:
            return
        self._reached.add((part, retyped))
        if part.kind == "function":
            self._functions[path].add(part.name)
        elif part.kind == "effect" and part.name:
            self._give_up_on(path)
        elif part.kind == "class":
            for member in (each for each in siblings if each.owner is part):
                # It may put `self` in another object.
                if retyped and any(not each.owner for each in member.stored_attributes):
                    self._reach_stores(site.at(member))
                if retyped or member.binds & CONSTRUCTORS:
                    self._reach(site.at(member), retyped=retyped and not member.result)
        for name in part.binds:
            if part.owner is None:
                self._add([_Symbol("global", name, path, retyped)])
            else:
                self._reach_member(site, part.owner, name, retyped)

    def _reach_member(self, site: _Site, owner: Part, name: str, retyped: bool) -> None:
        home, function = owner.name.rpartition(".")[2], (site.path, site.part.name)
        if name in _BUILDERS and function not in self.edited and not retyped:
            self._deferred[function].append(site)
            return
        self._add([_Symbol("attribute", name, home, retyped)])
        if site.part.kind != "function" or Attribute("", "setter") in site.part.attributes:
            self._add([_Symbol("attribute", f"{name}=", home, retyped)])
        for sibling in site.siblings:
            # In a class's body, its members are bare names.
            bare = sibling.passed if sibling.kind == "function" else sibling.names
            if sibling.owner is owner and name in bare:
                self._reach(site.at(sibling), retyped=retyped and not sibling.result)
        is_special = name.startswith("__") and name.endswith("__")
        if name in _QUERIES and site.part.kind == "function":
            self._deferred[site.path, site.part.name].append(site)
        elif name in CONSTRUCTORS or site.part.kind != "function" and not is_special:
            self._reach(site.at(owner), retyped=False)
        elif is_special and name not in EVIDENT_SPECIALS:
            self._reach_holders(site)

    def _reach_holders(self, site: _Site) -> None:
        """No code spells the name of a special method. It is run by whatever holds an instance."""
        owner = site.part.owner
        assert owner is not None
        self._reach(site.at(owner), retyped=True)
        aliased = (name for p in site.siblings if p.binds & owner.bases for _, name in p.imports)
        self._add(
            _Symbol("base", n, retyped=True) for n in (*owner.bases, *aliased, *site.part.binds)
        )

    def _reach_stores(self, site: _Site, intact: Collection[str] = ()) -> None:
        path, siblings, part = site
        fields = (each for each in part.stored_attributes if f".{each.name}" not in intact)
        self._add(_Symbol("attribute", name, home, True) for home, name in fields)
        if names := part.stored_names.difference(intact):
            variables = {name for each in siblings if each.owner is None for name in each.binds}
            self._add(_Symbol("global", name, path, True) for name in names & variables)
            # What is put in an imported container is put in the other module's.
            imported = (each for each in siblings if each.binds & names)
            self._add(
                _Symbol("variable", name, "", True) for p in imported for _, name in p.imports
            )

    def _add(self, symbols: Iterable[_Symbol]) -> None:
        fresh = set(symbols) - self._seen
        self._seen |= fresh
        self._pending += fresh

    def _uses(self, path: str, part: Part, symbol: _Symbol) -> bool:
        kind, name, home, retyped = symbol
        if kind == "attribute":
            # At the top of a module, `|` mostly joins types and flags, and costs callers nothing.
            if name in EVIDENT_SPECIALS and not retyped and not part.has_code:
                return False
            owners = (each.owner for each in part.attributes if each.name == name)
            return any(not (home and owner) or self._are_kin(home, owner) for owner in owners)
        if kind == "variable":
            return part.owner is None and name in part.binds
        if kind == "base":
            # A protocol is a base of each class that has its methods.
            in_protocol = part.owner is not None and "Protocol" in part.owner.bases
            return name in part.binds and (part.kind == "class" or in_protocol)
        if path == home and (name in part.names or retyped and name in part.types):
            return True
        if Attribute("", name) in part.attributes or retyped and name in part.types:
            return True
        return any(taken in (name, "*") and _may_be(module, home) for module, taken in part.imports)

    def _are_kin(self, one: str, other: str) -> bool:
        return one == other or other in self._families.get(one, ())

    @cached_property
    def _families(self) -> dict[str, set[str]]:
        """For each name of a class, all that are joined to it by inheritance or as its aliases."""
        texts = [re.sub("#.*", "#", each) for each in (*self._old.values(), *self._texts.values())]
        headers = [header for text in texts for header in _CLASS.findall(text)]
        families = {name: {name} for name, _ in headers}

        def join(names: Iterable[str]) -> None:
            members = set(names)
            family = members.union(*(families.get(name, ()) for name in members))
            families.update(dict.fromkeys(family, family))

        for old, new, name, value in (found for text in texts for found in _ALIAS.findall(text)):
            if (original := old or value.rpartition(".")[2]) in families:
                join((original, new or name))
        for name, bases in headers:
            join([name, *(word for word in _WORD.findall(bases) if word in families)])
        return families

    @cached_property
    def _mentions(self) -> defaultdict[str, list[str]]:
        """The files that have each word. No other needs to be parsed."""
        mentions = defaultdict(list)
        for path, text in self._texts.items():
            words = {*_WORD.findall(unicodedata.normalize("NFKC", text)), *_STAR.findall(text)}
            if not words.isdisjoint(("cls", "type", "Type", "__class__")):
                words |= CONSTRUCTORS
            for word in words:
                mentions[word].append(path)
        return mentions

    def _files_that_may_use(self, symbol: _Symbol) -> list[str]:
        if symbol.name in EVIDENT_SPECIALS:
            return list(self._texts)
        passing_on = self._mentions["*"] if symbol.kind == "global" else []
        return [*self._mentions[symbol.name.removesuffix("=")], *passing_on]

    def _is_starred(self, path: str) -> bool:
        """Whether some file may import all of this one's names."""
        parts = (part for file in self._mentions["*"] for part in self._outline(file) or ())
        return any(
            name == "*" and _may_be(module, path) for p in parts for module, name in p.imports
        )

    def _outline(self, path: str) -> list[Part] | None:
        if path not in self._outlines:
            self._outlines[path] = outline(self._texts.get(path, ""))
        return self._outlines[path]


def _intact_values(old: list[Part], new: list[Part]) -> set[str]:
    """Of what an edited function stores and gives, that which is worked out as it was."""
    functions = [
        p.node for p in (*old, *new) if isinstance(p.node, ast.FunctionDef | ast.AsyncFunctionDef)
    ]
    if not len(old) == len(new) == 1 or len(functions) != 2:
        return set()
    before, after = map(Slices, functions)
    fields = (f".{each.name}" for each in old[0].stored_attributes & new[0].stored_attributes)
    targets = (RESULT, *fields, *(old[0].stored_names & new[0].stored_names))
    return {target for target in targets if before.of(target) == after.of(target)}


def _may_be(module: str, path: str) -> bool:
    """Whether a file may be the module whose name ends so. `from . import` spells none."""
    folder, name = os.path.split(path)
    if name == "__init__.py":
        return module in ("", "__init__", os.path.basename(folder))
    return module == name.removesuffix(".py")


def _by_name(parts: list[Part]) -> defaultdict[tuple[str, str], list[Part]]:
    """The parts that settle what each name means, in order. Effects go under the empty name."""
    found: defaultdict[tuple[str, str], list[Part]] = defaultdict(list)
    for part in parts:
        for name in {"", *part.binds} if part.kind == "effect" else part.binds:
            found[_scope(part), name].append(part)
        # The order of a dataclass's fields is that of its constructor's parameters.
        if part.owner and part.kind == "binding":
            found[part.owner.name, "."].append(part)
    for part, name in list(_uses_of_rebound_names(parts, found)):
        found[_scope(part), f"{name} in order"].append(part)
    return found


def _uses_of_rebound_names(
    parts: list[Part], bindings: Mapping[tuple[str, str], list[Part]]
) -> Iterator[tuple[Part, str]]:
    """In `A = 1; B = A; A = 2` the order matters, though each name's own statements stay."""
    for part in parts:
        for name in part.binds | (set() if part.kind == "function" else part.names):
            if len(bindings.get((_scope(part), name), ())) > 1:
                yield part, name


def _scope(part: Part) -> str:
    return part.owner.name if part.owner else ""


def _variables(parts: list[Part]) -> set[str]:
    bound = (name for part in parts if part.kind == "binding" for name in part.binds)
    return {*bound, *(each.name for part in parts for each in part.stored_attributes)}
