from django.contrib.auth import get_user_model
from django.core.paginator import Paginator
from django.db import connection
from django.db.models import Count, F, Prefetch, Q, QuerySet, Sum
from django.shortcuts import get_object_or_404

from decalf import bound
from shop.models import City, Customer, Line, Order, Poster, Status, Tag, Watched


@bound(3, count="queries")  # false
def forward():
    return [order.customer.name for order in Order.objects.all()]


@bound(1, count="queries")  # true
@bound(0, count="queries")  # false
def forward_joined():
    return [order.customer.name for order in Order.objects.select_related("customer")]


@bound(2, count="queries")  # true
@bound(1, count="queries")  # false
def forward_kept():
    order = Order.objects.get(pk=1)
    return order.customer.name, order.customer.email


@bound(3, count="queries")  # true
@bound(2, count="queries")  # false
def forward_prefetched():
    return [str(one.customer) for one in Order.objects.prefetch_related("customer__city")]


@bound(2, count="queries")  # true
@bound(1, count="queries")  # false
def joined_then_prefetched():
    orders = Order.objects.select_related("customer").prefetch_related("customer__city")
    return [str(order.customer) for order in orders]


@bound(3, count="queries")  # false
def join_cleared():
    return [one.customer for one in Order.objects.with_buyer().select_related(None)]


@bound(3, count="queries")  # false
def join_on_one_branch(wide: bool):
    orders = Order.objects.open()
    if wide:
        orders = orders.with_buyer()
    return [order.customer.name for order in orders]


@bound(1, count="queries")  # true
@bound(0, count="queries")  # false
def joined_through_a_list():
    orders = sorted(Order.objects.with_buyer(), key=lambda order: order.total)
    by_key = {order.pk: order for order in orders}
    return [order.customer.name for order in by_key.values()]


@bound(3, count="queries")  # false
def mixed_in_a_list():
    orders = [*Order.objects.with_buyer(), *Order.objects.all()]
    return [order.customer.name for order in orders]


@bound(2, count="queries")  # true
@bound(1, count="queries")  # false
def key_assigned():
    order = Order.objects.with_buyer().get(pk=1)
    order.customer_id = 2
    return order.customer.name


@bound(3, count="queries")  # false
def key_assigned_in_the_cache():
    orders = Order.objects.with_buyer()
    for order in orders:
        order.customer_id += 1
    return [order.customer.name for order in orders[:3]]


@bound(3, count="queries")  # true
@bound(2, count="queries")  # false
def refreshed():
    order = Order.objects.with_buyer().get(pk=1)
    order.refresh_from_db()
    return order.customer.name


@bound(4, count="queries")  # true
@bound(3, count="queries")  # false
def refreshed_prefetch():
    order = Order.objects.prefetch_related("lines").get(pk=1)
    order.refresh_from_db()
    return list(order.lines.all())


@bound(1, count="queries")  # true
@bound(0, count="queries")  # false
def managers_own_join():
    return [order.customer.name for order in Order.joined.large()]


@bound(2, count="queries")  # true
@bound(1, count="queries")  # false
def managers_own_prefetch():
    return list(Poster.objects.all())


@bound(3, count="queries")  # true
@bound(2, count="queries")  # false
def prefetch_of_the_related_manager():
    return list(City.objects.prefetch_related("poster_set"))


@bound(2, count="queries")  # true
@bound(1, count="queries")  # false
def custom_method_of_a_relation():
    return list(Customer.objects.get(pk=1).orders.open())


@bound(2, count="queries")  # true
@bound(1, count="queries")  # false
def back_to_the_owner():
    return [line.order.total for line in Order.objects.get(pk=1).lines.filter(shipped=False)]


@bound(2, count="queries")  # true
@bound(1, count="queries")  # false
def reverse_one_to_one():
    customer = Customer.objects.get(pk=1)
    return hasattr(customer, "card") and customer.card.customer.name


@bound(1, count="queries")  # true
@bound(0, count="queries")  # false
def reverse_one_to_one_joined():
    return [hasattr(one, "card") for one in Customer.objects.select_related("card")]


@bound(2, count="queries")  # true
@bound(1, count="queries")  # false
def missing_row():
    try:
        return Tag.objects.get(word="none")
    except Tag.DoesNotExist:
        return Order.objects.count()


