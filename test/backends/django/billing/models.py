from django.db import models


class Invoice(models.Model):
    customer = models.CharField(max_length=60)
    note = models.TextField(blank=True)
    revision = models.IntegerField(default=1)


class Line(models.Model):
    invoice = models.ForeignKey(Invoice, models.CASCADE, related_name="lines")
    title = models.CharField(max_length=60)
    count = models.IntegerField()
    price = models.DecimalField(max_digits=19, decimal_places=9, default=0)

    class Meta:
        ordering = ["id"]
