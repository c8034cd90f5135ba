"""An editor for the tests and the benchmark: pygls's client, on `decalf lsp` in its own process."""

import asyncio
import re
import sys
import time

from lsprotocol import types
from pygls.lsp.client import LanguageClient

PENDING = "DC104"
FORKING = ["-m", "decalf"]
# The way that workers start on macOS and Windows.
SPAWNING = [
    "-c",
    "import sys; del sys.path[0]\n"
    "from decalf_analyzer.project import workers; workers.FORKS = False\n"
    "from decalf_analyzer.cli import main; main()",
]
# As VS Code and Neovim are. With no capabilities, a client is like Helix.
CAPABLE = types.ClientCapabilities(
    workspace=types.WorkspaceClientCapabilities(
        inlay_hint=types.InlayHintWorkspaceClientCapabilities(refresh_support=True),
        workspace_edit=types.WorkspaceEditClientCapabilities(document_changes=True),
    )
)
# Only a server that hangs takes this long.
_PATIENCE_SECONDS = 120


class Editor:
    """Files are named by `Path`, and lines count from 0, as in the protocol."""

    def __init__(self, folder, launcher=FORKING, capabilities=CAPABLE, options=()):
        self.texts, self.versions, self.published, self.refreshes = {}, {}, {}, 0
        self._runner, self._news = asyncio.Runner(), asyncio.Event()
        self._client = client = LanguageClient("editor", "1")

        @client.feature(types.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS)
        def take(params):
            self.published[params.uri] = params
            self._news.set()

        @client.feature(types.WORKSPACE_INLAY_HINT_REFRESH)
        def refresh(params):
            self.refreshes += 1
            self._news.set()

        self._runner.run(client.start_io(sys.executable, *launcher, "lsp", *options, cwd=folder))
        self.process = client._server
        hello = types.InitializeParams(capabilities, root_uri=folder.as_uri())
        self._run(client.initialize_async(hello))
        client.initialized(types.InitializedParams())

    def quit(self):
        """The server's exit status, and what it and its workers wrote to standard error."""
        self._run(self._client.shutdown_async(None))
        self._client.exit(None)
        errors = self._run(self.process.stderr.read())
        self._run(self._client.stop())
        self._runner.close()
        return self.process.returncode, errors.decode()

    def type(self, path, text):
        """Opens the file with this text, or changes it to this text."""
        uri, is_open = path.as_uri(), path in self.texts
        self.texts[path] = text
        version = self.versions[path] = self.versions.get(path, 0) + 1
        if is_open:
            name = types.VersionedTextDocumentIdentifier(version, uri)
            change = types.TextDocumentContentChangeWholeDocument(text)
            self._client.text_document_did_change(types.DidChangeTextDocumentParams(name, [change]))
        else:
            item = types.TextDocumentItem(uri, "python", version, text)
            self._client.text_document_did_open(types.DidOpenTextDocumentParams(item))

    def close(self, path):
        del self.texts[path]
        self._client.text_document_did_close(types.DidCloseTextDocumentParams(_name(path)))

    def wait(self, condition):
        deadline = time.monotonic() + _PATIENCE_SECONDS
        while not condition():
            assert time.monotonic() < deadline, self.published
            self._news.clear()
            self._run(self._news.wait())

    def showing(self, path):
        """The diagnostics of the file's present text. None if none have come."""
        params = self.published.get(path.as_uri())
        return params.diagnostics if params and params.version == self.versions[path] else None

    def codes(self, path):
        found = self.showing(path)
        return None if found is None else [each.code for each in found]

    def diagnostics(self, path):
        """Waits until each claim has its verdict."""
        self.wait(lambda: self.codes(path) is not None and PENDING not in self.codes(path))
        return list(self.showing(path))

    def check(self, path, text):
        self.type(path, text)
        return [each.code for each in self.diagnostics(path)]

    def hints(self, path):
        whole = _range(0, self.texts[path].count("\n") + 1)
        params = types.InlayHintParams(_name(path), whole)
        return self._run(self._client.text_document_inlay_hint_async(params))

    def hover(self, path, line):
        params = types.HoverParams(_name(path), types.Position(line, 4))
        found = self._run(self._client.text_document_hover_async(params))
        return found and found.contents.value

    def actions(self, path, line, only=None):
        context = types.CodeActionContext([], only)
        params = types.CodeActionParams(_name(path), _range(line, line), context)
        return list(self._run(self._client.text_document_code_action_async(params)))

    def edited(self, path, action):
        """The text as the action leaves it."""
        if changes := action.edit.document_changes:
            assert changes[0].text_document.version == self.versions[path]
        edits = changes[0].edits if changes else action.edit.changes[path.as_uri()]
        text = self.texts[path]
        starts = [0, *(end.end() for end in re.finditer(r"\r\n|\r|\n", text))]
        for edit in reversed(edits):
            start, end = (
                starts[at.line] + at.character for at in (edit.range.start, edit.range.end)
            )
            text = text[:start] + edit.new_text + text[end:]
        return text

    def _run(self, work):
        return self._runner.run(asyncio.wait_for(work, _PATIENCE_SECONDS))


def _name(path):
    return types.TextDocumentIdentifier(path.as_uri())


def _range(first, last):
    return types.Range(types.Position(first, 0), types.Position(last, 0))
