"""The serializers of Django REST framework, and its `Request`."""

from typing import Any

from decalf.decorators import models
from decalf.models.django import database
from decalf.models.django.http import HttpRequest, QueryDict
from decalf.models.django.serializer_fields import each
from decalf.primitives import native, services, static


@models("rest_framework.serializers.Serializer")
class Serializer:
    """The plugin gives each subclass `_readable` and `_writable`: the classes of its fields.

    With `many=True` the library makes a list serializer round it. Here it stands for both.
    """

    _plugin = "decalf.plugins.django.serializers:derive"

    def __init__(
        self,
        instance: Any = None,
        data: Any = None,
        *,
        many: bool = False,
        context: Any = None,
        partial: bool = False,
    ) -> None:
        self.instance = instance
        self.initial_data = data
        self.context = {} if context is None else context
        self.partial = partial
        self._is_many = many
        self._is_shown = False
        self._is_valid: bool | None = None

    def to_representation(self: Any, instance: Any) -> Any:
        database.prepare()
        shown = {}
        for field in self._readable:
            shown[field.name] = field.read(self, instance)
        return shown

    @property
    def data(self: Any) -> Any:
        if not self._is_shown:
            if static.is_typed(self.instance) and self.instance is None:
                services.not_modelled("the `data` of a serializer that has no instance")
            if self._is_many:
                self._data = [self.to_representation(one) for one in each(self.instance)]
            else:
                self._data = self.to_representation(self.instance)
            self._is_shown = True
        return self._data

    def to_internal_value(self: Any, data: Any) -> Any:
        """The library tries each field, whatever has become of those before it."""
        taken, has_failed = {}, False
        for field in self._writable:
            if field.is_checked:
                services.not_modelled("a field with `validators` or a computed default")
            try:
                is_known = static.is_typed(data) and isinstance(data, dict) and field.name in data
                value = field.write(data[field.name] if is_known else static.some_value())
                taken[field.source[0]] = getattr(self, field.hook)(value) if field.hook else value
            except Exception:
                native.beyond_runs()
                has_failed = True
            if not field.source or field.source[1:]:
                services.not_modelled("validating a field whose `source` is not one name")
        if has_failed and native.perhaps():
            raise ValueError("the data is not valid")
        return taken

    def validate(self, attrs: Any) -> Any:
        return attrs

    def is_valid(self: Any, *, raise_exception: bool = False) -> bool:
        if self._is_many or self._has_validators:
            services.not_modelled("validating many rows, or a constraint on several fields,")
        if self._is_valid is None:
            try:
                self.validated_data = self.validate(self.to_internal_value(self.initial_data))
                self._is_valid = not native.perhaps()
            except Exception:
                native.beyond_runs()
                self._is_valid = False
        if not self._is_valid:
            # The error may be raised, as one of any class.
            database.prepare()
        if raise_exception and not self._is_valid:
            raise ValueError("the data is not valid")
        return bool(self._is_valid)

    @property
    def errors(self) -> Any:
        return static.some_value()


@models("rest_framework.serializers.ModelSerializer")
class ModelSerializer(Serializer):
    pass


@models("rest_framework.request.Request")
class Request(HttpRequest):
    def __init__(self, request: HttpRequest) -> None:
        pass

    @property
    def query_params(self) -> QueryDict:
        return QueryDict()
