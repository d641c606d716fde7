"""A help desk whose rows name each other by id. It is left out of the OpenAPI document."""

from rest_framework import routers, serializers, viewsets

from .models import Comment, Label, Ticket, User


def view_set(row_model, filters):
    class Serializer(serializers.ModelSerializer):
        class Meta:
            model = row_model
            fields = "__all__"

    class ViewSet(viewsets.ModelViewSet):
        queryset = row_model.objects.all()
        serializer_class = Serializer
        filterset_fields = {field: ["in"] for field in filters}
        schema = None

    return ViewSet


router = routers.SimpleRouter()
router.register("users", view_set(User, ["id"]))
router.register("labels", view_set(Label, ["id"]))
router.register("tickets", view_set(Ticket, ["id"]))
router.register("comments", view_set(Comment, ["id", "ticket"]))

urlpatterns = router.urls
