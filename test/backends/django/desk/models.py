from django.db import models


class Row(models.Model):
    class Meta:
        abstract = True
        ordering = ["id"]


class User(Row):
    name = models.CharField(max_length=60)


class Label(Row):
    name = models.CharField(max_length=30)


class Ticket(Row):
    title = models.CharField(max_length=60)
    assignee = models.ForeignKey(User, models.SET_NULL, null=True)
    labels = models.ManyToManyField(Label, blank=True)


class Comment(Row):
    ticket = models.ForeignKey(Ticket, models.CASCADE)
    author = models.ForeignKey(User, models.CASCADE)
    text = models.TextField()
