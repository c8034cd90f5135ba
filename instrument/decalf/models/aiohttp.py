"""`aiohttp`'s client: one request for each call, when it is awaited or entered."""

from __future__ import annotations

from typing import Any, Self

import aiohttp

from decalf.decorators import models
from decalf.models._clients import allow_for_overrides, leave_out, request_in_turn, wait
from decalf.primitives.services import (
    declare_data,
    in_library,
    instance_of,
    is_a_run,
    is_one_of,
    notes_on,
)


class _Request:
    def __init__(self, name: str, /, *args: Any, **kwargs: Any) -> None:
        in_library(name, *args, **kwargs)
        self._name: str = name

    async def __aenter__(self) -> aiohttp.ClientResponse:
        declare_data("aiohttp.ClientResponse", "connection")
        return await request_in_turn(self._name)

    async def __aexit__(self, kind: Any, error: Any, traceback: Any) -> None:
        await wait()
        in_library(self._name)

    def __await__(self) -> Any:
        return self.__aenter__()

    def __getattr__(self, name: str) -> Any:
        leave_out("driving a request of `aiohttp` by hand", "requests")
        return getattr(instance_of("aiohttp.request"), name)


@models("aiohttp.request", "aiohttp.client.request")
def request(*args: Any, **kwargs: Any) -> _Request:
    return _Request("aiohttp.request", *args, **kwargs)


@models("aiohttp.ClientSession", "aiohttp.client.ClientSession")
class ClientSession:
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        in_library("aiohttp.ClientSession", *args, **kwargs)

    @property
    def headers(self) -> Any:
        return notes_on(self) if is_a_run() else instance_of("aiohttp.ClientSession.headers")

    @headers.setter
    def headers(self, value: Any) -> None:
        if is_a_run():
            notes_on(self).clear()
            notes_on(self).update(value)
        in_library("aiohttp.ClientSession.headers", value)

    def _start(self, name: str, /, *args: Any, **kwargs: Any) -> _Request:
        if type(self) is not ClientSession:
            leave_out("a subclass of `aiohttp.ClientSession`", "requests")
        allow_for_overrides(name, self, ClientSession, "requests")
        return _Request(name, *args, **kwargs)

    def request(self, *args: Any, **kwargs: Any) -> _Request:
        return self._start("aiohttp.ClientSession.request", *args, **kwargs)

    def get(self, *args: Any, **kwargs: Any) -> _Request:
        return self._start("aiohttp.ClientSession.get", *args, **kwargs)

    def options(self, *args: Any, **kwargs: Any) -> _Request:
        return self._start("aiohttp.ClientSession.options", *args, **kwargs)

    def head(self, *args: Any, **kwargs: Any) -> _Request:
        return self._start("aiohttp.ClientSession.head", *args, **kwargs)

    def post(self, *args: Any, **kwargs: Any) -> _Request:
        return self._start("aiohttp.ClientSession.post", *args, **kwargs)

    def put(self, *args: Any, **kwargs: Any) -> _Request:
        return self._start("aiohttp.ClientSession.put", *args, **kwargs)

    def patch(self, *args: Any, **kwargs: Any) -> _Request:
        return self._start("aiohttp.ClientSession.patch", *args, **kwargs)

    def delete(self, *args: Any, **kwargs: Any) -> _Request:
        return self._start("aiohttp.ClientSession.delete", *args, **kwargs)

    async def close(self, *args: Any, **kwargs: Any) -> None:
        await wait()
        in_library("aiohttp.ClientSession.close", *args, **kwargs)

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, kind: Any, error: Any, traceback: Any) -> None:
        await self.close()

    def __getattr__(self, name: str) -> Any:
        if is_one_of(name, "ws_connect _request"):
            leave_out("this use of `aiohttp.ClientSession`", "requests")
        return getattr(instance_of("aiohttp.ClientSession"), name)
