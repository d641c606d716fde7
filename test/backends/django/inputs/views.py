from rest_framework.viewsets import ModelViewSet

from . import serializers
from .models import Order, Sample, Talk


class SampleViewSet(ModelViewSet):
    queryset = Sample.objects.all()
    serializer_class = serializers.SampleSerializer


class OrderViewSet(ModelViewSet):
    queryset = Order.objects.all()
    serializer_class = serializers.OrderSerializer


class TalkViewSet(ModelViewSet):
    queryset = Talk.objects.all()
    serializer_class = serializers.TalkSerializer
