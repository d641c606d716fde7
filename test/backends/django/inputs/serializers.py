from django.core.files.storage import default_storage
from rest_framework import serializers

from .models import CHOICES, VARIANTS, Order, Sample, Talk


class FileListField(serializers.ListField):
    """Takes files, and keeps their names."""

    child = serializers.FileField()

    def to_internal_value(self, data):
        return [default_storage.save(file.name, file) for file in super().to_internal_value(data)]

    def to_representation(self, names):
        return names


class SampleSerializer(serializers.ModelSerializer):
    class Meta:
        model = Sample
        fields = "__all__"

    def get_fields(self):
        fields = super().get_fields()
        for variant in VARIANTS:
            options = {"required": variant == "required", "allow_null": variant == "nullable"}
            fields[f"{variant}_several"] = serializers.ListField(child=serializers.ChoiceField(CHOICES), **options)
            fields[f"{variant}_files"] = FileListField(**options)
        for name, field in fields.items():
            if name.startswith("optional_"):
                field.allow_null = False
            # A PUT without a file keeps the stored one.
            if "_file" in name and self.instance:
                field.required = False
        return fields

    def update(self, sample, fields):
        """A PUT stands for the whole row, but for its files."""
        names = [] if self.partial else [name for name in self.fields if name != "id" and "_file" not in name]
        return super().update(sample, {**dict.fromkeys(names), **fields})

    def to_representation(self, sample):
        """An optional field that has no value is left out."""
        fields = super().to_representation(sample).items()
        return {name: value for name, value in fields if value is not None or not name.startswith("optional_")}


class AddressSerializer(serializers.Serializer):
    zip_code = serializers.RegexField(r"^\d{4}$")


class LineSerializer(serializers.Serializer):
    title = serializers.CharField()
    count = serializers.IntegerField(max_value=9)


class OrderSerializer(serializers.ModelSerializer):
    address = AddressSerializer()
    lines = LineSerializer(many=True)

    class Meta:
        model = Order
        fields = "__all__"

    def create(self, fields):
        return Order.objects.create(**fields)


class TalkSerializer(serializers.ModelSerializer):
    class Meta:
        model = Talk
        fields = "__all__"
