"""Follows the edits and the disk, so that there is always one snapshot that is current."""

from __future__ import annotations

import asyncio
import time
from collections.abc import Callable, Coroutine
from typing import Any, TypeVar

from decalf_analyzer.lsp.documents import Document
from decalf_analyzer.lsp.pool import WarmPool
from decalf_analyzer.lsp.snapshot import Memory, Snapshot

T = TypeVar("T")

# Some editors do not watch files, so the server looks for itself. It looks less often in a
# project so large that this would take more than a small share of its time.
_POLL_SECONDS = 2.0
_POLLING_SHARE = 0.02


class Session:
    """`on_snapshot` gets each new snapshot, and the document whose edit made it, if one did."""

    def __init__(self, on_snapshot: Callable[[Snapshot, Document | None], None]) -> None:
        self._on_snapshot = on_snapshot
        self._pool = WarmPool()
        self._memory: Memory = {}
        # By URI, from the one that was edited longest ago.
        self._documents: dict[str, Document] = {}
        self._snapshot = Snapshot({}, self._pool, self._memory)

    async def serve(self) -> None:
        try:
            await asyncio.gather(self._pool.serve(), self._poll())
        finally:
            self._snapshot.cancel()

    def put(self, document: Document) -> None:
        if older := self._documents.pop(document.uri, None):
            document = document.after(older)
        self._documents[document.uri] = document
        self._renew(document)

    def close(self, uri: str) -> None:
        if self._documents.pop(uri, None):
            self._renew(None)

    async def notice_disk(self) -> None:
        snapshot = self._snapshot
        looking = snapshot.start(snapshot.is_outdated())
        await asyncio.wait([looking])
        if snapshot is not self._snapshot or looking.cancelled():
            return
        # If the disk cannot be read, the new snapshot says so.
        if looking.exception() or looking.result():
            self._renew(None)

    async def ask(
        self,
        uri: str,
        work: Callable[[Snapshot, Document], Coroutine[Any, Any, T]],
        *,
        look_at_disk: bool = False,
    ) -> T | None:
        """An answer from a snapshot that is still current. None if the document has changed."""
        document = self._documents.get(uri)
        if document and look_at_disk:
            await self.notice_disk()
        while document and self._snapshot.documents.get(document.path) is document:
            snapshot = self._snapshot
            task = snapshot.start(work(snapshot, document))
            try:
                await asyncio.wait([task])
            finally:
                task.cancel()
            if snapshot is self._snapshot:
                return task.result()
        return None

    def _renew(self, edited: Document | None) -> None:
        self._snapshot.cancel()
        documents = {document.path: document for document in self._documents.values()}
        for key in [key for key in self._memory if key[0] not in documents]:
            del self._memory[key]
        self._snapshot = Snapshot(documents, self._pool, self._memory)
        self._on_snapshot(self._snapshot, edited)

    async def _poll(self) -> None:
        while True:
            started = time.process_time()
            await self.notice_disk()
            await asyncio.sleep(
                max(_POLL_SECONDS, (time.process_time() - started) / _POLLING_SHARE)
            )
