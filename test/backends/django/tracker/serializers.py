from rest_framework import serializers

from .models import Label, Project, Ticket


class ProjectSerializer(serializers.ModelSerializer):
    class Meta:
        model = Project
        fields = ["slug", "name"]


class LabelSerializer(serializers.ModelSerializer):
    class Meta:
        model = Label
        fields = ["id", "name"]


class TicketListSerializer(serializers.ModelSerializer):
    class Meta:
        model = Ticket
        fields = ["slug", "title", "status", "updated_at"]


class TicketSerializer(TicketListSerializer):
    class Meta(TicketListSerializer.Meta):
        fields = [*TicketListSerializer.Meta.fields, "description", "labels"]

    def validate_slug(self, slug):
        is_new = self.instance is None or self.instance.slug != slug
        if is_new and self.context["view"].get_queryset().filter(slug=slug).exists():
            raise serializers.ValidationError("This project already has a ticket with this slug.")
        return slug
