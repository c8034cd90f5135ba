"""The files of a project as modules: what each is called, and which one an import means."""

from __future__ import annotations

import os
import sys
from dataclasses import dataclass

from decalf.lower import catalog
from decalf.lower.facts import Sources
from decalf.lower.source import Source
from decalf.lower.text import BadSource, decode

PRELUDE_PACKAGE = "decalf.lower.prelude"
PRELUDE_FOLDER = os.path.join(os.path.dirname(os.path.abspath(__file__)), "prelude")

# Trees are large, so older ones are dropped, and parsed again if need be.
_KEPT_LINES = 70_000
# Files by which a copy of the standard library is known, whichever Python it is of.
_LANDMARKS = ("os.py", "abc.py", "site.py", "runpy.py")


@dataclass(frozen=True, slots=True)
class Package:
    """A module of the project. A namespace package has no `file`, a plain module no `folders`."""

    name: str
    file: str | None
    folders: tuple[str, ...] = ()


_PRELUDE = Package(PRELUDE_PACKAGE, None, (PRELUDE_FOLDER,))
_OWN_MODELS = Package(catalog.OWN_PACKAGE, None, (catalog.OWN_FOLDER,))


class _Trees:
    """The files that were last used, by path."""

    def __init__(self) -> None:
        self._kept: dict[str, Source] = {}
        self._lines = 0

    def get(self, path: str) -> Source | None:
        return self._kept.get(path)

    def keep(self, source: Source) -> None:
        older = self._kept.pop(source.path, None)
        self._lines += len(source.lines) - (len(older.lines) if older else 0)
        while self._lines > _KEPT_LINES and self._kept:
            self._lines -= len(self._kept.pop(next(iter(self._kept))).lines)
        self._kept[source.path] = source


# A tree depends on nothing but its text and its names. So the next program of this process, as
# after an edit in an editor, parses only the files that have changed.
_RECENT = _Trees()


