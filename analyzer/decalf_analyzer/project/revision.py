"""Reads a git revision from the object store. Neither the work tree nor the index is touched."""

from __future__ import annotations

import hashlib
import io
import os
import re
from dataclasses import dataclass

from decalf_analyzer.project.discovery import SUFFIXES
from decalf_analyzer.project.files import is_within, read_bytes, shown
from decalf_analyzer.project.git import LINK, SUBMODULE, GitError, git, repository_root
from decalf_analyzer.project.workspace import Project

_FULL_HISTORY = "With actions/checkout, set `fetch-depth: 0`"


@dataclass(frozen=True, slots=True)
class Revision:
    top: str
    # None for the HEAD of a repository that has no commit yet, and for a new submodule.
    tree: str | None

    @property
    def git_folder(self) -> str:
        return os.fsdecode(git(self.top, "rev-parse", "--absolute-git-dir").rstrip(b"\r\n"))

    def differences(self, project: Project) -> dict[str, bytes | None]:
        """What each Python file that has changed used to hold; None for a new file."""
        folders = (project.root, *project.import_roots)
        entries, changed = self._entries(), dict[str, bytes | None]()
        # A link's content is elsewhere, and another repository's is not in this one.
        foreign = [path for path, (mode, _) in entries.items() if mode in (LINK, SUBMODULE)]
        for path in foreign:
            is_wanted = any(is_within(path, folder) for folder in folders)
            if is_wanted and entries[path][0] == SUBMODULE and repository_root(path) == path:
                changed |= self.of_submodule(path).differences(project)
        blobs = {
            path: blob
            for path, (mode, blob) in entries.items()
            if mode != LINK and mode != SUBMODULE and any(is_within(path, f) for f in folders)
            if not _is_blob(read_bytes(path), blob)
        }
        for path, old in zip(blobs, self._contents(list(blobs.values())), strict=True):
            # Git may convert line ends on checkout.
            if (new := read_bytes(path)) is None or new.splitlines() != old.splitlines():
                changed[path] = old
        for path in project.files:
            if path not in entries and is_within(path, self.top):
                if not any(is_within(path, each) for each in foreign):
                    changed[path] = None
        return changed

    def of_submodule(self, top: str) -> Revision:
        """The commit that this revision records for it."""
        mode, commit = self._entries().get(top, (b"", b""))
        if mode != SUBMODULE:
            return Revision(top, None)
        if not (tree := _resolve(top, f"{commit.decode()}^{{tree}}")):
            fetch = f"git -C {shown(top)} fetch origin {commit.decode()}"
            raise GitError(
                f"the submodule {shown(top)} lacks the commit to compare with: run `{fetch}`"
            )
        return Revision(top, tree)

    def _entries(self) -> dict[str, tuple[bytes, bytes]]:
        """The mode and the object of each Python file, link and submodule."""
        entries = {}
        listing = git(self.top, "ls-tree", "-r", "-z", self.tree) if self.tree else b""
        for entry in filter(None, listing.split(b"\0")):
            about, _, name = entry.partition(b"\t")
            mode, _, blob = about.split()
            path = os.path.normpath(os.path.join(self.top, os.fsdecode(name)))
            if mode in (LINK, SUBMODULE) or path.endswith(SUFFIXES):
                entries[path] = mode, blob
        return entries

    def _contents(self, blobs: list[bytes]) -> list[bytes]:
        wanted = b"".join(blob + b"\n" for blob in blobs)
        stream = io.BytesIO(git(self.top, "cat-file", "--batch", stdin=wanted))
        contents = []
        for blob in blobs:
            size = stream.readline().split()[-1]
            if not size.isdigit():
                raise GitError(f"git does not have the object {blob.decode()}")
            contents.append(stream.read(int(size) + 1)[:-1])
        return contents


def _is_blob(content: bytes | None, blob: bytes) -> bool:
    """Saves asking for a file that has not changed, which a partial clone would have to fetch."""
    if content is None:
        return False
    algorithm = "sha1" if len(blob) == 40 else "sha256"
    stored = b"blob %d\0%s" % (len(content), content)
    return hashlib.new(algorithm, stored, usedforsecurity=False).hexdigest() == blob.decode()


def find_revision(name: str, folder: str) -> Revision:
    """`name` is a revision, or `REF...` for the one at which HEAD parted from `REF`."""
    top = repository_root(folder)
    if top is None:
        raise GitError(f"{shown(folder)} is not in a git repository")
    outer = git(top, "rev-parse", "--show-superproject-working-tree").rstrip(b"\r\n")
    if outer and not is_within(os.path.realpath(os.curdir), top):
        return find_revision(name, os.path.realpath(os.fsdecode(outer))).of_submodule(top)
    start, dots, end = name.partition("..." if "..." in name else "..")
    if end and _commit(top, end) != _commit(top, "HEAD"):
        raise GitError(
            f"diff compares with the work tree: check out {end!r}, and give {start + dots!r}"
        )
    if dots == "...":
        start = _merge_base(top, start or "HEAD")
    if start == "HEAD" and _is_unborn(top):
        return Revision(top, None)
    if not (tree := _resolve(top, f"{_resolve(top, start) or start}^{{tree}}")):
        raise _unknown(top, start)
    return Revision(top, tree)


def _merge_base(top: str, name: str) -> str:
    commits = _commit(top, name), _commit(top, "HEAD")
    try:
        return git(top, "merge-base", *commits).decode().strip()
    except GitError:
        if not _is_shallow(top):
            raise GitError(f"{name!r} and HEAD have no commit in common") from None
    raise GitError(
        f"this is a shallow clone, which lacks the commit at which HEAD parted from {name!r}:"
        f" run `git fetch --unshallow`. {_FULL_HISTORY}"
    )


def _commit(top: str, name: str) -> str:
    if not (commit := _resolve(top, f"{name}^{{commit}}")):
        raise _unknown(top, name)
    return commit


def _unknown(top: str, name: str) -> GitError:
    message = f"unknown git revision {name!r}"
    if _resolve(top, f"origin/{name}") and not name.startswith("HEAD"):
        return GitError(f"{message}: did you mean 'origin/{name}'?")
    if not _is_shallow(top):
        return GitError(message)
    fetch = "git fetch --unshallow"
    branch = re.split("[~^]", name.removeprefix("origin/"))[0]
    if re.fullmatch(r"HEAD|@|[0-9a-f]{7,}", branch) is None:
        local = f"refs/remotes/origin/{branch}" if name.startswith("origin/") else branch
        fetch += f" origin {branch}:{local}"
    return GitError(f"{message}. This is a shallow clone: run `{fetch}`. {_FULL_HISTORY}")


def _is_unborn(top: str) -> bool:
    """A HEAD that is only damaged must not pass for one with nothing to compare with."""
    try:
        git(top, "symbolic-ref", "HEAD")
    except GitError:
        return False
    return not _resolve(top, "HEAD")


def _is_shallow(top: str) -> bool:
    return git(top, "rev-parse", "--is-shallow-repository").strip() == b"true"


def _resolve(top: str, name: str) -> str | None:
    try:
        return git(top, "rev-parse", "--verify", "--end-of-options", name).decode().strip()
    except GitError:
        return None