@bound(3, count="queries")  # false
def nullable():
    return [line.depot.name for line in Line.objects.all() if line.depot]


@bound(1, count="queries")  # true
@bound(0, count="queries")  # false
def nullable_joined():
    return [line.depot and line.depot.name for line in Line.objects.select_related("depot")]


@bound(3, count="queries")  # false
def many_to_many():
    return [list(order.tags.all()) for order in Order.objects.all()]


@bound(2, count="queries")  # true
@bound(1, count="queries")  # false
def many_to_many_prefetched():
    return [[tag.word for tag in one.tags.all()] for one in Order.objects.prefetch_related("tags")]


@bound(3, count="queries")  # true
@bound(2, count="queries")  # false
def nested_prefetch():
    customers = Customer.objects.prefetch_related("orders__lines", "orders")
    return [one.lines.count() for customer in customers for one in customer.orders.all()]


@bound(2, count="queries")  # true
@bound(1, count="queries")  # false
def prefetch_with_a_join():
    lines = Prefetch("lines", Line.objects.select_related("depot"))
    return [line.depot for one in Order.objects.prefetch_related(lines) for line in one.lines.all()]


@bound(3, count="queries")  # false
def prefetch_elsewhere():
    orders = Order.objects.prefetch_related(Prefetch("lines", to_attr="kept"))
    return [len(order.kept) + order.lines.count() for order in orders]


@bound(3, count="queries")  # false
def prefetch_ordered_again():
    return [list(one.lines.order_by("pk")) for one in Order.objects.prefetch_related("lines")]


@bound(3, count="queries")  # false
def prefetch_values():
    return [list(one.lines.values("pk")) for one in Order.objects.prefetch_related("lines")]


@bound(2, count="queries")  # true
@bound(1, count="queries")  # false
def first_of_ordered_prefetch():
    return [order.tags.first() for order in Order.objects.prefetch_related("tags")]


@bound(3, count="queries")  # false
def last_of_ordered_prefetch():
    return [order.tags.last() for order in Order.objects.prefetch_related("tags")]


@bound(3, count="queries")  # true
@bound(2, count="queries")  # false
def sliced():
    return [order.customer.name for order in Order.objects.all()[:2]]


@bound(2, count="queries")  # true
@bound(1, count="queries")  # false
def indexed_twice():
    orders = Order.objects.all()
    return orders[0], orders[0]


@bound(1, count="queries")  # true
@bound(0, count="queries")  # false
def indexed_from_the_cache():
    orders = Order.objects.all()
    return orders and (orders[0], orders[:2], orders.exists(), orders.count(), len(orders))


@bound(2, count="queries")  # true
@bound(1, count="queries")  # false
def exists_then_read():
    orders = Order.objects.all()
    return list(orders) if orders.exists() else []


@bound(2, count="queries")  # true
@bound(1, count="queries")  # false
def iterated_without_the_cache():
    orders = Order.objects.all()
    return [order.pk for order in orders.iterator()], list(orders)


@bound(0, count="queries")  # true
def nothing():
    return [order.customer for order in Order.objects.none()]


@bound(1, count="queries")  # true
@bound(0, count="queries")  # false
def subquery():
    return list(Line.objects.filter(order__in=Order.objects.filter(Q(total=1) | ~Q(total=2))))


@bound(2, count="queries")  # true
@bound(1, count="queries")  # false
def generator_in_a_lookup():
    return Line.objects.filter(order__in=(one.pk for one in Order.objects.all())).count()


@bound(lambda ids: 1 + len(ids), count="queries")  # true
@bound(lambda ids: len(ids), count="queries")  # false
def by_keys(ids: list[int]):
    return [order.customer for order in Order.objects.filter(pk__in=ids)]


@bound(2, count="queries")  # true
@bound(1, count="queries")  # false
def by_a_unique_column():
    return [one.city for one in Customer.objects.filter(email="1@example.org")]


@bound(2, count="queries")  # false, unrefuted
def by_key_with_a_join():
    return [one.customer for one in Order.objects.filter(pk=1, lines__quantity=1)]


@bound(3, count="queries")  # false
def by_key_that_is_a_column():
    return [order.customer for order in Order.objects.filter(pk=F("pk"))]


