import uuid

from django.conf import settings
from django.db import models
from django.db.models.signals import post_delete, post_save
from django.dispatch import receiver
from django.utils.functional import cached_property


class Stamped(models.Model):
    changed = models.DateTimeField(auto_now=True)

    class Meta:
        abstract = True


class City(models.Model):
    name = models.CharField(max_length=20)

    def __str__(self):
        return self.name


class Customer(Stamped):
    name = models.CharField(max_length=20)
    email = models.EmailField(unique=True)
    city = models.ForeignKey(City, on_delete=models.PROTECT)
    user = models.ForeignKey(settings.AUTH_USER_MODEL, null=True, on_delete=models.SET_NULL)

    def __str__(self):
        return f"{self.name} of {self.city}"


class Card(models.Model):
    customer = models.OneToOneField("Customer", on_delete=models.CASCADE)
    points = models.IntegerField(default=0)


class Tag(models.Model):
    word = models.CharField(max_length=20, unique=True)

    class Meta:
        ordering = ["word"]


class Status(models.TextChoices):
    OPEN = "open", "Open"
    PAID = "paid"


class OrderQuerySet(models.QuerySet):
    def open(self):
        return self.filter(status=Status.OPEN)

    def with_buyer(self):
        return self.select_related("customer")


class JoinedManager(models.Manager):
    def get_queryset(self):
        return super().get_queryset().select_related("customer")

    def large(self):
        return super().filter(total__gt=0)


class Order(Stamped):
    customer = models.ForeignKey("shop.Customer", on_delete=models.CASCADE, related_name="orders")
    total = models.IntegerField(default=1)
    status = models.CharField(max_length=4, choices=Status.choices, default=Status.OPEN)
    tags = models.ManyToManyField(Tag)

    objects = OrderQuerySet.as_manager()
    joined = JoinedManager()

    @cached_property
    def length(self):
        return self.lines.count()


class Line(models.Model):
    order = models.ForeignKey(Order, on_delete=models.CASCADE, related_name="lines")
    depot = models.ForeignKey(City, null=True, on_delete=models.SET_NULL, related_name="+")
    quantity = models.IntegerField(default=1)
    shipped = models.BooleanField(default=False)


class TaggedManager(models.Manager):
    def get_queryset(self):
        return super().get_queryset().prefetch_related("tags")


class Poster(models.Model):
    city = models.ForeignKey(City, on_delete=models.DO_NOTHING)
    tags = models.ManyToManyField(Tag, related_name="posters")

    objects = TaggedManager()


def next_number():
    return Invoice.objects.count()


class Invoice(models.Model):
    id = models.UUIDField(primary_key=True, default=uuid.uuid4)
    number = models.IntegerField(default=next_number)


class Note(models.Model):
    text = models.CharField(max_length=20)

    def save(self, *args, **kwargs):
        if self._state.adding:
            self.text = str(Note.objects.count())
        super().save(*args, **kwargs)


class Refund(models.Model):
    amount = models.IntegerField(default=0)


class Audit(models.Model):
    what = models.CharField(max_length=20)


@receiver(post_save, sender=Refund)
def note_saved(sender, instance, created, **kwargs):
    if created:
        Audit.objects.create(what="made")


def note_deleted(sender, **kwargs):
    Audit.objects.create(what="gone")


post_delete.connect(note_deleted, sender=Refund)


class Watched(models.Model):
    city = models.ForeignKey(City, on_delete=models.DO_NOTHING)

    def __init__(self, *args, **kwargs):
        super().__init__(*args, **kwargs)
        self.first_city = self.city
