"""Limits on a size that follow from where its value comes from."""

from __future__ import annotations

import ast
import re
from collections.abc import Iterator, Sequence
from functools import reduce

from decalf.primitives.unmodelled import OF_THE_LANGUAGE
from decalf_analyzer.absint.state import totals
from decalf_analyzer.absint.state.output import Holder, Output
from decalf_analyzer.absint.state.shapes import Site
from decalf_analyzer.absint.state.values import PARAMETER, length_of
from decalf_analyzer.absint.state.weights import hole
from decalf_analyzer.infer import unknowns
from decalf_analyzer.logic.functions import apply, pos, prefix
from decalf_analyzer.logic.poly import ZERO, Atom, Poly, lift, total
from decalf_analyzer.logic.rewrite import Substitution, leaves_in
from decalf_analyzer.spelling import Speller, any_position, anywhere, largest

_BOUNDED = "bounded: "
_STEP = re.compile(r"\[\]|\[key\]|\[\d+\]|\.\w+")


def bounded(assumption: str) -> Poly:
    """A size that is supposed to have some limit, which is not known."""
    return apply(_BOUNDED + assumption, natural=True)


def assumption_behind(atom: Atom) -> str | None:
    return atom.name.removeprefix(_BOUNDED) if atom.name.startswith(_BOUNDED) else None


