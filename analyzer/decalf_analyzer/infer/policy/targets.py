"""The project's code that a call may run, where the callee is not known.

That is a function which is seen to be stored where the callee was read from, or else a method of
the same name.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from io import TextIOBase
from typing import TypeAlias

from decalf.core import terms, walk
from decalf.core.program import Program
from decalf.core.terms import Function, Global
from decalf.core.types import Instance
from decalf.primitives import lookup
from decalf_analyzer.absint.interp.external import callbacks, library
from decalf_analyzer.absint.interp.operations import attributes, objects
from decalf_analyzer.absint.state import classes, declared, merge, shapes
from decalf_analyzer.absint.state.machine import Machine
from decalf_analyzer.absint.state.shapes import Site, in_order
from decalf_analyzer.absint.state.values import Sym, Value, code_of, pack
from decalf_analyzer.infer.policy import assumptions, guessing

MOST_NAMESAKES = 3
_HOLDER = re.compile(r"(\w+)(\[[^\]]*\])*$")
_ADDING = frozenset("add append appendleft extend insert setdefault update".split())
_BUILTINS = (*sorted(shapes.CONTAINERS), "str", "bytes")

# A function, or the name of a method of the object that holds it.
Target: TypeAlias = Function | str
# Whether the bound of a function is more than a constant. None if it has none.
Grows: TypeAlias = Callable[[Function], bool | None]
# Stands for whatever a function is passed.
_ARGUMENT = "<argument>"


def call(
    m: Machine,
    callee: Sym,
    args: Sequence[Value],
    keywords: Mapping[str, Value],
    grows: Grows | None,
) -> Value | None:
    """None if no such code is found."""
    site = in_order(callee.sites)[0]
    if site.origin != "outside" or m.muted or m.exact or m.frame.function is None:
        return None
    module = m.frame.function.module
    found = _stored(m, site, module) or _namesakes(m, callee, site, module, grows)
    if not found:
        return None

    def one_of(left: Sequence[Callable[[], Value]]) -> Value:
        if not left:
            unseen = callbacks.call if callee.name == "callable" else library.call_unknown
            return unseen(m, callee, args, keywords)
        with m.setting(term=(m.term, len(left))):
            return merge.perhaps(
                m,
                lambda: m.interpreter.call(m, left[0](), args, keywords),
                lambda: one_of(left[1:]),
            )

    return one_of(found)


def _stored(m: Machine, site: Site, module: str) -> list[Callable[[], Value]]:
    holder = _HOLDER.search(site.path)
    is_method = site.parent is not None and site.parent.family == shapes.UNKNOWN
    if holder is None or (holder[1] in m.parameters and not holder.start()):
        return []
    if (is_method and not holder[2]) or declared.is_deep(site):
        return []
    program, name, own = m.program, holder[1], _receiver(m)
    found: list[Callable[[], Value]] = []
    key = ("stored code", name, module)
    for target in program.remember(key, lambda: _held_by(program, name, module)):
        if isinstance(target, Function):
            found.append(partial(pack, "closure", target))
        elif own is not None and classes.has_method(m, own.family, target):
            member = classes.find_member(m, classes.class_of(m, own.family), target)
            if member is not None and member.kind == "method":
                found.append(partial(objects.bind, m, member, own))
    if found:
        m.meet(assumptions.STORED_CODE, name)
    return found


def _receiver(m: Machine) -> Sym | None:
    function = m.frame.function
    first = function.parameters[0].variable if function and function.parameters else ""
    own = m.frame.variables.get(first)
    return own if isinstance(own, Sym) and own.name == "instance" else None


def _held_by(program: Program, name: str, module: str) -> list[Target]:
    found: list[Target] = []
    for user in program.users(name, module).items:
        stored = [one for inner in walk.functions(user) for one in _put_into(program, inner, name)]
        found += stored
        if _ARGUMENT in stored and "." not in user.name:
            # It is a function that registers others, by a call or as their decorator.
            for caller in program.users(user.name, module).items:
                mentions = Global(user.module, user.name) in walk.values(caller.body)
                if mentions or caller.name == user.name:
                    found += _put_into(program, caller, user.name) if caller is not user else ()
                elif not caller.captures and "." not in caller.name:
                    found.append(caller)
    return [one for one in dict.fromkeys(found) if one != _ARGUMENT]


def _put_into(program: Program, function: Function, name: str) -> list[Target]:
    """The code that flows, within one function, into a variable or an attribute of this name."""
    parameters = [parameter.variable for parameter in function.parameters]
    held: dict[str, list[Target]] = {one: [_ARGUMENT] for one in parameters}
    aliases, adders, found = set[str](), set[str](), list[Target]()
    inside = list(walk.subterms(function.body))
    binds = (term for term in inside if isinstance(term, terms.Bind))
    results = {id(step.computation): step.names for term in binds for step in term.steps}

    def code_in(value: terms.Value) -> list[Target]:
        code = program.definition(value) if isinstance(value, Global) else None
        if isinstance(value, terms.Thunk) and not (value.captured or value.defaults):
            code = value.function
        if isinstance(code, Function):
            return [code]
        return held.get(value.name, []) if isinstance(value, terms.Var) else []

    def is_holder(value: terms.Value) -> bool:
        if isinstance(value, Global):
            return value.name.partition("@")[0].rpartition(".")[2] == name
        return isinstance(value, terms.Var) and value.name in aliases

    for term in inside:
        if not (operands := walk.operands(term)):
            continue
        op = term.name if isinstance(term, terms.Op) else None
        detail = term.detail if isinstance(term, terms.Op) else None
        is_call = isinstance(term, terms.Call)
        code = [one for value in operands[is_call:] for one in code_in(value)]
        reaches = is_holder(operands[0]) or (op is not None and detail == name)
        if op == "getattr":
            code = [str(detail)] if [operands[0]] == [*map(terms.Var, parameters[:1])] else []
        if reaches and (op in ("getattr", "getitem") or isinstance(term, terms.Read)):
            (adders if str(detail) in _ADDING else aliases).update(results.get(id(term), ()))
            continue
        if is_call and isinstance(operands[0], terms.Var):
            # To call what the holder has is not to give it anything.
            reaches = operands[0].name in adders
        elif op == "setitem":
            code = code_in(operands[-1])
        elif op not in (None, "setattr", "initattr", "iadd", "ior"):
            reaches = False
        # The value of a top-level statement is lowered as a function with the name that was sought.
        if reaches or (function.name == name and not parameters):
            found += code
        if not is_call or isinstance(operands[0], terms.Extern):
            held.update(dict.fromkeys(results.get(id(term), ()), code))
    return found


def _namesakes(
    m: Machine, callee: Sym, site: Site, module: str, grows: Grows | None
) -> list[Callable[[], Value]]:
    """For a method of a value of unknown type. A name alone is too little to lose a bound for."""
    attribute = m.current(guessing.Guesses).attributes.get(code_of(callee))
    if attribute is None or site.parent is None or grows is None or not m.counts("steps"):
        return []
    code, name = attribute
    if site.parent.family != shapes.UNKNOWN or any(lookup(f"{t}.{name}") for t in _BUILTINS):
        return []
    if hasattr(TextIOBase, name):
        return []
    owner = Sym(shapes.UNKNOWN, code, sites=frozenset({site.parent}))

    def bound(type: Instance) -> Value:
        receiver = guessing.suppose(m, owner, type)
        return merge.dispatch(m, receiver, lambda sym: attributes.get(m, sym, name))

    found: list[Callable[[], Value]] = []
    having = m.program.classes_with(name, module).items
    for definition in having if len(having) <= MOST_NAMESAKES else ():
        member = definition.members.get(name)
        method = member and member.kind == "method" and m.program.definition(member.value)
        is_worth_it = isinstance(method, Function) and _is_worth_following(m, method, site, grows)
        if is_worth_it is None:
            # The others would only lend their sizes to a call that may be none of theirs.
            return []
        if is_worth_it:
            found.append(partial(bound, Instance(definition.name.module, definition.name.name)))
    return found


def _is_worth_following(m: Machine, method: Function, site: Site, grows: Grows) -> bool | None:
    frame = m.frame
    while frame.caller is not None:
        if frame.function is method:
            # On an item it is a walk down a tree, and on a field a wrapper that hands the call on.
            return "[" in site.path or None
        frame = frame.caller
    return grows(method)
