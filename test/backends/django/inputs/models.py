from django.db import models

VARIANTS = ["required", "optional", "nullable"]
CHOICES = [("a", "A"), ("b", "B"), ("c", "C")]

# A column for each kind of input. `several` and `files` hold lists.
COLUMNS = {
    "text": lambda **options: models.CharField(max_length=20, **options),
    "number": models.FloatField,
    "checkbox": models.BooleanField,
    "radio": lambda **options: models.CharField(max_length=1, choices=CHOICES, **options),
    "select": models.IntegerField,
    "several": models.JSONField,
    "date": models.DateField,
    "datetime": models.DateTimeField,
    "time": models.TimeField,
    "textarea": models.TextField,
    "file": models.FileField,
    "files": models.JSONField,
}


class Sample(models.Model):
    """Has each kind of input once for each variant, as `required_text`, `optional_text` and so on."""

    class Meta:
        ordering = ["id"]


for variant in VARIANTS:
    for kind, column in COLUMNS.items():
        is_lenient = variant != "required"
        Sample.add_to_class(f"{variant}_{kind}", column(null=is_lenient, blank=is_lenient))


class Order(models.Model):
    address = models.JSONField()
    lines = models.JSONField()
    receipt = models.FileField(blank=True)


class Talk(models.Model):
    title = models.CharField(max_length=60, unique=True)
    level = models.CharField(max_length=10, choices=[("beginner", "Beginner"), ("expert", "Expert")])
    seats = models.PositiveIntegerField(null=True)
    day = models.DateField()

    class Meta:
        ordering = ["id"]