@bound(1, count="queries")  # true
@bound(0, count="queries")  # false
def annotated():
    return [(one.total, one.size) for one in Order.objects.annotate(size=Count("lines"))]


@bound(1, count="queries")  # true
@bound(0, count="queries")  # false
def aggregated():
    return Order.objects.aggregate(all=Sum("total"))["all"]


@bound(3, count="queries")  # false
def values_then_get():
    return [City.objects.get(pk=key) for key in Customer.objects.values_list("city", flat=True)]


@bound(1, count="queries")  # true
@bound(0, count="queries")  # false
def values_across():
    return [row["customer__name"] for row in Order.objects.values("customer__name")]


@bound(1, count="queries")  # true
@bound(0, count="queries")  # false
def only_what_is_read():
    return [(order.pk, order.total) for order in Order.objects.only("total")]


@bound(3, count="queries")  # false
def only_too_little():
    return [order.status for order in Order.objects.only("total")]


@bound(3, count="queries")  # true
@bound(2, count="queries")  # false
def deferred_key():
    return Order.objects.defer("customer").get(pk=1).customer


@bound(3, count="queries")  # false
def deferred_across_a_join():
    return [one.customer.name for one in Order.objects.with_buyer().only("customer__email")]


@bound(3, count="queries")  # false, unrefuted
def deferred_key_of_a_prefetch():
    return list(Order.objects.prefetch_related(Prefetch("lines", Line.objects.only("quantity"))))


@bound(3, count="queries")  # false, unrefuted
def deferred_key_of_a_relation():
    return list(Order.objects.get(pk=1).lines.only("quantity"))


@bound(3, count="queries")  # false
def work_in_the_constructor():
    return list(Watched.objects.all())


@bound(2, count="queries")  # false, unrefuted
def work_in_a_prefetched_constructor():
    return list(City.objects.prefetch_related("watched_set")), 0


@bound(3, count="queries")  # false
def by_choice():
    return [one.customer for one in Order.objects.all() if one.status == Status.OPEN]


@bound(1, count="queries")  # true
@bound(0, count="queries")  # false
def in_bulk():
    return Order.objects.in_bulk([1, 2])


@bound(3, count="queries")  # false
def shown():
    return repr(Customer.objects.all())


@bound(2, count="queries")  # true
@bound(1, count="queries")  # false
def or_404():
    return get_object_or_404(Order, pk=1).customer


@bound(4, count="queries")  # true
@bound(3, count="queries")  # false
def paged():
    return [one.customer for one in Paginator(Order.objects.order_by("pk"), 2).get_page(1)]


@bound(1, count="queries")  # true
@bound(0, count="queries")  # false
def users():
    return [str(one.user) for one in Customer.objects.select_related("user")]


@bound(2, count="queries")  # true
@bound(1, count="queries")  # false
def users_own_table():
    return get_user_model().objects.get(pk=1).customer_set.count()


@bound(2, count="queries")  # true
@bound(0, count="queries")  # false
def passed_in(order: Order):
    return order.customer


@bound(1, count="queries")  # true
@bound(0, count="queries")  # false, unrefuted
def passed_in_deferred(order: Order):
    return order.total


@bound(1, count="queries")  # true
@bound(0, count="queries")  # false
def passed_in_relation(order: Order):
    return [line.quantity for line in order.lines.filter(shipped=False)]


@bound(1, count="queries")  # false, unrefuted
def passed_in_queryset(orders: QuerySet[Order]):
    return list(orders)


@bound(0, count="queries")  # false, unrefuted
def through_table():
    return Order.tags.through.objects.count()


@bound(1, count="queries")  # false, unrefuted
def left_out():
    Customer.objects.get(pk=1).full_clean()


@bound(3, count="queries")  # true
@bound(2, count="queries")  # false
def joined_in_the_place_of_the_owner():
    order = Order.objects.with_buyer().get(pk=1)
    return order.lines.select_related("order").first().order.customer


@bound(2, count="queries")  # true
@bound(1, count="queries")  # false
def cached():
    order = Order.objects.get(pk=1)
    return order.length + order.length


@bound(2, count="queries")  # true
@bound(1, count="queries")  # false
def raw_sql():
    with connection.cursor() as cursor:
        cursor.execute("SELECT id FROM shop_order")
        return cursor.fetchall(), Order.objects.count()
