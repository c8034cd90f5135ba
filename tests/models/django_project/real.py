"""Runs each claim of `shop` with Django on SQLite. Prints the lines of those that a run breaks."""

import inspect
import itertools
import json
import re
from contextlib import suppress

import django
from django.conf import settings

settings.configure(
    INSTALLED_APPS=["django.contrib.auth", "django.contrib.contenttypes", "shop"],
    DATABASES={"default": {"ENGINE": "django.db.backends.sqlite3", "NAME": ":memory:"}},
    DEFAULT_AUTO_FIELD="django.db.models.AutoField",
    USE_TZ=True,
)
django.setup()

from django.apps import apps  # noqa: E402
from django.contrib.auth.models import User  # noqa: E402
from django.core.exceptions import ObjectDoesNotExist, ValidationError  # noqa: E402
from django.db import IntegrityError, connection, transaction  # noqa: E402
from django.http import Http404  # noqa: E402
from shop import models as m  # noqa: E402
from shop import reading, serializing, writing  # noqa: E402

CLAIM = re.compile(r'@bound\((.*), count="queries"\)')
TRANSACTION_CONTROL = ("BEGIN", "SAVEPOINT", "RELEASE", "ROLLBACK")
ARGUMENTS = {
    "wide": lambda: [False, True],
    "ids": lambda: [[], [1], [1, 1, 2, 3]],
    "words": lambda: [[], ["a"], ["a", "b", "c", "d", "e"]],
    "values": lambda: [{}, {"what": "x"}, {"pk": 99}],
    "order": lambda: [*m.Order.objects.all()[:1], *m.Order.objects.only("pk")[:1]],
    "orders": lambda: [m.Order.objects.all(), m.Order.objects.prefetch_related("lines")],
}


def fill(size):
    """So many rows in each table, and as many lines in each order."""
    for at in range(1, size + 1):
        city = m.City.objects.create(pk=at)
        user = User.objects.create(pk=at, username=str(at))
        buyer = m.Customer.objects.create(pk=at, email=f"{at}@example.org", city=city, user=user)
        order = m.Order.objects.create(pk=at, customer=buyer)
        order.tags.add(m.Tag.objects.create(pk=at, word=str(at)))
        m.Line.objects.bulk_create(m.Line(order=order, depot=city) for _ in range(size))
        m.Poster.objects.create(city=city)
        m.Watched.objects.create(city=city)
        m.Refund.objects.create(pk=at)
        if at % 2:
            m.Card.objects.create(customer=buyer)


def queries(function, arguments):
    statements = []

    def note(execute, sql, *rest):
        statements.append(sql)
        return execute(sql, *rest)

    expected = (ObjectDoesNotExist, Http404, IndexError, IntegrityError, ValidationError)
    with transaction.atomic():
        with connection.execute_wrapper(note), suppress(*expected):
            function(*arguments)
        transaction.set_rollback(True)
    return sum(not sql.startswith(TRANSACTION_CONTROL) for sql in statements)


def broken_claims(module):
    for function in vars(module).values():
        if inspect.isfunction(function) and function.__module__ == module.__name__:
            lines, first = inspect.getsourcelines(function)
            names = inspect.signature(function).parameters
            for arguments in itertools.product(*(ARGUMENTS[name]() for name in names)):
                count = queries(function, arguments)
                for at, found in enumerate(map(CLAIM.match, lines)):
                    limit = found and eval(found[1])
                    if found and count > (limit(*arguments) if callable(limit) else limit):
                        yield f"{module.__name__}:{first + at}"


def main():
    with connection.schema_editor() as editor:
        for model in apps.get_models():
            editor.create_model(model)
    broken = set()
    for size in (0, 1, 4):
        with transaction.atomic():
            fill(size)
            broken.update(*map(broken_claims, (reading, serializing, writing)))
            transaction.set_rollback(True)
    print(json.dumps(sorted(broken)))


main()
