"""Invoices with lines, whose If-Match is checked by Django's `condition`. They are left out of the OpenAPI document.

/billing/plain/ is the API as it should be. /billing/weak/ compresses its replies, for which Django's GZipMiddleware
makes each ETag weak. /billing/hidden/ does not expose the ETag to other origins.
"""

from django.db import transaction
from django.middleware.gzip import GZipMiddleware
from django.urls import path
from django.utils.decorators import decorator_from_middleware
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.http import condition
from rest_framework import serializers, viewsets

from .models import Invoice, Line


class LineSerializer(serializers.ModelSerializer):
    id = serializers.IntegerField(required=False)

    class Meta:
        model = Line
        fields = ["id", "title", "count", "price"]


class InvoiceSerializer(serializers.ModelSerializer):
    lines = LineSerializer(many=True)

    class Meta:
        model = Invoice
        fields = ["id", "customer", "note", "revision", "lines"]
        read_only_fields = ["revision"]

    def create(self, data):
        lines = data.pop("lines")
        return self.save_lines(super().create(data), lines)

    @transaction.atomic
    def update(self, invoice, data):
        lines = data.pop("lines", None)
        invoice = super().update(invoice, {**data, "revision": invoice.revision + 1})
        return invoice if lines is None else self.save_lines(invoice, lines)

    def save_lines(self, invoice, lines):
        """The list stands for all lines. One that it lacks is deleted, and one with an unknown id is new."""
        kept = []
        for line in lines:
            known = invoice.lines.filter(id=line.pop("id", None)).first()
            saved = Line(id=known and known.id, invoice=invoice, **line)
            saved.save()
            kept.append(saved.id)
        invoice.lines.exclude(id__in=kept).delete()
        return invoice


class InvoiceViewSet(viewsets.ModelViewSet):
    queryset = Invoice.objects.order_by("id")
    serializer_class = InvoiceSerializer
    pagination_class = None
    schema = None


def etag_of(request, pk):
    revision = Invoice.objects.filter(pk=pk).values_list("revision", flat=True).first()
    return revision and f"invoice-{pk}-{revision}"


def exposing_etag(view):
    @csrf_exempt
    def exposed(request, pk):
        response = view(request, pk=pk)
        response["Access-Control-Expose-Headers"] = "ETag"
        return response

    return exposed


row = InvoiceViewSet.as_view({"get": "retrieve", "patch": "partial_update", "put": "update", "delete": "destroy"})
checked = condition(etag_func=etag_of)(row)
ROWS = {
    "plain": exposing_etag(checked),
    "weak": exposing_etag(decorator_from_middleware(GZipMiddleware)(checked)),
    "hidden": checked,
}

urlpatterns = [
    route
    for name, view in ROWS.items()
    for route in [
        path(f"{name}/invoices/", InvoiceViewSet.as_view({"get": "list", "post": "create"})),
        path(f"{name}/invoices/<int:pk>/", view),
    ]
]
