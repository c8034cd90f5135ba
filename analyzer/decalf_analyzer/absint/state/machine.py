"""The state of one symbolic pass: where it is, what it knows, and where control may go."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, NamedTuple, NoReturn, TypeVar

from decalf.core.terms import Function
from decalf_analyzer import gaps
from decalf_analyzer.absint.state.output import Obstacle, Output
from decalf_analyzer.absint.state.path import Path
from decalf_analyzer.absint.state.shapes import Family, Site
from decalf_analyzer.absint.state.tables import OutOfFuel, Tables, TooComplex, Write
from decalf_analyzer.absint.state.values import Sym, Value, coin, option, pack
from decalf_analyzer.absint.world.world import World
from decalf_analyzer.gaps import Gap, GapKind
from decalf_analyzer.logic import functions
from decalf_analyzer.logic.clauses import Clause
from decalf_analyzer.logic.formula import FALSE, TRUE, Formula, ge, le
from decalf_analyzer.logic.poly import ONE, ZERO, Poly, lift, symbol

if TYPE_CHECKING:
    from decalf_analyzer.absint.seams.domain import Domain
    from decalf_analyzer.absint.seams.interpreter import Interpreter
    from decalf_analyzer.absint.seams.options import Options

# No search could cope with more loops than one for each so many terms of fuel.
TERMS_PER_LOOP = 60


class Dead(Exception):
    """Control does not reach this point."""


T = TypeVar("T")
# Fields, each with the site of its object.
Reads = dict[tuple[str, Site], None]


class Known(NamedTuple):
    """The value of a field of `ref`. `derived` if reading it afresh would give the same."""

    ref: Sym
    value: Value
    derived: bool = False


@dataclass
class State:
    path: Path
    cost: Poly = ZERO
    # The fields whose values are known, by field and code.
    known: dict[tuple[str, Poly], Known] = field(default_factory=dict)
    # A symbol for the last change to each field of each site. Unknown fields are functions of it.
    stamps: dict[tuple[str, Site], Poly] = field(default_factory=dict)
    # The new objects that have not been stored or renamed, and so have no alias.
    private: frozenset[Poly] = frozenset()
    # When each write last happened, by the write and the index of its object's code if that is new.
    writes: dict[tuple[Write, int], int] = field(default_factory=dict)

    def fork(self) -> State:
        known, stamps, writes = dict(self.known), dict(self.stamps), dict(self.writes)
        return State(self.path, self.cost, known, stamps, self.private, writes)


# A state in which control arrives somewhere, and the values that it brings.
Arrival = tuple[State, tuple[Value, ...]]


@dataclass
class Frame:
    """One inlined call."""

    function: Function | None
    # Names this call, as opposed to other calls of the function, in every pass.
    context: int
    variables: dict[str, Value] = field(default_factory=dict)
    labels: dict[str, list[Arrival]] = field(default_factory=dict)
    on_yield: Callable[[Value], None] | None = None
    caller: Frame | None = None
    # What a call must match in order to be a recursive call of this one, and how to make it.
    signature: Hashable = None
    recurse: Callable[[list[Value]], Value] | None = None
    # A builtin iterator such as `map` goes on with the next item after its callback has raised.
    survives_errors: bool = False


@dataclass
class Control:
    """Where exceptions and unfinished runs go. A recursive function has its own."""

    handlers: tuple[list[Arrival], ...] = ()
    stops: list[State] = field(default_factory=list)
    # Whether a caller further out may catch an exception.
    caught: bool = False
    # The generator that is running, and how many of the handlers are outside it.
    generator: tuple[Function, int] | None = None
    # Whether the first handler stands for a caller who goes on to make another call.
    is_callers: bool = False


class Machine:
    def __init__(
        self,
        world: World,
        options: Options,
        tables: Tables,
        entry: Function,
        interpreter: Interpreter,
        domains: Sequence[Domain],
    ) -> None:
        self.interpreter = interpreter
        self.domains = domains
        self.world = world
        self.program = world.hierarchy.program
        # The names of the parameters of the function whose cost is wanted.
        self.parameters = {parameter.name for parameter in entry.parameters}
        self.options = options
        self.policy = options.policy
        self.tables = tables
        self.out = Output(rich=options.rich, draws=[] if options.fair else None)
        self.state = State(Path())
        self.frame = Frame(None, tables.number("entry"))
        self.control = Control()
        # The term that is running, and the last place in the user's own code.
        self.term: object = None
        self.span = entry.span
        # True inside a bound or a condition, where arithmetic is exact and nothing is counted.
        self.exact = False
        self.muted = False
        # True in the body of a function that `@costs` prices in some other resource.
        self.under_a_price = False
        # True while clauses are thrown away.
        self.in_a_dry_run = False
        # The codes of the objects that this pass allocated.
        self.allocated: dict[Poly, Site] = {}
        # The horizon of the outermost loop or recursion that is running.
        self.outermost: int | None = None
        # Facts found inside a loop that are true however it is left.
        self.always: list[Formula] = []
        # Counts the writes, and was at `outermost_time` when that loop or recursion started.
        self.clock = self.outermost_time = 0
        # As `State.writes`, but on any path.
        self.writes: dict[tuple[Write, int], int] = {}
        self.readers: list[Reads] = []
        self.is_in_a_handler = False
        self.globals_read: dict[Site, None] = {}
        # The sites of the values of unknown type that are changed.
        self.changed_unknowns: list[Site] = []
        # By content: the items of each display, and the size of each container that was read.
        self.displays: dict[Poly, Sequence[Value]] = {}
        self.content_sizes: dict[Poly, Poly] = {}
        # What the user calls each object, by its code.
        self.names: dict[Poly | None, str] = {}
        # The paths of the results of the project's own code that cannot be seen, and of those
        # among them that callable arguments give.
        self.typed_results: dict[str, None] = {}
        self.callback_results: dict[str, None] = {}
        # How much fuel had been spent when each context last called itself.
        self.recurred: dict[int, int] = {}
        # Whether the claim is an `O(...)`, and whether its expression is what is running.
        self.is_asymptotic = self.in_an_order = False
        # The output about which the search can be asked, if it can.
        self.advised: Output | None = None
        self._fuel = options.fuel
        self._last_throws: dict[object, tuple[list[Arrival], int, int, Path]] = {}
        self._owned: dict[object, Any] = {}

    def current(self, owner: Callable[[], T]) -> T:
        """The one instance of a class in which a module keeps what it needs during this pass."""
        if owner not in self._owned:
            self._owned[owner] = owner()
        found: T = self._owned[owner]
        return found

    def learnt(self, owner: Callable[[Tables], T]) -> T:
        """The one instance of a class in which a module keeps tables from pass to pass."""
        return self.tables.owned_by(owner)

    @contextmanager
    def noting_reads(self) -> Iterator[Reads]:
        """Collects the fields that the block reads."""
        reads: Reads = {}
        self.readers.append(reads)
        try:
            yield reads
        finally:
            self.readers.pop()

    def writes_since(self, time: int, scope: int) -> list[Write]:
        """The changes after `time`, on any path, to objects made before the symbol `scope`."""
        writes = self.writes.items()
        return [change for (change, birth), when in writes if when > time and birth < scope]

    def key(self, *what: Hashable) -> Hashable:
        """Names something at the running term, the same way in every pass."""
        return (self.frame.context, self.term, *what)

    def spend(self, fuel: int = 1) -> None:
        if len(self.out.cuts) * TERMS_PER_LOOP > self.options.fuel:
            raise TooComplex("there are too many loops to follow, once its calls are inlined")
        self._fuel -= fuel
        self.tables.spent += fuel
        if self._fuel < 0 or self.tables.spent > (self.options.all_fuel or self.tables.spent):
            raise OutOfFuel("the code that it calls is too large to follow")

    @property
    def spent(self) -> int:
        return self.options.fuel - self._fuel

    # Knowledge

    def decide(self, formula: Formula) -> Formula:
        return self.state.path.decide(formula)

    def assume(self, fact: Formula) -> None:
        """Records something that is true of every run that gets here."""
        if fact is FALSE:
            raise Dead
        if fact is not TRUE and (fact.op != "or" or self.options.for_solver):
            self.state.path = Path(self.state.path, fact)
            if self.options.calculating:
                self.out.note_births(self.state.path)

    def take(self, condition: Formula) -> None:
        """Goes on with the runs that satisfy `condition`. The caller sees to the others."""
        condition = self.decide(condition)
        if condition is FALSE:
            raise Dead
        if condition is not TRUE:
            self.state.path = Path(self.state.path, condition, condition)
            self.out.tests.update(condition.literals())

    def pos(self, value: Poly) -> Poly:
        if self.decide(ge(value, 0)) is TRUE:
            return value
        return ZERO if self.decide(le(value, 0)) is TRUE else functions.pos(value)

    def maximum(self, left: Poly, right: Poly) -> Poly:
        if left.constant is not None:
            left, right = right, left
        return right + self.pos(left - right)

    def minimum(self, left: Poly, right: Poly) -> Poly:
        if right.constant is not None:
            left, right = right, left
        return right - self.pos(right - left)

    def choose(self, test: Formula, then: Poly, otherwise: Poly) -> Poly:
        return functions.choose(self.decide(test), then, otherwise)

    def emit(self, head: Formula, path: Path | None = None) -> None:
        self.out.clauses.append(Clause((path or self.state.path).formula(), head, self.span))

    # Cost

    def counts(self, resource: str) -> bool:
        return resource == self.options.count and not self.muted

    def charge(self, amount: Poly) -> None:
        if amount.terms and not self.muted:
            if amount is not ONE and not amount.is_integer:
                self.tables.has_fractional_cost.mark()
            self.out.charges.append((amount, self.span))
            self.state.cost += amount * self.out.price

    def charge_up_to(self, most: Poly) -> None:
        # More cost only ever makes a bound from above harder, and less one from below.
        if self.options.upper:
            self.charge(most)
        elif most != ZERO and not self.muted:
            self.out.charges.append((most, self.span))

    def cost_symbol(self) -> Poly:
        if self.options.fair:
            return symbol("cost", real=True)
        return symbol("cost", real=self.tables.has_fractional_cost.has(), natural=True)

    def steps(self, amount: Poly = ONE) -> None:
        if self.counts("steps"):
            self.charge(amount)

    def tick(self) -> None:
        """The step that an operation costs in the user's own code."""
        if self.frame.function is not None and not self.frame.function.in_prelude:
            self.steps()

    def outside_the_users_code(self) -> AbstractContextManager[None]:
        """Inside the block, calling a builtin is no step of its own."""
        return self.setting(frame=replace(self.frame, function=None))

    # Control

    @property
    def catching(self) -> bool:
        return self.control.caught or bool(self.control.handlers)

    @property
    def is_strict(self) -> bool:
        """Whether to follow errors that only end a run early."""
        return self.catching or self.options.rich or self.exact or not self.options.upper

    def throw(self, exception: Value | type[BaseException]) -> NoReturn:
        if isinstance(exception, type):
            exception = pack("exception", exception)
        if self.control.generator and option(exception, Family("exception", StopIteration)):
            generator, outside = self.control.generator
            if outside == len(self.control.handlers):
                if generator.in_prelude or not isinstance(exception, Sym):
                    self.meet(gaps.STRAY_STOP)
                exception = pack("exception", RuntimeError)
        if self.control.handlers:
            self.control.handlers[-1].append((self.state, (exception,)))
        else:
            self.control.stops.append(self.state)
        raise Dead

    def halt(self) -> None:
        """Notes that the run may go on for ever from here, so that its cost so far counts."""
        if not self.exact:
            self.control.stops.append(State(self.state.path, self.state.cost))

    def require(self, condition: Formula, error: Value | type[BaseException]) -> None:
        """Raises unless `condition` holds."""
        if self.decide(condition) is not TRUE:
            with self.aside():
                self.take(~condition)
                self.throw(error)
            self.take(condition)

    def may_throw(self, error: Value | type[BaseException]) -> None:
        # With no handler, a run that goes on costs at least as much as one that raises here.
        if self.catching and not (self.options.calculating and self._throws_as_before(error)):
            self.require(coin(), error)

    def _throws_as_before(self, error: Value | type[BaseException]) -> bool:
        """Lets the last such throw stand for this one, if only the cost has changed since."""
        handler = self.control.handlers[-1] if self.control.handlers else []
        key = (id(handler), error if isinstance(error, type) else None)
        same, count, clock, path = self._last_throws.get(key, ([], 0, 0, self.state.path))
        if same is handler and clock == self.clock and self.state.path.passes_through(path):
            state = handler[count][0] if count < len(handler) else None
            if state is not None and (more := (self.state.cost - state.cost).constant) is not None:
                state.cost += max(0, more)
                return True
        self._last_throws[key] = (handler, len(handler), self.clock, self.state.path)
        return False

    def give_up(self, reason: str, kind: GapKind | None = None) -> NoReturn:
        self.policy.before_giving_up(self, reason)
        self.out.obstacles.append(Obstacle(self.state.path.formula(), reason, self.span, kind))
        raise Dead

    def meet(self, kind: GapKind, *subject: str) -> None:
        """Records a gap and goes on, or gives up, as the policy says."""
        if not self.may_assume(kind, *subject):
            self.give_up(Gap(kind, subject).reason, kind)

    def may_assume(self, kind: GapKind, *subject: str) -> bool:
        """Records a gap if the policy tolerates it. If not, the caller must do without."""
        if tolerated := self.policy.tolerates(self, kind):
            self.out.gaps.setdefault(Gap(kind, subject), self.span)
        return tolerated

    def aside(self) -> AbstractContextManager[None]:
        """Runs the block on a copy of the state, then goes on from the original."""
        return _Aside(self)

    def setting(self, **attributes: object) -> AbstractContextManager[None]:
        return _Setting(self, attributes)

    def handling(self, arrivals: list[Arrival]) -> AbstractContextManager[None]:
        """Sends the exceptions of the block to `arrivals`."""
        handlers = (*self.control.handlers, arrivals)
        return self.setting(control=replace(self.control, handlers=handlers))

    @contextmanager
    def dry_run(self) -> Iterator[tuple[Output, Control]]:
        """Runs the block to see what it would do, and keeps nothing but what the tables learn."""
        out, control = Output(), Control()
        with self.setting(out=out, control=control, in_a_dry_run=True), self.aside():
            self.state.cost = lift(0)
            yield out, control
        self.out.kept_apart |= out.kept_apart

    def keep_gaps(self, tried: Output) -> None:
        """For a dry run on whose outcome the pass goes on to rely."""
        for gap, span in tried.gaps.items():
            self.out.gaps.setdefault(gap, span)


# These two run for nearly every term, where `contextmanager` would take a tenth of the time.
class _Aside:
    __slots__ = ("_m", "_saved")

    def __init__(self, m: Machine) -> None:
        self._m = m

    def __enter__(self) -> None:
        m = self._m
        self._saved = m.state, m.term, m.span, m.frame
        m.state = m.state.fork()

    def __exit__(self, kind: type[BaseException] | None, *_: object) -> bool:
        m = self._m
        m.state, m.term, m.span, m.frame = self._saved
        return kind is Dead


class _Setting:
    __slots__ = ("_attributes", "_m")

    def __init__(self, m: Machine, attributes: dict[str, object]) -> None:
        self._m, self._attributes = m, attributes

    def __enter__(self) -> None:
        self._swap()

    def __exit__(self, *_: object) -> None:
        self._swap()

    def _swap(self) -> None:
        m, attributes = self._m, self._attributes
        for name, value in attributes.items():
            attributes[name] = getattr(m, name)
            setattr(m, name, value)
