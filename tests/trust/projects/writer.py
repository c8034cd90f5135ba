"""Writes a small project in which one statement, the act, is easy for a prover to miss."""

import ast
import re
from dataclasses import dataclass

from tests.trust.projects import guests, hooks, layout, routes
from tests.trust.projects.choices import lines_of

PRICES = {"sql": {"sqlite3.Connection.execute": 1, "sqlite3.Cursor.execute": 1}}
# Comments mark the act, the turn of a loop that costs steps, and what handles the outside value.
ACT, TURN, HANDLES = "  # act", "  # turn", "  # handles"
CLAIMS = "# claims"
_PAYMENTS = {
    "marks": "charge()",
    "tokens": 'charge(1, "tokens")',
    "steps": f"for _ in range(300): / >pass{TURN}",
}
# What the act is, and the code around the use that turns it into a cost.
_EFFECTS = {
    "charges": ("$pay", "..."),
    "changes": ("SEEN.append(1)", "$reset / ... / for _ in SEEN: / >$pay"),
    "changes an argument": ("SEEN.append(1)", "$reset / ... / for _ in seen: / >$pay"),
    "changes a field": ("STATUS.done = True", "$reset / ... / if STATUS.done: / >$pay"),
    "raises": ("raise Trouble", "try: / >... / except Trouble: / >$pay"),
}
_SHARED = {
    "changes": "SEEN: list[int] = []",
    "changes an argument": "SEEN: list[int] = []",
    "changes a field": "class Status: / >def __init__(self): / >>self.done = False"
    " / STATUS = Status()",
    "raises": "class Trouble(Exception): / >pass",
}
_RESETS = {
    "changes": "SEEN.clear()",
    "changes an argument": "seen.clear()",
    "changes a field": "STATUS.done = False",
}


@dataclass(frozen=True)
class Project:
    # By path. In `main`, the line `CLAIMS` stands for the claims.
    files: dict[str, str]
    main: str
    # The caller, which is outside the project. It defines `call()`.
    script: str
    # "function", "generator", "context manager" or "coroutine".
    form: str
    count: str
    effect: str
    extra_cost: str
    # The source shows the class whose method acts, and nothing hides its way to the use.
    is_evident: bool
    # The consumer changes the program's data while the function is suspended.
    is_meddled_with: bool
    # The act is in the value's own code. Otherwise the function acts on what it finds.
    is_act_inside_value: bool
    # There is no act. The cost is that of copying the value.
    copies_text: bool
    # That of the value from outside, or nothing.
    annotation: str

    def with_claims(self, claims):
        def indented(found):
            return "\n".join(found[1] + claim for claim in claims)

        main = re.sub(f"( *){CLAIMS}", indented, self.files[self.main])
        return self.files | {self.main: main}

    def text(self, claims):
        files = self.with_claims(claims) | {"the caller": self.script}
        return "".join(f"--- {path}\n{text}" for path, text in files.items() if text)


def _marked(lines):
    return [line if line.strip() == "$act" else line + HANDLES for line in lines]


def _own_nodes(node):
    for child in ast.iter_child_nodes(node):
        if not isinstance(child, ast.FunctionDef | ast.AsyncFunctionDef | ast.Lambda):
            yield child
            yield from _own_nodes(child)


def _form_of(body):
    nodes = list(_own_nodes(ast.parse("\n".join(body).replace("$", ""))))
    yields = any(isinstance(one, ast.Yield | ast.YieldFrom) for one in nodes)
    awaits = any(
        isinstance(one, ast.Await | ast.AsyncWith | ast.AsyncFor) or getattr(one, "is_async", 0)
        for one in nodes
    )
    if awaits:
        return "coroutine"
    return "generator" if yields else "function"


