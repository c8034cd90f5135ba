"""Reads a git revision from the object store. Neither the work tree nor the index is touched."""

from __future__ import annotations

import io
import os
from dataclasses import dataclass

from decalf_analyzer.project.files import is_within, read_bytes, shown
from decalf_analyzer.project.git import LINK, SUBMODULE, GitError, git, repository_root
from decalf_analyzer.project.workspace import Project


@dataclass(frozen=True, slots=True)
class Revision:
    top: str
    # None for the HEAD of a repository that has no commit yet.
    tree: str | None

    @property
    def git_folder(self) -> str:
        return os.fsdecode(git(self.top, "rev-parse", "--absolute-git-dir").rstrip(b"\r\n"))

    def differences(self, project: Project) -> dict[str, bytes | None]:
        """What each Python file that has changed used to hold; None for a new file."""
        blobs, foreign = self._entries()
        folders = (project.root, *project.import_roots)
        paths = [path for path in blobs if any(is_within(path, folder) for folder in folders)]
        contents = self._contents([blobs[path] for path in paths])
        changed: dict[str, bytes | None] = {
            path: old
            for path, old in zip(paths, contents, strict=True)
            # Git may convert line ends on checkout.
            if (new := read_bytes(path)) is None or new.splitlines() != old.splitlines()
        }
        for path in project.files:
            ours = is_within(path, self.top) and not any(is_within(path, f) for f in foreign)
            if ours and path not in blobs:
                changed[path] = None
        return changed

    def _entries(self) -> tuple[dict[str, bytes], list[str]]:
        """The object of each Python file; and links and submodules, whose content is elsewhere."""
        blobs, foreign = {}, []
        listing = git(self.top, "ls-tree", "-r", "-z", self.tree) if self.tree else b""
        for entry in filter(None, listing.split(b"\0")):
            about, _, name = entry.partition(b"\t")
            mode, _, blob = about.split()
            path = os.path.normpath(os.path.join(self.top, os.fsdecode(name)))
            if mode in (LINK, SUBMODULE):
                foreign.append(path)
            elif path.endswith(".py"):
                blobs[path] = blob
        return blobs, foreign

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


def find_revision(name: str, folder: str) -> Revision:
    top = repository_root(folder)
    if top is None:
        raise GitError(f"{shown(folder)} is not in a git repository")
    git(top, "rev-parse", "--git-dir")
    try:
        tree = git(top, "rev-parse", "--verify", "--end-of-options", f"{name}^{{tree}}")
    except GitError:
        if name == "HEAD":
            return Revision(top, None)
        shallow = git(top, "rev-parse", "--is-shallow-repository").strip() == b"true"
        advice = "; this is a shallow clone, so it may need to be fetched" if shallow else ""
        raise GitError(f"unknown git revision {name!r}{advice}") from None
    return Revision(top, tree.decode().strip())
