"""How each kind of field of Django REST framework shows a value, and takes one in."""

from typing import Any

from decalf.models.django import database
from decalf.models.django.columns import is_row
from decalf.models.django.errors import ObjectDoesNotExist
from decalf.models.django.managers import Manager
from decalf.primitives import native, services, static


def follow(value: Any, source: Any) -> Any:
    """Reads a `source` such as `doctor.user.get_full_name`. None stands for no value."""
    for name in source:
        if static.is_typed(value) and value is None:
            # The field is left out, or the library raises.
            native.beyond_runs()
            return None
        try:
            is_mapping = static.is_typed(value) and isinstance(value, dict)
            value = value[name] if is_mapping else getattr(value, name)
        except ObjectDoesNotExist:
            return None
        except (AttributeError, KeyError):
            native.beyond_runs()
            return None
        if static.is_function(value):
            value = value()
    return value


def each(value: Any) -> Any:
    return value.all() if static.is_typed(value) and isinstance(value, Manager) else value


class Field:
    """Showing its value runs no code of the project."""

    name: Any
    source: Any
    many: Any
    # The serializer's `validate_NAME`, if it has one.
    hook: Any
    # Whether it takes any value of its type, and whether it has validators or a computed default.
    is_lenient: Any
    is_checked: Any
    is_unique: Any = False

    @classmethod
    def read(cls, parent: Any, instance: Any) -> Any:
        value = follow(instance, cls.source)
        if static.is_typed(value) and value is None:
            return None
        if cls.many:
            return [cls.show(parent, one) for one in each(value)]
        return cls.show(parent, value)

    @classmethod
    def show(cls, parent: Any, value: Any) -> Any:
        return static.some_value()

    @classmethod
    def write(cls, value: Any) -> Any:
        """A run only goes on with a value that is surely valid."""
        if not cls.is_lenient:
            native.beyond_runs()
        taken = [cls.take(one) for one in value] if cls.many else cls.take(value)
        if cls.is_unique:
            database.execute()
        return taken

    @classmethod
    def take(cls, value: Any) -> Any:
        native.beyond_runs()
        return static.some_value()


class Integer(Field):
    @classmethod
    def take(cls, value: Any) -> Any:
        return value if services.is_a_run() and type(value) is int else super().take(value)


class Formatted(Field):
    @classmethod
    def show(cls, parent: Any, value: Any) -> Any:
        if static.is_typed(value):
            str(value)
        return static.some_value()


class Text(Formatted):
    @classmethod
    def take(cls, value: Any) -> Any:
        is_valid = services.is_a_run() and type(value) is str and value.isalnum()
        return value if is_valid else super().take(value)


class Raw(Field):
    @classmethod
    def show(cls, parent: Any, value: Any) -> Any:
        return value


class Method(Field):
    method: Any

    @classmethod
    def read(cls, parent: Any, instance: Any) -> Any:
        return getattr(parent, cls.method)(instance)


class List(Field):
    child: Any

    @classmethod
    def show(cls, parent: Any, value: Any) -> Any:
        return [cls.child.show(parent, one) for one in value]

    @classmethod
    def take(cls, value: Any) -> Any:
        if services.is_a_run() and not isinstance(value, list):
            native.beyond_runs()
        return [cls.child.take(one) for one in value]


class Nested(Field):
    serializer: Any

    @classmethod
    def show(cls, parent: Any, value: Any) -> Any:
        return cls.serializer(context=parent.context).to_representation(value)

    @classmethod
    def write(cls, value: Any) -> Any:
        services.not_modelled("validating a nested serializer")


class Shown(Formatted):
    pass


class Related(Field):
    # The model and the name of its manager.
    manager: Any

    @classmethod
    def take(cls, value: Any) -> Any:
        if cls.manager is None:
            services.not_modelled("the `queryset` of this related field")
        if services.is_a_run() and type(value) is not int:
            native.beyond_runs()
        model, name = cls.manager
        return getattr(model, name).all().get()


class Key(Related):
    @classmethod
    def read(cls, parent: Any, instance: Any) -> Any:
        """A foreign key is read from its column, with no query for the row."""
        if cls.many or not cls.source:
            return super().read(parent, instance)
        owner, name = follow(instance, cls.source[:-1]), cls.source[-1]
        if is_row(owner) and static.has(owner._names, name, "+single"):
            name = getattr(owner._fields, name).attname or name
        follow(owner, (name,))
        return static.some_value()


class Slug(Related):
    slug: Any

    @classmethod
    def show(cls, parent: Any, value: Any) -> Any:
        for name in cls.slug:
            value = getattr(value, name)
        return value