class Project:
    def __init__(self, sources: Sources) -> None:
        self.sources = sources
        self.remember = sources.remember
        self._paths: dict[str, str] = {}
        self._shown: dict[str, str] = {}
        self._parsed = _Trees()
        self._bad: dict[str, BadSource] = {}

    def admit(self, path: str) -> str:
        """The absolute form of a path that the user gave. Spans keep the user's spelling."""
        absolute = os.path.abspath(path)
        self._shown.setdefault(absolute, path)
        return absolute

    def source(self, path: str) -> Source:
        """Raises `BadSource`."""
        module, content = self.module_name(path), self.sources.content(path)
        if bad := self._bad.get(path):
            raise BadSource(bad.message, bad.line, bad.column)
        try:
            found = self._parsed.get(path) or self._parse(decode(content), module, path)
        except BadSource as error:
            self._bad[path] = BadSource(error.message, error.line, error.column)
            raise
        self._parsed.keep(found)
        _RECENT.keep(found)
        return found

    def _parse(self, text: str, module: str, path: str) -> Source:
        shown, recent = self._shown.setdefault(path, path), _RECENT.get(path)
        if recent and (recent.text, recent.module, recent.shown) == (text, module, shown):
            return recent
        return Source(text, module, path, shown)

    # Names of modules

    def module_name(self, path: str) -> str:
        """The dotted name of a file, with `#2` and so on if another file has taken it."""
        return self.remember(("module name", path), lambda: self._claim_name(path))

    def path_of(self, module: str) -> str:
        if module in self._paths:
            return self._paths[module]
        # A stored proof asks for what it rests on by name, before anything has led there.
        found = self._inside(_PRELUDE, module) or self._inside(_OWN_MODELS, module)
        found = found or self._search(module, self._roots())
        if found is None or found.file is None:
            raise KeyError(module)
        return found.file

    def _claim_name(self, path: str) -> str:
        if in_prelude(path):
            name = f"{PRELUDE_PACKAGE}.{os.path.basename(path).removesuffix('.py')}"
        elif catalog.is_own(path):
            inside = os.path.relpath(path, catalog.OWN_FOLDER).removesuffix(".py").split(os.sep)
            name = ".".join([catalog.OWN_PACKAGE, *inside]).removesuffix(".__init__")
        else:
            above = [root for root in self._roots() if path.startswith(os.path.join(root, ""))]
            root = max(above, key=len) if above else self._layout_root(os.path.dirname(path))
            parts = os.path.splitext(os.path.relpath(path, root))[0].split(os.sep)
            name = ".".join(parts[:-1] if parts[-1] == "__init__" and parts[:-1] else parts)
        unique, count = name, 1
        while self._paths.setdefault(unique, path) != path:
            count += 1
            unique = f"{name}#{count}"
        return unique

    def top_package(self, path: str) -> str:
        """The folder of the outermost package that a file is in, or else its own folder."""
        folder = os.path.dirname(path)
        root = self._layout_root(folder)
        below = os.path.relpath(folder, root).split(os.sep)[0]
        return os.path.normpath(os.path.join(root, below))

    def _layout_root(self, folder: str) -> str:
        """The nearest folder, from this one up, that is not a package."""
        while self.sources.is_file(os.path.join(folder, "__init__.py")):
            if folder == os.path.dirname(folder):
                break
            folder = os.path.dirname(folder)
        return folder

    def _roots(self) -> list[str]:
        def find() -> list[str]:
            found = []
            for root in self.sources.roots:
                found.append(self._layout_root(root))
                if self.sources.is_folder(src := os.path.join(root, "src")):
                    found.append(self._layout_root(src))
            return list(dict.fromkeys(found))

        return self.remember("roots", find)

    # Imports

    def find(self, importer: str, name: str, level: int = 0) -> Package | None:
        """The module of the project that an import in the file `importer` means, if any."""
        folder = os.path.dirname(importer)
        if level:
            for _ in range(level - 1):
                folder = os.path.dirname(folder)
            file = os.path.join(folder, "__init__.py")
            base = Package("", file if self.sources.is_file(file) else None, (folder,))
            return self._descend(base, name.split(".") if name else [])
        if in_prelude(importer):
            inside = name.removeprefix(PRELUDE_PACKAGE + ".")
            return None if inside in (name, "intrinsics") else self.find(importer, inside, 1)
        if catalog.is_own(importer):
            return self._inside(_OWN_MODELS, name)
        if name.partition(".")[0] in ("decalf", "__main__", *sys.builtin_module_names):
            return None
        if self._leaves_its_standard_package(importer, name.partition(".")[0]):
            return None
        # Python puts a script's own folder first, and pytest that of a test's package.
        found = self.remember(
            ("import", folder, name),
            lambda: self._search(name, [self._layout_root(folder), *self._roots()]),
        )
        return None if found and self._is_library_to_a_model(importer, name) else found

    def _is_library_to_a_model(self, importer: str, imported: str) -> bool:
        """A model's file may be named after its library, or be installed beside it."""
        origin, first = self.sources.model_origin(importer), imported.partition(".")[0]
        if origin is None:
            return False
        root = self._layout_root(os.path.dirname(importer))
        own = os.path.relpath(importer, root).split(os.sep)[0]
        return first != own if origin == "installed" else f"{first}.py" == own

    def _leaves_its_standard_package(self, importer: str, imported: str) -> bool:
        """In Python's own library each package is a project, and the others are its libraries."""

        def standard_package() -> str | None:
            root = self._layout_root(os.path.dirname(importer))
            if all(self.sources.is_file(os.path.join(root, one)) for one in _LANDMARKS):
                return os.path.relpath(importer, root).split(os.sep)[0].removesuffix(".py")
            return None

        if imported not in sys.stdlib_module_names:
            return False
        return self.remember(("standard", importer), standard_package) not in (None, imported)

    def top_level(self, name: str) -> Package | None:
        return self._search(name, self._roots())

    def _search(self, name: str, roots: list[str]) -> Package | None:
        first, *rest = name.split(".")
        top = self.submodule(Package("", None, tuple(dict.fromkeys(roots))), first)
        if top is None or (top.file is None and first in sys.stdlib_module_names):
            return None
        return self._descend(top, rest)

    def _inside(self, package: Package, module: str) -> Package | None:
        rest = module.removeprefix(f"{package.name}.")
        return None if rest == module else self._descend(package, rest.split("."))

    def _descend(self, package: Package, parts: list[str]) -> Package | None:
        found: Package | None = package
        for part in parts:
            found = found and self.submodule(found, part)
        return found

    def submodule(self, package: Package, part: str) -> Package | None:
        name = f"{package.name}.{part}" if package.name else part
        portions = []
        for folder in package.folders:
            inside = os.path.join(folder, part)
            if self.sources.is_folder(inside):
                if self.sources.is_file(file := os.path.join(inside, "__init__.py")):
                    return Package(name, file, (inside,))
                portions.append(inside)
            if self.sources.is_file(inside + ".py"):
                return Package(name, inside + ".py")
        return Package(name, None, tuple(portions)) if portions else None


def in_prelude(path: str) -> bool:
    return os.path.dirname(path) == PRELUDE_FOLDER