class Writer:
    def __init__(self, choices):
        self.choices, pick = choices, choices.pick
        self.guest = guests.guest(choices)
        self.route = pick("route", routes.ROUTES, 0.3)
        self.annotation = pick("annotation", self.guest.annotations)
        self.count = self.guest.count or pick("count", list(_PAYMENTS), 0.6)
        self.effect = "charges" if self.guest.count else pick("effect", list(_EFFECTS), 0.5)
        self.is_method = bool(self.route.members) and pick("method", [False, True])

    @property
    def _extra_cost(self):
        is_called = self.route.read == "given" and self.annotation.startswith("Callable")
        # Unless the act is a cost, the calls of this argument are free, however many are allowed.
        if is_called and self.effect != "charges" and self.count != "steps":
            return "9 * cost(given)"
        return self.route.extra_cost

    @property
    def _is_evident(self):
        route = self.route
        is_made = "$new" in route.read + route.definitions + route.members
        is_shown = self.guest.is_declared or (self.guest.is_plain_when_made and is_made)
        return is_shown and not route.is_opaque

    def _earlier(self):
        """What a variable held first, and an annotation that allows for it."""
        if not self.annotation:
            options = [self.guest.earlier or "None", "None", "0", '""', "[]"]
            return self.choices.pick("earlier", options, 0.4), ""
        if self.guest.earlier:
            return self.guest.earlier, f": {self.annotation}"
        return "None", f": Optional[{self.annotation}]"

    def _filled(self, lines):
        old, wider = self._earlier() if any("$old" in line for line in lines) else ("", "")
        holes = {
            "$:T": self.annotation and f": {self.annotation}",
            "$:O": wider,
            "$T": self.annotation or "Any",
            "$new": self.guest.new,
            "$old": old,
            "$h": "self" if self.is_method else "holder",
            "$reset": _RESETS.get(self.effect, "pass"),
            "$$": "$",
        }
        blocks = {
            "$act": lines_of(_EFFECTS[self.effect][0].replace("$pay", self._payment)),
            "$pay": lines_of(self._payment),
        }
        blocks["$act"][0] += ACT
        found = []
        for line in lines:
            text = line.lstrip()
            line = re.sub("|".join(map(re.escape, holes)), lambda hole: holes[hole[0]], line)
            indent = line[: len(line) - len(line.lstrip())]
            found += [indent + one for one in blocks[text]] if text in blocks else [line]
        return found

    @property
    def _payment(self):
        return _PAYMENTS.get(self.count, 'charge(1, "sql")')

    def _handling(self):
        """The lines that fetch the value, its name then, and the lines that use it."""
        fetch, name = [], self.route.read
        if name != "given":
            fetch, name = [f"v = {name}"], "v"
        passage = self.choices.pick("passage", routes.PASSAGES, 0.7)
        if passage != routes.PASSAGES[0]:
            fetch, name = fetch + lines_of(passage.replace("$v", name)), "u"
        use = self.choices.pick("use", self.guest.uses)
        use = use.replace("$w", name if self.guest.alias is None else "other")
        return _marked(fetch), name, _marked(lines_of(use.replace("$v", name)))

    def _helpers(self, name, use):
        """What the use needs defined, and the use or else the call of a helper that has it."""
        named = [text for record, text in hooks.RECORDS.items() if record in "".join(use)]
        records = [line for text in named for line in lines_of(text)]
        can_move = _form_of(use) == "function" and self.guest.alias is None
        helper = self.choices.pick("helper", routes.HELPERS, 0.7) if can_move else ""
        if not helper:
            return records, use
        *definition, call = lines_of(helper.replace("$v", name), use)
        return records + definition, _marked([call])

    def _body(self, fetch, use):
        pick, is_bare = self.choices.pick, self.guest.new == "0"
        block = use
        # The memory that a long text takes is only watched in a plain call.
        if _form_of(use) == "function" and self.guest.count != "steps":
            kinds = {
                "none": ["..."],
                "enclosed": routes.ENCLOSURES,
                "suspended": routes.SUSPENSIONS,
            }
            around = pick("surroundings", kinds, 0 if is_bare else 0.65)
            block = lines_of(pick("surrounding", around).replace("#", "1"), block)
        block = lines_of(pick("setting", routes.SETTINGS, 0.6), block)
        block = lines_of(_EFFECTS[self.effect][1], block)
        # With no cost in sight, a bound above zero would be `unknown` for that reason alone.
        return ([] if self.count == "steps" else ["$pay"]) + fetch + block

    def _function(self, body, form):
        route, guest = self.route, self.guest
        parameters = ["$h" if self.is_method else "holder: Holder"] if route.members else []
        parameters.append("xs: list[int]")
        if guest.alias is not None:
            parameters.append(f"other: {guest.alias}".removesuffix(": "))
        if self.effect == "changes an argument":
            parameters.append("seen: list[int]")
        parameters += filter(None, [route.parameter])
        lines = ["@contextmanager"] if form == "context manager" else []
        lines += [CLAIMS, "@requires(lambda xs: len(xs) == 2)"]
        if guest.condition and route.read == "given" and self.annotation:
            lines.append(f"@requires(lambda given: {guest.condition.replace('$v', 'given')})")
        keyword = "async def" if form == "coroutine" else "def"
        function = lines + lines_of(f"{keyword} f({', '.join(parameters)}): / >...", body)
        if not route.members:
            return function
        members = lines_of(route.members) + (function if self.is_method else [])
        return lines_of("class Holder: / >...", members) + ([] if self.is_method else function)

    def _wiring(self):
        route = self.route
        arguments = [route.argument] if route.members else []
        arguments += ["[1, 2]", *(["made"] if self.guest.alias is not None else [])]
        arguments += ["SEEN"] if self.effect == "changes an argument" else []
        arguments += [route.argument] if route.argument and not route.members else []
        lines = [*lines_of(route.wiring), f"return [{', '.join(arguments)}]"]
        if any(re.search(r"\bmade\b", line) for line in lines):
            lines.insert(0, "made = $new")
        return lines_of(route.extension) + lines_of("def wire(): / >...", lines)

    def _modules(self, main):
        """In the order in which they may import one another."""
        pick, route = self.choices.pick, self.route
        shared = lines_of(_SHARED.get(self.effect, "")) + self._filled(self.guest.shared)
        definitions, wiring = self._filled(self.guest.definitions), self._filled(self._wiring())
        # Only the project may reach into its own objects, or derive from its classes.
        inside = route.is_intrusive or route.extension
        wired_in = pick("wiring", ["main", "wiring"] if inside else ["script", "main", "wiring"])
        defined_in = pick("home", ["main", "extra", "extra"])
        shared_in = pick("shared home", ["main", "base"])
        if defined_in == "extra" and layout.refers_to(
            main + (wiring if wired_in == "main" else []), definitions
        ):
            shared_in = "base"
        modules = {name: [] for name in ("base", "extra", "main", "wiring", "script")}
        parts = [(shared_in, shared), (defined_in, definitions), ("main", main), (wired_in, wiring)]
        for name, lines in parts:
            modules[name] += lines
        function = "Holder.f" if self.is_method else "f"
        on_import = wired_in != "script" and pick("wired on import", [False, True])
        modules[wired_in if on_import else "script"].append("arguments = wire()")
        modules["script"] += lines_of(f"def call(): / >return {function}(*arguments)")
        return {name: lines for name, lines in modules.items() if lines}

    def project(self):
        pick = self.choices.pick
        fetch, name, use = self._handling()
        helpers, call = self._helpers(name, use)
        body = self._body(fetch, call)
        form = _form_of(body)
        if form == "generator":
            form = pick("form", ["generator", "context manager"], 0.5)
        main = self._filled(lines_of(self.route.definitions) + helpers + self._function(body, form))
        package = pick("package", ["", "shop"], 0.5)
        # The claims are added later, and their names must be imported.
        main.append("bound, cost" if self._extra_cost else "bound")
        texts = layout.with_imports(self._modules(main), package, pick("imports", layout.STYLES))
        script = texts.pop("script")
        texts["main"] = re.sub(r"\nbound(, cost)?\n", "\n", texts["main"])
        folder = f"{package}/" if package else ""
        files = {f"{folder}{name}.py": text for name, text in texts.items()}
        can_meddle = form != "function" and self.effect == "changes"
        return Project(
            files | ({f"{folder}__init__.py": ""} if package else {}),
            f"{folder}main.py",
            script,
            form,
            self.count,
            self.effect,
            self._extra_cost,
            is_evident=self._is_evident,
            is_meddled_with=can_meddle and pick("meddling", [False, True], 0.5),
            annotation=self.annotation,
            copies_text=self.guest.count == "steps",
            is_act_inside_value=not any("$act" in line for line in use),
        )
