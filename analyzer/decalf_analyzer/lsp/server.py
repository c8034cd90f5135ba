"""The messages of the Language Server Protocol."""

from __future__ import annotations

import asyncio
import os
import signal
import sys
from functools import partial
from importlib import metadata
from typing import Any, BinaryIO

from lsprotocol import types
from pygls.lsp.server import LanguageServer
from pygls.protocol import LanguageServerProtocol

from decalf.core.program import Problem
from decalf.core.terms import Span
from decalf_analyzer.faults import describe_fault
from decalf_analyzer.lsp import features, wording
from decalf_analyzer.lsp.documents import Document, python_document
from decalf_analyzer.lsp.session import Session
from decalf_analyzer.lsp.snapshot import Snapshot

_REPLACE, _ADD = types.CodeActionKind.QuickFix, types.CodeActionKind.RefactorRewrite
# While hints are missing, the editor is told this often to ask again.
_REFRESH_SECONDS = 0.3


def serve(count: str) -> None:
    """Returns when the editor has left."""
    # After Ctrl-C, pygls would wait for one more line of input. The workers end with this process.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    server = _Server(count)
    server.listen()
    # The protocol asks for this status, and pygls drops it.
    sys.exit(0 if server.is_shut_down else 1)


def _private_streams() -> tuple[BinaryIO, BinaryIO]:
    """Standard input and output, out of the reach of workers and of any stray `print`."""
    streams = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    with open(os.devnull, "rb") as nothing:
        os.dup2(nothing.fileno(), 0)
    os.dup2(2, 1)
    return streams


class _Protocol(LanguageServerProtocol):
    def handle_message(self, message: Any) -> None:
        super().handle_message(message)
        # pygls 3.0 keeps a future for every notification, and so for every keystroke.
        futures = getattr(self, "_request_futures", {})
        for key in [key for key, future in futures.items() if future.done()]:
            del futures[key]


