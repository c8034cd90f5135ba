"""Each claim is proved. Take out a `select_related` or a `prefetch_related` to see one fail."""

from django.core.paginator import Paginator
from django.http import HttpRequest, JsonResponse

from catalogue.models import Author, Book


# decalf: bound(2, count="queries")
def books(request: HttpRequest) -> JsonResponse:
    paginator = Paginator(Book.objects.select_related("author").order_by("title"), 20)
    page = paginator.get_page(request.GET.get("page"))
    return JsonResponse({"books": [str(book) for book in page], "total": paginator.count})


# decalf: bound(2, count="queries")
def authors(request: HttpRequest) -> JsonResponse:
    found = Author.objects.prefetch_related("books")
    return JsonResponse({one.name: [str(book) for book in one.books.all()] for one in found})
