"""`httpx`: one request for each call that sends one."""

from __future__ import annotations

from typing import Any, Self

import httpx

from decalf.decorators import models
from decalf.models._clients import (
    Hook,
    allow_for_overrides,
    leave_out,
    request_in_turn,
    wait,
)
from decalf.models._clients import request as send_request
from decalf.primitives.services import (
    declare_data,
    in_library,
    instance_of,
    is_a_run,
    not_modelled,
    notes_on,
)


def _send(name: str, /, *args: Any, **kwargs: Any) -> Any:
    declare_data("httpx.Response")
    return send_request(name, *args, **kwargs)


async def _send_in_turn(name: str, /, *args: Any, **kwargs: Any) -> Any:
    declare_data("httpx.Response")
    return await request_in_turn(name, *args, **kwargs)


def _for_an_override(name: str, /, *args: Any, **kwargs: Any) -> Any:
    """An argument that the library passes on, which the model does not work out."""
    if is_a_run():
        not_modelled("a subclass of an `httpx` client")
    return in_library(name, *args, **kwargs)


def _options() -> Any:
    return instance_of("httpx.Client.request")


class _Stream:
    """It sends its request when it is entered."""

    def __init__(self, name: str, /, *args: Any, **kwargs: Any) -> None:
        in_library(name, *args, **kwargs)
        self._name: str = name

    def __enter__(self) -> httpx.Response:
        return _send(self._name)

    def __exit__(self, kind: Any, error: Any, traceback: Any) -> None:
        in_library(self._name)

    async def __aenter__(self) -> httpx.Response:
        return await _send_in_turn(self._name)

    async def __aexit__(self, kind: Any, error: Any, traceback: Any) -> None:
        await wait()
        in_library(self._name)


@models("httpx.stream")
def stream(*args: Any, **kwargs: Any) -> _Stream:
    return _Stream("httpx.stream", *args, **kwargs)


@models("httpx.request")
def request(*args: Any, **kwargs: Any) -> httpx.Response:
    return _send("httpx.request", *args, **kwargs)


@models("httpx.get")
def get(*args: Any, **kwargs: Any) -> httpx.Response:
    return _send("httpx.get", *args, **kwargs)


@models("httpx.options")
def options(*args: Any, **kwargs: Any) -> httpx.Response:
    return _send("httpx.options", *args, **kwargs)


@models("httpx.head")
def head(*args: Any, **kwargs: Any) -> httpx.Response:
    return _send("httpx.head", *args, **kwargs)


@models("httpx.post")
def post(*args: Any, **kwargs: Any) -> httpx.Response:
    return _send("httpx.post", *args, **kwargs)


@models("httpx.put")
def put(*args: Any, **kwargs: Any) -> httpx.Response:
    return _send("httpx.put", *args, **kwargs)


@models("httpx.patch")
def patch(*args: Any, **kwargs: Any) -> httpx.Response:
    return _send("httpx.patch", *args, **kwargs)


@models("httpx.delete")
def delete(*args: Any, **kwargs: Any) -> httpx.Response:
    return _send("httpx.delete", *args, **kwargs)


@models("httpx.Client")
class Client:
    auth = Hook("httpx.Client.auth")
    event_hooks = Hook("httpx.Client.event_hooks")

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        in_library("httpx.Client", *args, **kwargs)

    @property
    def headers(self) -> Any:
        return notes_on(self) if is_a_run() else instance_of("httpx.Client.headers")

    @headers.setter
    def headers(self, value: Any) -> None:
        if is_a_run():
            notes_on(self).clear()
            notes_on(self).update(value)
        in_library("httpx.Client.headers", value)

    def request(self, *args: Any, **kwargs: Any) -> httpx.Response:
        if type(self) is Client:
            return _send("httpx.Client.request", *args, **kwargs)
        return self.send(_for_an_override("httpx.Client.request", *args, **kwargs), **_options())

    def _verb(self, name: str, method: str, /, *args: Any, **kwargs: Any) -> Any:
        if type(self) is Client:
            return _send(name, *args, **kwargs)
        return self.request(method, _for_an_override(name, *args, **kwargs), **_options())

    def send(self, *args: Any, **kwargs: Any) -> httpx.Response:
        allow_for_overrides("httpx.Client.send", self, Client, "requests")
        return _send("httpx.Client.send", *args, **kwargs)

    def stream(self, *args: Any, **kwargs: Any) -> _Stream:
        if type(self) is not Client:
            leave_out("`stream` of a subclass of `httpx.Client`", "requests")
        allow_for_overrides("httpx.Client.stream", self, Client, "requests")
        return _Stream("httpx.Client.stream", *args, **kwargs)

    def get(self, *args: Any, **kwargs: Any) -> httpx.Response:
        return self._verb("httpx.Client.get", "GET", *args, **kwargs)

    def options(self, *args: Any, **kwargs: Any) -> httpx.Response:
        return self._verb("httpx.Client.options", "OPTIONS", *args, **kwargs)

    def head(self, *args: Any, **kwargs: Any) -> httpx.Response:
        return self._verb("httpx.Client.head", "HEAD", *args, **kwargs)

    def post(self, *args: Any, **kwargs: Any) -> httpx.Response:
        return self._verb("httpx.Client.post", "POST", *args, **kwargs)

    def put(self, *args: Any, **kwargs: Any) -> httpx.Response:
        return self._verb("httpx.Client.put", "PUT", *args, **kwargs)

    def patch(self, *args: Any, **kwargs: Any) -> httpx.Response:
        return self._verb("httpx.Client.patch", "PATCH", *args, **kwargs)

    def delete(self, *args: Any, **kwargs: Any) -> httpx.Response:
        return self._verb("httpx.Client.delete", "DELETE", *args, **kwargs)

    def close(self, *args: Any, **kwargs: Any) -> None:
        in_library("httpx.Client.close", *args, **kwargs)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: Any, error: Any, traceback: Any) -> None:
        self.close()

    def __getattr__(self, name: str) -> Any:
        return getattr(instance_of("httpx.Client"), name)