class _Server:
    def __init__(self, count: str) -> None:
        # pygls would misplace a partial change in a file that holds a form feed.
        whole = types.TextDocumentSyncKind.Full
        self._lsp = LanguageServer("decalf", _version(), whole, protocol_cls=_Protocol)
        self.is_shut_down = False
        self._count = count
        self._session = Session(self._on_snapshot)
        self._serving: asyncio.Task[None] | None = None
        # By URI, what was last sent. And the documents of which the editor has had hints.
        self._published: dict[str, types.PublishDiagnosticsParams] = {}
        self._hinted: set[str] = set()
        self._next_refresh: asyncio.TimerHandle | None = None
        kinds = types.CodeActionOptions(code_action_kinds=[_REPLACE, _ADD])
        handlers: list[tuple[str, Any, object]] = [
            (types.INITIALIZE, self._initialize, None),
            (types.SHUTDOWN, self._shut_down, None),
            (types.TEXT_DOCUMENT_DID_OPEN, self._edited, None),
            (types.TEXT_DOCUMENT_DID_CHANGE, self._edited, None),
            (types.TEXT_DOCUMENT_DID_CLOSE, self._closed, None),
            (types.WORKSPACE_DID_CHANGE_WATCHED_FILES, self._disk_changed, None),
            (types.TEXT_DOCUMENT_INLAY_HINT, self._hints, None),
            (types.TEXT_DOCUMENT_HOVER, self._hover, None),
            (types.TEXT_DOCUMENT_CODE_ACTION, self._actions, kinds),
        ]
        for method, handler, options in handlers:
            # pygls sets attributes on a handler, and a bound method takes none.
            self._lsp.feature(method, options)(partial(handler))

    def listen(self) -> None:
        self._lsp.start_io(*_private_streams())

    def _initialize(self, params: types.InitializeParams) -> None:
        self._serving = asyncio.create_task(self._session.serve())

    def _shut_down(self, params: None) -> None:
        self.is_shut_down = True
        if self._serving:
            self._serving.cancel()

    def _edited(
        self, params: types.DidOpenTextDocumentParams | types.DidChangeTextDocumentParams
    ) -> None:
        workspace = self._lsp.workspace
        item = workspace.get_text_document(params.text_document.uri)
        if document := python_document(item, workspace.root_path or os.getcwd()):
            self._session.put(document)

    def _closed(self, params: types.DidCloseTextDocumentParams) -> None:
        uri = params.text_document.uri
        self._hinted.discard(uri)
        self._session.close(uri)
        if self._published.pop(uri, None):
            self._lsp.text_document_publish_diagnostics(types.PublishDiagnosticsParams(uri, []))

    async def _disk_changed(self, params: types.DidChangeWatchedFilesParams) -> None:
        await self._session.notice_disk()

    def _on_snapshot(self, snapshot: Snapshot, edited: Document | None) -> None:
        for document in snapshot.documents.values():
            snapshot.start(self._diagnose(snapshot, document))
        # The editor asks again by itself only for the document that changed.
        if self._can_refresh and self._hinted - {edited and edited.uri}:
            self._refresh()

    async def _diagnose(self, snapshot: Snapshot, document: Document) -> None:
        has_old = document.uri in self._published
        try:
            async for found in features.diagnostics(snapshot, document, has_old):
                self._publish(document, found)
        except Exception as fault:
            # Silence would say that every claim is proved.
            problem = Problem(Span(document.path, 1, 1), describe_fault(fault, "the server"))
            (error,) = wording.bad_input(document, [problem])
            self._publish(document, [wording.diagnostic(document, error, None)])

    def _publish(self, document: Document, found: list[types.Diagnostic]) -> None:
        params = types.PublishDiagnosticsParams(document.uri, found, document.version)
        if self._published.get(document.uri) != params:
            self._published[document.uri] = params
            self._lsp.text_document_publish_diagnostics(params)

    async def _hints(self, params: types.InlayHintParams) -> list[types.InlayHint] | None:
        uri = params.text_document.uri
        work = partial(
            features.hints,
            lines=_lines(params.range),
            count=self._count,
            can_refresh=self._can_refresh,
            has_old=uri in self._hinted,
        )
        if (hints := await self._session.ask(uri, work)) is None:
            return None
        self._hinted.add(uri)
        if not hints.are_all and self._next_refresh is None:
            loop = asyncio.get_running_loop()
            self._next_refresh = loop.call_later(_REFRESH_SECONDS, self._refresh)
        return hints.known

    async def _hover(self, params: types.HoverParams) -> types.Hover | None:
        work = partial(features.hover, line=params.position.line + 1, count=self._count)
        return await self._session.ask(params.text_document.uri, work, look_at_disk=True)

    async def _actions(self, params: types.CodeActionParams) -> list[types.CodeAction] | None:
        lines, only = _lines(params.range), params.context.only
        finders = {
            _REPLACE: partial(features.replacements, lines=lines),
            _ADD: partial(features.additions, lines=lines, count=self._count),
        }

        async def find(snapshot: Snapshot, document: Document) -> list[types.CodeAction]:
            return [
                types.CodeAction(
                    title=action.title,
                    kind=kind,
                    diagnostics=action.diagnostics or None,
                    edit=self._workspace_edit(document, action.edits),
                )
                for kind, finder in finders.items()
                if not only or {kind.value, kind.value.partition(".")[0]}.intersection(only)
                for action in await finder(snapshot, document)
            ]

        return await self._session.ask(params.text_document.uri, find)

    def _workspace_edit(
        self, document: Document, edits: list[types.TextEdit]
    ) -> types.WorkspaceEdit:
        if not self._supports("workspace.workspace_edit.document_changes"):
            return types.WorkspaceEdit(changes={document.uri: edits})
        # With the version, the editor refuses the edit once the text has changed.
        target = types.OptionalVersionedTextDocumentIdentifier(document.uri, document.version)
        return types.WorkspaceEdit(document_changes=[types.TextDocumentEdit(target, edits)])

    def _refresh(self) -> None:
        if self._next_refresh:
            self._next_refresh.cancel()
            self._next_refresh = None
        self._lsp.workspace_inlay_hint_refresh(None)

    @property
    def _can_refresh(self) -> bool:
        return self._supports("workspace.inlay_hint.refresh_support")

    def _supports(self, capability: str) -> bool:
        """Each part of the dotted name is optional."""
        found: object = self._lsp.client_capabilities
        for name in capability.split("."):
            found = getattr(found, name, None)
        return bool(found)


def _lines(selection: types.Range) -> range:
    """Counted from 1. A selection that ends at the start of a line leaves that line out."""
    start, end = selection.start, selection.end
    return range(start.line + 1, max(start.line + 1, end.line + (end.character > 0)) + 1)


def _version() -> str:
    try:
        return metadata.version("decalf")
    except metadata.PackageNotFoundError:
        return "unknown"
