"""Loops and recursive calls, where a path is cut and a predicate stands for what came before."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field
from typing import NoReturn

from decalf.core.terms import Function, Span
from decalf_analyzer.behaviour.flow import (
    MARK,
    Ending,
    Enter,
    Flow,
    Head,
    Invoke,
    Jump,
    Resume,
    Return,
    Step,
)
from decalf_analyzer.behaviour.translate.frames import Capture, Footprint, Pairs, Picture, develop
from decalf_analyzer.behaviour.translate.path import (
    COST_PLACE,
    FIXED_PLACES,
    HELD,
    WORLD_PLACE,
    Ended,
    NeedsEffects,
    Path,
    Raised,
    Unsupported,
)
from decalf_analyzer.behaviour.translate.values import (
    RATIO,
    WORLD,
    Error,
    Int,
    Shape,
    Value,
)
from decalf_analyzer.logic.clauses import Predicate
from decalf_analyzer.logic.poly import Atom, Poly, horizon, symbol

MOST_HEADS = 60
Named = Sequence[tuple[str, Value]]


@dataclass(frozen=True)
class Specialty:
    """A recursive function, for arguments of one shape. `mode` is the executor's."""

    function: Function
    picture: Picture
    mode: Hashable


@dataclass
class Summary:
    """What is known of how a recursive function ends. It only grows, from try to try."""

    footprint: Footprint = field(default_factory=Footprint)
    # Whether it raises, and the picture of what it hands back.
    endings: dict[tuple[bool, Picture], list[tuple[str, Shape]]] = field(default_factory=dict)
    has_effects: bool = False
    # The arguments that may be one list, in any call.
    on_entry: dict[Picture, Pairs] = field(default_factory=dict)


