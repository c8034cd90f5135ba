from django.db import models

from decalf import bound, charge


class Book(models.Model):
    title = models.CharField(max_length=9)


@bound(1)  # true, assumed
@bound(0, count="queries")  # false
def validates(book: Book) -> None:
    book.full_clean()
    charge()


@bound(0)  # false
def goes_on(book: Book) -> None:
    Book.objects.raw("SELECT 1")
    charge()
