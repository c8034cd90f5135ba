"""`requests`: one request for each call that sends one."""

from __future__ import annotations

from typing import Any, Self

import requests

from decalf.decorators import models
from decalf.models._clients import (
    Hook,
    allow_for_overrides,
    leave_out,
)
from decalf.models._clients import request as send_request
from decalf.primitives.services import (
    declare_data,
    in_library,
    instance_of,
    is_a_run,
    is_one_of,
    not_modelled,
    notes_on,
)


def _send(name: str, /, *args: Any, **kwargs: Any) -> Any:
    declare_data("requests.Response", "connection", "raw")
    return send_request(name, *args, **kwargs)


@models("requests.request", "requests.api.request")
def request(*args: Any, **kwargs: Any) -> requests.Response:
    return _send("requests.request", *args, **kwargs)


@models("requests.get", "requests.api.get")
def get(*args: Any, **kwargs: Any) -> requests.Response:
    return _send("requests.get", *args, **kwargs)


@models("requests.options", "requests.api.options")
def options(*args: Any, **kwargs: Any) -> requests.Response:
    return _send("requests.options", *args, **kwargs)


@models("requests.head", "requests.api.head")
def head(*args: Any, **kwargs: Any) -> requests.Response:
    return _send("requests.head", *args, **kwargs)


@models("requests.post", "requests.api.post")
def post(*args: Any, **kwargs: Any) -> requests.Response:
    return _send("requests.post", *args, **kwargs)


@models("requests.put", "requests.api.put")
def put(*args: Any, **kwargs: Any) -> requests.Response:
    return _send("requests.put", *args, **kwargs)


@models("requests.patch", "requests.api.patch")
def patch(*args: Any, **kwargs: Any) -> requests.Response:
    return _send("requests.patch", *args, **kwargs)


@models("requests.delete", "requests.api.delete")
def delete(*args: Any, **kwargs: Any) -> requests.Response:
    return _send("requests.delete", *args, **kwargs)


@models("requests.Session", "requests.sessions.Session")
class Session:
    auth = Hook("requests.Session.auth")
    hooks = Hook("requests.Session.hooks")
    adapters = Hook("requests.Session.adapters")

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        in_library("requests.Session", *args, **kwargs)

    @property
    def headers(self) -> Any:
        return notes_on(self) if is_a_run() else instance_of("requests.Session.headers")

    @headers.setter
    def headers(self, value: Any) -> None:
        if is_a_run():
            notes_on(self).clear()
            notes_on(self).update(value)
        in_library("requests.Session.headers", value)

    def request(self, *args: Any, **kwargs: Any) -> requests.Response:
        return self._request("requests.Session.request", *args, **kwargs)

    def _request(self, name: str, /, *args: Any, **kwargs: Any) -> Any:
        if type(self) is Session:
            return _send(name, *args, **kwargs)
        if is_a_run():
            not_modelled("a subclass of `requests.Session`")
        in_library(name, *args, **kwargs)
        return self.send(instance_of("requests.PreparedRequest"), **_options())

    def _verb(self, name: str, method: str, /, *args: Any, **kwargs: Any) -> Any:
        if type(self) is Session:
            return _send(name, *args, **kwargs)
        if is_a_run():
            not_modelled("a subclass of `requests.Session`")
        in_library(name, *args, **kwargs)
        return self.request(method, instance_of("requests.Request.url"), **_options())

    def send(self, *args: Any, **kwargs: Any) -> requests.Response:
        allow_for_overrides("requests.Session.send", self, Session, "requests")
        return _send("requests.Session.send", *args, **kwargs)

    def get(self, *args: Any, **kwargs: Any) -> requests.Response:
        return self._verb("requests.Session.get", "GET", *args, **kwargs)

    def options(self, *args: Any, **kwargs: Any) -> requests.Response:
        return self._verb("requests.Session.options", "OPTIONS", *args, **kwargs)

    def head(self, *args: Any, **kwargs: Any) -> requests.Response:
        return self._verb("requests.Session.head", "HEAD", *args, **kwargs)

    def post(self, *args: Any, **kwargs: Any) -> requests.Response:
        return self._verb("requests.Session.post", "POST", *args, **kwargs)

    def put(self, *args: Any, **kwargs: Any) -> requests.Response:
        return self._verb("requests.Session.put", "PUT", *args, **kwargs)

    def patch(self, *args: Any, **kwargs: Any) -> requests.Response:
        return self._verb("requests.Session.patch", "PATCH", *args, **kwargs)

    def delete(self, *args: Any, **kwargs: Any) -> requests.Response:
        return self._verb("requests.Session.delete", "DELETE", *args, **kwargs)

    def mount(self, *args: Any, **kwargs: Any) -> None:
        in_library("requests.Session.mount", *args, **kwargs)

    def close(self, *args: Any, **kwargs: Any) -> None:
        in_library("requests.Session.close", *args, **kwargs)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: Any, error: Any, traceback: Any) -> None:
        self.close()

    def __getattr__(self, name: str) -> Any:
        if is_one_of(name, "resolve_redirects get_adapter"):
            leave_out("this use of `requests.Session`", "requests")
        return getattr(instance_of("requests.Session"), name)


def _options() -> Any:
    """The keywords that the library passes to an override, which the model does not work out."""
    return instance_of("requests.Session.request")


@models("requests.session", "requests.sessions.session")
def session() -> Session:
    return Session()