class Limits:
    def __init__(self, out: Output, parameters: Sequence[str]) -> None:
        self._out = out
        self._parameters = parameters
        self._speller = Speller(out, strict=True)
        self.sums_of_texts: set[Atom | None] = set()
        self._final: dict[Atom, bool] = {}
        # The library call behind each size that is supposed to be bounded.
        self._calls: dict[Poly, str] = {}
        # Each of these stands for the longest string in some holders, until `texts` limits it.
        self.holders_behind: dict[Atom, frozenset[Holder]] = {}

    def is_final(self, atom: Atom) -> bool:
        """Whether it may stand in a bound as it is."""
        if atom not in self._final:
            self._final[atom] = atom.op in ("apply", "prefix") and (
                assumption_behind(atom) is not None
                or unknowns.is_unknown(atom)
                or self._speller.can_spell(atom.poly)
            )
        return self._final[atom]

    def above(self, atom: Atom, sign: int) -> Iterator[Poly]:
        """What `sign * atom` never exceeds, best first."""
        source = atom.args[0].atom if atom.args else None
        if atom.name == "len" and source is not None and source.name.startswith("text "):
            yield sign * lift(len(ast.literal_eval(source.name.removeprefix("text "))))
        elif atom.name == "None" or (atom.name == "len" and _is_placeholder(atom.args[0])):
            # It stands for an option that the value does not have, so no run uses it.
            yield ZERO
        elif (sign > 0 or not atom.natural) and not self.is_final(atom):
            if atom.op == "prefix" and atom.natural:
                size = self.size_of(atom.args[0])
                if size is not None and size != atom.args[1]:
                    yield prefix(atom.name, atom.args[0], size, natural=True)
            most = largest(sign * anywhere(atom.poly))
            if atom.op != "symbol" and self._speller.can_spell(most):
                yield most
            elif (limit := self._foreign(atom)) is not None:
                yield limit
            elif atom.name == "len" and source is not None and source.name == "item":
                yield from filter(None, [self.total(totals.lengths().formula, source.args[0])])

    def at_last(self, atom: Atom) -> Poly | None:
        """For the digits of a stored number, a stored text, and a sum over some texts."""
        leaves = {one.name for one in leaves_in(atom.args)} if atom.op == "lg" else set()
        if leaves and leaves <= {"item", "at"}:
            return bounded("numbers that are kept in containers have a bounded number of digits")
        length = self.longest_like(atom.args[0]) if atom.args else ZERO
        if atom.op == "prefix":
            plain = self._out.weights.get(atom.name) == totals.lengths().formula
            worded = atom in self.sums_of_texts or (plain and self.is_text(atom.args[0]))
            return length * pos(atom.args[1]) if worded else None
        return length if atom.name == "len" and self.is_text(atom.args[0]) else None

    def is_text(self, code: Poly) -> bool:
        return code in self._out.texts and code not in self._out.rows

    def stored_text(self) -> Poly:
        return bounded(
            "strings that are kept in containers and attributes are no longer than those"
            " that are seen to go there"
        )

    def longest_like(self, code: Poly) -> Poly:
        """For a string, or for the content of a container of strings."""
        holders = frozenset(self._holders(code))
        if not holders:
            return self.stored_text()
        (atom,) = bounded(" ".join(sorted(holders))).atoms()
        self.holders_behind[atom] = holders
        return atom.poly

    def _holders(self, code: Poly, step: str = "[]") -> set[Holder]:
        atom, known = code.atom, self._out.holders.get(code)
        if known is not None:
            is_field = atom is not None and atom.name.startswith(".") and atom.op == "apply"
            return known if is_field else {holder + step for holder in known}
        if atom is None or not atom.args or atom.op != "apply":
            return set()
        return self._holders(atom.args[0], "[key]" if atom.name in ("at", "values") else step)

    def longest_text(self, holder: Holder) -> Poly:
        """On entry. It is 0 if that cannot be written over the parameters."""
        code = self._code_at(holder)
        return ZERO if code is None else self._if_final(largest(length_of(code)))

    def all_texts(self, holder: Holder) -> Poly:
        """Their lengths together, where they are in the items of one container."""
        container, _, fields = holder.partition("[]")
        code = self._code_at(container)
        if code is None or "[" in container + fields or container == holder:
            return self.longest_text(holder)
        each = reduce(lambda owner, field: apply(field, owner), _STEP.findall(fields), hole())
        return self._if_final(self.total(length_of(each), apply("content", code)) or ZERO)

    def _if_final(self, size: Poly) -> Poly:
        return size if self._speller.can_spell(size) else ZERO

    def in_words_natural(self, poly: Poly) -> str | None:
        """Says that it is not negative, if it can be written over the parameters."""
        more = Poly({m: c for m, c in poly.terms.items() if m and c > 0})
        less = more - poly
        if poly.constant is not None or not self._speller.can_spell(poly):
            return None
        if not more.terms:
            return f"`{self._speller.poly(less - less.offset)}` is at most {-less.offset}"
        least = self._speller.poly(less)
        least = least if less.constant is not None else f"`{least}`"
        return f"`{self._speller.poly(more)}` is at least {least}"

    def some_row(self, whole: Atom) -> Atom | None:
        """For a sum of the lengths of some containers, the length of one that was read."""
        if self._out.weights.get(whole.name) != totals.lengths().formula:
            return None
        items = (code.atom for code in self._out.rows if code.atom and code.atom.name == "item")
        return next(
            (length_of(one.poly).atom for one in items if one.args[0] == whole.args[0]), None
        )

    def from_library(self, site: Site) -> Poly:
        """For a container of which it is no longer known which call gave it."""
        path = site.path.replace("()", "")
        sources = (one for one in self._out.foreign.values() if one.what.strip("`") in path)
        handed = dict.fromkeys(
            one.handed for one in (sources if path else self._out.foreign.values())
        )
        return bounded(f"`{path or 'a result'}` is no larger than its input") + total(handed)

    def size_of(self, content: Poly) -> Poly | None:
        atom = content.atom
        if atom is not None and atom.op == "apply" and len(atom.args) == 1:
            return length_of(atom.args[0])
        return self._out.sizes.get(content)

    def total(self, weight: Poly, content: Poly) -> Poly | None:
        """The sum of a weight over all the items of a container."""
        weights, size = self._out.weights, self.size_of(content)
        known = (name for name, one in weights.items() if one == weight and name.startswith("sum"))
        name = next(known, f"sum of {len(weights)}")
        weights[name] = weight
        return None if size is None else prefix(name, content, size, natural=True)

    def _foreign(self, atom: Atom) -> Poly | None:
        """For a part of a global, or of what a library gave, that nothing here has changed."""
        root: Atom | None = atom
        while root is not None and root.args and root.op in ("apply", "prefix"):
            part = len(root.args) == 1 or root.name in ("item", "at") or root.op == "prefix"
            root = root.args[0].atom if part else None
        if root is not None and root.name.startswith("global ") and root not in self._out.foreign:
            return _of_global(root.name.split()[2])
        if root not in self._out.foreign:
            return None
        what, handed = self._out.foreign[root]
        if handed.atom is not None and unknowns.is_unknown(handed.atom):
            return handed
        if handed.terms:
            return bounded(f"what {what} gives is no larger than its input") + handed
        size, name = bounded(f"what {what} gives is of bounded size"), what.strip("`")
        is_builtin = name.startswith(OF_THE_LANGUAGE) or hasattr(str, name.rpartition(".")[2])
        if re.fullmatch(r"\w*(\.\w+)+", name) and not is_builtin:
            self._calls[size] = name.strip(".")
        return size

    def with_squares_named(self, size: Poly) -> Poly:
        """To take a library's result for bounded must not hide that the cost is its square."""
        squared = {
            atom: unknowns.named(f"input from {self._calls[atom.poly]}")
            for atom in size.atoms()
            if atom.poly in self._calls and any(m.count(atom.index) > 1 for m in size.terms)
        }
        return Substitution(squared).poly(size) if squared else size

    def on_entry(self, site: Site) -> Poly | None:
        """The greatest length of the containers of a site that is not the call's own."""
        root = re.split(r"[.\[]", site.path)[0]
        steps = _STEP.findall(site.path)
        if site.origin != "outside" or site.path != root + "".join(steps):
            return None
        code = self._code_at(site.path)
        return _of_global(root) if code is None else largest(length_of(code))

    def _code_at(self, path: str) -> Poly | None:
        """For a path that starts at a parameter, with any position for each index and key."""
        root, steps = re.split(r"[.\[]", path)[0], _STEP.findall(path)
        if root not in self._parameters or path != root + "".join(steps):
            return None
        code = apply(PARAMETER + root)
        for step in steps:
            look_up = {"[]": totals.item_at, "[key]": totals.value_at}.get(step)
            code = look_up(apply("content", code), any_position()) if look_up else apply(step, code)
        return code


def _is_placeholder(code: Poly) -> bool:
    return code == ZERO or code == apply("None")


def _of_global(name: str) -> Poly:
    name = name.partition("@")[0].partition("[")[0]
    return bounded(f"`{name.replace('.<default>.', '`, the default of `')}` is of bounded size")


def without_bounded(poly: Poly, atoms: Sequence[Atom]) -> Poly:
    """With 1 for each size that is only supposed to be bounded."""
    return Substitution({atom: lift(1) for atom in atoms}).poly(poly)
