"""`urllib.request`: one request for each URL that is opened, whatever its scheme."""

from __future__ import annotations

import http.client
from typing import Any

from decalf.decorators import models
from decalf.models._clients import (
    Hook,
    allow_for_overrides,
    request,
)
from decalf.primitives.services import (
    declare_data,
    in_library,
    instance_of,
)


def _open(name: str, /, *args: Any, **kwargs: Any) -> Any:
    declare_data("http.client.HTTPResponse", "fp")
    return request(name, *args, **kwargs)


@models("urllib.request.urlopen")
def urlopen(*args: Any, **kwargs: Any) -> http.client.HTTPResponse:
    return _open("urllib.request.urlopen", *args, **kwargs)


@models("urllib.request.urlretrieve")
def urlretrieve(*args: Any, **kwargs: Any) -> Any:
    return request("urllib.request.urlretrieve", *args, **kwargs)


@models("urllib.request.Request")
class Request:
    data = Hook("urllib.request.Request.data")

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        in_library("urllib.request.Request", *args, **kwargs)

    def add_header(self, *args: Any, **kwargs: Any) -> None:
        in_library("urllib.request.Request.add_header", *args, **kwargs)

    def __getattr__(self, name: str) -> Any:
        return getattr(instance_of("urllib.request.Request"), name)


@models("urllib.request.OpenerDirector")
class OpenerDirector:
    def open(self, *args: Any, **kwargs: Any) -> http.client.HTTPResponse:
        allow_for_overrides("urllib.request.OpenerDirector.open", self, OpenerDirector, "requests")
        return _open("urllib.request.OpenerDirector.open", *args, **kwargs)

    def __getattr__(self, name: str) -> Any:
        return getattr(instance_of("urllib.request.OpenerDirector"), name)


@models("urllib.request.build_opener")
def build_opener(*handlers: Any) -> OpenerDirector:
    in_library("urllib.request.build_opener", *handlers)
    return OpenerDirector()
