from django.shortcuts import get_object_or_404
from rest_framework.viewsets import ModelViewSet

from . import serializers
from .models import Label, Project, Ticket


class ProjectViewSet(ModelViewSet):
    queryset = Project.objects.all()
    serializer_class = serializers.ProjectSerializer
    lookup_field = "slug"


class LabelViewSet(ModelViewSet):
    queryset = Label.objects.all()
    serializer_class = serializers.LabelSerializer
    filterset_fields = {"id": ["in"]}


class TicketViewSet(ModelViewSet):
    """The tickets of one project. A slug is unique within its project alone."""

    queryset = Ticket.objects.all()
    lookup_field = "slug"
    filterset_fields = ["status"]
    search_fields = ["title"]

    def get_queryset(self):
        # The schema generator asks without a URL, so without a project.
        return super().get_queryset().filter(project__slug=self.kwargs.get("project"))

    def get_serializer_class(self):
        return serializers.TicketListSerializer if self.action == "list" else serializers.TicketSerializer

    def perform_create(self, serializer):
        serializer.save(project=get_object_or_404(Project, slug=self.kwargs["project"]))