class Boundaries:
    """Keeps what is learnt of loops and functions across the tries at one translation."""

    def __init__(self) -> None:
        self._loops: dict[Hashable, Footprint] = defaultdict(Footprint)
        self._summaries: dict[Specialty, Summary] = defaultdict(Summary)

    def start(self, flow: Flow) -> None:
        self.flow = flow
        # The bodies that are still to be explored.
        self.waiting: list[tuple[Head, Callable[[Path], None]]] = []
        self._heads: dict[Specialty, Head] = {}

    def symbols(
        self, slots: Sequence[tuple[str, Shape]], counter: bool = False
    ) -> tuple[Atom, ...]:
        made = []
        for at, (name, shape) in enumerate(slots):
            shown = "effects" if shape == WORLD else name or "value"
            (atom,) = symbol(MARK + shown, real=shape == RATIO, natural=counter and not at).atoms()
            self.flow.shapes[atom] = shape
            made.append(atom)
        return tuple(made)

    def _head(self, parent: Step | None, predicate: Predicate) -> Head:
        if len(self.flow.heads) >= MOST_HEADS:
            raise Unsupported("there are too many loops and recursive functions")
        self.flow.heads.append(Head(parent, predicate.span, predicate))
        return self.flow.heads[-1]

    def drop_unused_endings(self) -> bool:
        """Forgets the endings that came of guesses since revised. Says whether there were any."""
        used = {step.ending for step in self.flow.steps() if isinstance(step, Return)}
        dropped = False
        for key, head in self._heads.items():
            known = self._summaries[key].endings
            for way, ending in zip(list(known), self.flow.endings[head], strict=True):
                if ending not in used:
                    del known[way]
                    dropped = True
        return dropped

    # Loops

    def loop(
        self,
        path: Path,
        initial: Named,
        turn: Callable[[list[Value]], Sequence[Value]],
        counts: bool = False,
    ) -> NoReturn:
        """Runs one arbitrary turn. Only an exception gets out of it. If it `counts`, the first
        value is a counter that is never negative."""
        enter = path.advance(Enter, horizon(), counts)
        before, values = path.state.copy(), initial
        kept = len(before.heap)
        footprint = self._loops[enter.span, kept]

        def jump_to(parent: Step, span: Span, capture: Capture) -> Jump:
            head = enter.heads.get(capture.picture)
            if head is None:
                parameters = self.symbols([slot[:2] for slot in capture.slots], counts)
                predicate = Predicate("loop", parameters, enter.horizon, enter.span)
                head = enter.heads[capture.picture] = self._head(enter, predicate)
            jump = Jump(parent, span, head, capture.args)
            head.opener = head.opener or jump
            return jump

        while True:
            capture = Capture(path, values, kept, footprint.changed - footprint.spoiled)
            aliases = _widen(path, footprint.aliases, capture)
            jump = path.advance(jump_to, capture)
            if jump.head.opener is not jump:
                raise Ended
            path.step, path.state = jump.head, before.copy()
            for location in footprint.spoiled:
                path.state.heap[location] = None
            polys = [atom.poly for atom in jump.head.parameters]
            current = develop(path, capture.picture, polys, list(range(kept)))
            path.state.aliases = set(aliases)
            path.state.names |= capture.names
            baseline = path.state.heap[:kept]
            values = list(zip((name for name, _ in initial), turn(current), strict=True))
            footprint.note(baseline, path)

    # Recursive functions

    def invoke(
        self,
        path: Path,
        function: Function,
        arguments: Named,
        mode: Hashable,
        body: Callable[[Path, list[Value]], Value],
    ) -> Value:
        pure = Capture(path, arguments, len(FIXED_PLACES), ())
        key = Specialty(function, pure.picture, mode)
        summary = self._summaries[key]
        _widen(path, summary.on_entry, pure)
        if summary.has_effects:
            path.world()
        capture = (
            Capture(path, arguments, len(FIXED_PLACES), [WORLD_PLACE])
            if summary.has_effects
            else pure
        )
        if key not in self._heads:
            self._declare(key, capture, body)
        head = self._heads[key]
        if len(capture.args) != len(head.parameters):
            path.guesses.revise()
        call = path.advance(Invoke, head, capture.args)
        # Endings found during this try have no predicate yet, and the try will be thrown away.
        tag = path.choose(len(self.flow.endings[head]))
        (raises, picture), slots = list(summary.endings.items())[tag]
        ending = self.flow.endings[head][tag]
        resume = path.branch(tag, Resume, call, ending, self.symbols(slots))

        polys = [atom.poly for atom in resume.results]
        result = _take_back(
            path, [*FIXED_PLACES, *capture.sources], summary.footprint, picture, polys
        )
        if raises:
            assert isinstance(result, Error)
            raise Raised(result)
        return result

    def _declare(
        self, key: Specialty, capture: Capture, body: Callable[[Path, list[Value]], Value]
    ) -> None:
        function, summary = key.function, self._summaries[key]
        parameters = self.symbols([slot[:2] for slot in capture.slots])
        head = self._heads[key] = self._head(None, Predicate("call", parameters, 0, function.span))
        endings = self.flow.endings[head] = []
        for tag, slots in enumerate(summary.endings.values()):
            results = self.symbols(slots)
            predicate = Predicate(function.name, parameters + results, 0, function.span)
            endings.append(Ending(tag, predicate, results))

        def run(path: Path) -> None:
            polys = [atom.poly for atom in parameters]
            values = develop(path, capture.picture, polys, list(FIXED_PLACES))
            path.state.aliases = set(summary.on_entry[key.picture])
            path.state.names |= capture.names
            baseline, raises = list(path.state.heap), False
            try:
                result = body(path, values)
            except Raised as raised:
                result, raises = raised.error, True
            except NeedsEffects:
                summary.has_effects = True
                path.guesses.revise()
            footprint = summary.footprint
            footprint.note(baseline, path)
            changed = footprint.changed - footprint.spoiled
            out = Capture(path, [("result", result)], len(baseline), changed)
            _widen(path, footprint.aliases, out)
            slots = [(n if n == "result" else f"after.{n}", s) for n, s, _ in out.slots]
            summary.endings.setdefault((raises, out.picture), slots)
            tag = list(summary.endings).index((raises, out.picture))
            if tag >= len(endings):
                path.guesses.revision += 1
                raise Ended
            path.advance(Return, endings[tag], out.args)

        self.waiting.append((head, run))


def _take_back(
    path: Path, known: list[int], footprint: Footprint, picture: Picture, polys: list[Poly]
) -> Value:
    """Does to the caller's heap what a call did to the places in `known`. Gives the result."""
    handed = {location: path.peers(location) for location in known}
    for inside in footprint.changed | footprint.spoiled:
        for peer in handed[known[inside]]:
            if peer != HELD and peer not in handed:
                path.state.heap[peer] = None
    for inside in footprint.spoiled:
        path.state.heap[known[inside]] = None
    spent = path.cost()
    (result,) = develop(path, picture, polys, known)
    if COST_PLACE in footprint.changed:
        path.state.heap[COST_PLACE] = Int(spent + path.cost())
    for one, other in sorted(footprint.aliases[picture]):
        if one == HELD:
            path.hold(known[other])
        elif other != HELD and one >= len(handed):
            for location in (known[other], *handed.get(known[other], ())):
                path.alias(known[one], location)
    return result


def _widen(path: Path, aliases: dict[Picture, Pairs], capture: Capture) -> Pairs:
    """The aliases that a picture has on any path."""
    found = capture.aliases
    known = aliases.setdefault(capture.picture, found)
    if not found <= known:
        known |= found
        path.guesses.revise()
    return known
