"""The exceptions that the model raises."""

from decalf.decorators import models


@models("django.core.exceptions.ObjectDoesNotExist", "django.db.models.ObjectDoesNotExist")
class ObjectDoesNotExist(Exception):
    pass


@models("django.core.exceptions.MultipleObjectsReturned")
class MultipleObjectsReturned(Exception):
    pass


class NoRelatedObject(AttributeError, ObjectDoesNotExist):
    pass


@models("django.http.Http404", "django.http.response.Http404")
class Http404(Exception):
    pass