@models("httpx.AsyncClient")
class AsyncClient:
    auth = Hook("httpx.AsyncClient.auth")
    event_hooks = Hook("httpx.AsyncClient.event_hooks")

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        in_library("httpx.AsyncClient", *args, **kwargs)

    @property
    def headers(self) -> Any:
        return notes_on(self) if is_a_run() else instance_of("httpx.AsyncClient.headers")

    @headers.setter
    def headers(self, value: Any) -> None:
        if is_a_run():
            notes_on(self).clear()
            notes_on(self).update(value)
        in_library("httpx.AsyncClient.headers", value)

    async def request(self, *args: Any, **kwargs: Any) -> httpx.Response:
        if type(self) is AsyncClient:
            return await _send_in_turn("httpx.AsyncClient.request", *args, **kwargs)
        return await self.send(
            _for_an_override("httpx.AsyncClient.request", *args, **kwargs), **_options()
        )

    async def _verb(self, name: str, method: str, /, *args: Any, **kwargs: Any) -> Any:
        if type(self) is AsyncClient:
            return await _send_in_turn(name, *args, **kwargs)
        return await self.request(method, _for_an_override(name, *args, **kwargs), **_options())

    async def send(self, *args: Any, **kwargs: Any) -> httpx.Response:
        allow_for_overrides("httpx.AsyncClient.send", self, AsyncClient, "requests")
        return await _send_in_turn("httpx.AsyncClient.send", *args, **kwargs)

    def stream(self, *args: Any, **kwargs: Any) -> _Stream:
        if type(self) is not AsyncClient:
            leave_out("`stream` of a subclass of `httpx.AsyncClient`", "requests")
        allow_for_overrides("httpx.AsyncClient.stream", self, AsyncClient, "requests")
        return _Stream("httpx.AsyncClient.stream", *args, **kwargs)

    async def get(self, *args: Any, **kwargs: Any) -> httpx.Response:
        return await self._verb("httpx.AsyncClient.get", "GET", *args, **kwargs)

    async def options(self, *args: Any, **kwargs: Any) -> httpx.Response:
        return await self._verb("httpx.AsyncClient.options", "OPTIONS", *args, **kwargs)

    async def head(self, *args: Any, **kwargs: Any) -> httpx.Response:
        return await self._verb("httpx.AsyncClient.head", "HEAD", *args, **kwargs)

    async def post(self, *args: Any, **kwargs: Any) -> httpx.Response:
        return await self._verb("httpx.AsyncClient.post", "POST", *args, **kwargs)

    async def put(self, *args: Any, **kwargs: Any) -> httpx.Response:
        return await self._verb("httpx.AsyncClient.put", "PUT", *args, **kwargs)

    async def patch(self, *args: Any, **kwargs: Any) -> httpx.Response:
        return await self._verb("httpx.AsyncClient.patch", "PATCH", *args, **kwargs)

    async def delete(self, *args: Any, **kwargs: Any) -> httpx.Response:
        return await self._verb("httpx.AsyncClient.delete", "DELETE", *args, **kwargs)

    async def aclose(self, *args: Any, **kwargs: Any) -> None:
        await wait()
        in_library("httpx.AsyncClient.aclose", *args, **kwargs)

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, kind: Any, error: Any, traceback: Any) -> None:
        await self.aclose()

    def __getattr__(self, name: str) -> Any:
        return getattr(instance_of("httpx.AsyncClient"), name)
