from django.db import IntegrityError, transaction
from django.db.models import F

from decalf import bound
from shop.models import Audit, City, Customer, Invoice, Line, Note, Order, Refund, Tag


@bound(1, count="queries")  # true
@bound(0, count="queries")  # false
def created():
    Audit.objects.create(what="x")


@bound(2, count="queries")  # true
@bound(1, count="queries")  # false
def read_and_saved():
    order = Order.objects.get(pk=1)
    order.total += 1
    order.save()


@bound(2, count="queries")  # true
@bound(1, count="queries")  # false
def saved_twice():
    audit = Audit(what="x")
    audit.save()
    audit.save()


@bound(2, count="queries")  # true
@bound(1, count="queries")  # false
def saved_under_a_given_key():
    Audit(pk=99, what="x").save()


@bound(3, count="queries")  # true
@bound(2, count="queries")  # false, unrefuted
def saved_under_another_key():
    city = City.objects.get(pk=1)
    city.pk = 99
    city.save()


@bound(1, count="queries")  # true
@bound(0, count="queries")  # false
def saved_with_no_fields():
    Order.objects.get(pk=1).save(update_fields=[])


@bound(3, count="queries")  # true
@bound(2, count="queries")  # false
def saved_with_a_deferred_field():
    Order.objects.only("status").get(pk=1).save(update_fields=["total"])


@bound(1, count="queries")  # true
@bound(0, count="queries")  # false
def passed_in(order: Order):
    order.total = 2
    order.save(update_fields=["total", "changed"])


@bound(2, count="queries")  # true
@bound(1, count="queries")  # false
def default_that_counts():
    Invoice.objects.create()


@bound(1, count="queries")  # true
@bound(0, count="queries")  # false
def default_not_needed():
    Invoice(number=1).save()


@bound(2, count="queries")  # true
@bound(1, count="queries")  # false
def own_save():
    Note.objects.create(text="x")


@bound(2, count="queries")  # true
@bound(1, count="queries")  # false
def heard():
    Refund.objects.create(amount=1)


@bound(2, count="queries")  # true
@bound(1, count="queries")  # false
def heard_only_when_made():
    Refund.objects.get(pk=1).save()


@bound(1, count="queries")  # true
@bound(0, count="queries")  # false
def from_a_dict(values: dict[str, str]):
    Audit.objects.create(**values)


@bound(1, count="queries")  # true
@bound(0, count="queries")  # false
def updated():
    Order.objects.open().update(total=F("total") + 1)


@bound(3, count="queries")  # true
@bound(2, count="queries")  # false
def update_discards_the_cache():
    orders = Order.objects.all()
    list(orders)
    orders.update(total=2)
    return list(orders)


@bound(2, count="queries")  # true
@bound(1, count="queries")  # false
def got_or_created():
    return Tag.objects.get_or_create(word="new")


@bound(3, count="queries")  # true
@bound(2, count="queries")  # false, unrefuted
def got_or_clashing():
    Customer.objects.get_or_create(name="new", city_id=1, defaults={"email": "1@example.org"})


@bound(2, count="queries")  # true
@bound(1, count="queries")  # false
def updated_or_created():
    Audit.objects.update_or_create(pk=1, defaults={"what": "x"})


@bound(lambda words: (len(words) + 1) // 2, count="queries")  # true
@bound(lambda words: len(words) // 2, count="queries")  # false
def in_batches(words: list[str]):
    Audit.objects.bulk_create([Audit(what=word) for word in words], batch_size=2)


@bound(2, count="queries")  # true
@bound(1, count="queries")  # false
def with_and_without_keys():
    Audit.objects.bulk_create([Audit(pk=99), Audit()])


@bound(2, count="queries")  # true
@bound(1, count="queries")  # false, unrefuted
def beyond_sqlite():
    Audit.objects.bulk_create([Audit() for _ in range(600)])


@bound(3, count="queries")  # true
@bound(2, count="queries")  # false
def updated_in_bulk():
    orders = list(Order.objects.all()[:3])
    Order.objects.bulk_update(orders, ["total"], batch_size=2)


@bound(1, count="queries")  # true
@bound(0, count="queries")  # false
def deleted_at_once():
    Line.objects.filter(shipped=False).delete()


@bound(4, count="queries")  # true
@bound(3, count="queries")  # false
def deleted_with_its_children():
    Order.objects.get(pk=1).delete()


@bound(4, count="queries")  # true
@bound(3, count="queries")  # false
def deleted_by_key():
    Order.objects.filter(pk=1).delete()


@bound(4, count="queries")  # false, unrefuted
def deleted_with_grandchildren():
    Customer.objects.get(pk=1).delete()


@bound(3, count="queries")  # false
def deleted_and_heard():
    Refund.objects.all().delete()


@bound(3, count="queries")  # true
@bound(2, count="queries")  # false
def linked():
    Order.objects.get(pk=1).tags.add(Tag.objects.get(pk=1))


@bound(4, count="queries")  # true
@bound(3, count="queries")  # false
def links_set():
    Order.objects.get(pk=1).tags.set([2])


@bound(4, count="queries")  # true
@bound(3, count="queries")  # false
def link_discards_the_prefetch():
    order = Order.objects.prefetch_related("tags").get(pk=1)
    order.tags.clear()
    return order.tags.count()


@bound(2, count="queries")  # true
@bound(1, count="queries")  # false
def child_created():
    return Order.objects.get(pk=1).lines.create(quantity=2).order.total


@bound(4, count="queries")  # true
@bound(3, count="queries")  # false
def child_discards_the_prefetch():
    order = Order.objects.prefetch_related("lines").get(pk=1)
    order.lines.create()
    return order.lines.count()


@bound(2, count="queries")  # true
@bound(1, count="queries")  # false, unrefuted
def after_a_failure():
    try:
        with transaction.atomic():
            Tag.objects.create(word="1")
    except IntegrityError:
        Tag.objects.count()


@bound(3, count="queries")  # true
@bound(2, count="queries")  # false
def copied_under_a_default_key():
    invoice = Invoice.objects.create(number=1)
    invoice.pk = None
    invoice.save()
