"""`HttpRequest`, for the sake of its user."""

from functools import cached_property
from typing import Any

from decalf.decorators import models
from decalf.models.django import auth, database, loading
from decalf.primitives import native, services, static


class QueryDict:
    """That of a run is empty."""

    def get(self, key: str, default: Any = None) -> Any:
        return _text() if native.perhaps() else default

    def getlist(self, key: str) -> list[str]:
        return [] if services.is_a_run() else static.some_value()

    def __getitem__(self, key: str) -> str:
        if native.perhaps():
            return _text()
        raise KeyError(key)

    def __contains__(self, key: str) -> bool:
        return native.perhaps()

    def __bool__(self) -> bool:
        return native.perhaps()

    def __getattr__(self, name: str) -> Any:
        return getattr(services.instance_of("django.http.QueryDict"), name)


def _text() -> str:
    return static.some_value()


@models("django.http.HttpRequest", "django.http.request.HttpRequest")
class HttpRequest:
    # It is None in a request from outside the call. The user that is read is kept here.
    _user: None

    @cached_property
    def GET(self) -> QueryDict:
        return QueryDict()

    @cached_property
    def POST(self) -> QueryDict:
        return QueryDict()

    @cached_property
    def method(self) -> str:
        return _text()

    @property
    def user(self) -> Any:
        static.assume("`request.user` has been loaded before the call, and nothing with it")
        if self.__dict__.get("_user") is None:
            model = auth.get_user_model()
            if services.is_a_run() and not database.table_size(model):
                native.beyond_runs()
            self.__dict__["_user"] = loading.row(model, static.paths(auth.VISITOR), None, None)
        return self.__dict__["_user"]

    @user.setter
    def user(self, value: Any) -> None:
        self.__dict__["_user"] = value

    @cached_property
    def session(self) -> None:
        services.not_modelled("`request.session`")

    def __getattr__(self, name: str) -> Any:
        return getattr(services.instance_of("django.http.HttpRequest"), name)
