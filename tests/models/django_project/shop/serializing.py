from rest_framework import serializers

from decalf import bound
from shop.models import Card, Customer, Line, Order, Tag


class LineOut(serializers.ModelSerializer):
    class Meta:
        model = Line
        fields = "__all__"


class OrderKeys(serializers.ModelSerializer):
    class Meta:
        model = Order
        exclude = ["total"]


class OrderOut(serializers.ModelSerializer):
    buyer = serializers.CharField(source="customer")
    lines = LineOut(many=True, read_only=True)

    class Meta:
        model = Order
        fields = ["id", "buyer", "lines"]


class Sized(serializers.Serializer):
    size = serializers.IntegerField(source="lines.count")


class Counted(serializers.Serializer):
    size = serializers.SerializerMethodField()

    def get_size(self, order):
        return order.lines.filter(shipped=False).count()


class Extended(LineOut):
    def to_representation(self, line):
        return {**super().to_representation(line), "total": line.order.total}


class Deep(serializers.ModelSerializer):
    class Meta:
        model = Line
        fields = ["order"]
        depth = 1


class CustomerKeys(serializers.ModelSerializer):
    class Meta:
        model = Customer
        fields = ["city", "card"]


class CardIn(serializers.ModelSerializer):
    class Meta:
        model = Card
        fields = ["id", "customer", "points"]


class TagsIn(serializers.Serializer):
    tags = serializers.PrimaryKeyRelatedField(queryset=Tag.objects.all(), many=True)


@bound(1, count="queries")  # true
@bound(0, count="queries")  # false
def keys_from_their_columns():
    return LineOut(Line.objects.all(), many=True).data


@bound(3, count="queries")  # false
def keys_of_many():
    return OrderKeys(Order.objects.all(), many=True).data


@bound(2, count="queries")  # true
@bound(1, count="queries")  # false
def keys_of_many_prefetched():
    return OrderKeys(Order.objects.prefetch_related("tags"), many=True).data


@bound(3, count="queries")  # false
def key_of_a_reverse_one_to_one():
    return CustomerKeys(Customer.objects.all(), many=True).data


@bound(3, count="queries")  # false
def row_shown_as_text():
    return OrderOut(Order.objects.with_buyer().prefetch_related("lines"), many=True).data


@bound(2, count="queries")  # true
@bound(1, count="queries")  # false
def nested_and_joined():
    orders = Order.objects.select_related("customer__city").prefetch_related("lines")
    return OrderOut(orders, many=True).data


@bound(2, count="queries")  # true
@bound(1, count="queries")  # false
def method_as_a_source():
    sized = Sized(Order.objects.get(pk=1))
    return sized.data, sized.data


@bound(3, count="queries")  # false
def method_field():
    return Counted(Order.objects.prefetch_related("lines"), many=True).data


@bound(3, count="queries")  # false
def own_representation():
    return Extended(Line.objects.all(), many=True).data


@bound(3, count="queries")  # false, unrefuted
def by_depth():
    return Deep(Line.objects.all(), many=True).data


@bound(2, count="queries")  # true
@bound(1, count="queries")  # false, unrefuted
def related_and_unique():
    return CardIn(data={"customer": 1, "points": 0}).is_valid()


@bound(2, count="queries")  # false
def each_key_is_looked_up(ids: list[int]):
    return TagsIn(data={"tags": ids}).is_valid()
