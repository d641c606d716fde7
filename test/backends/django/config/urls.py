from django.urls import include, path
from drf_spectacular.views import SpectacularAPIView
from rest_framework.routers import SimpleRouter

from tracker import views

router = SimpleRouter()
router.register("projects", views.ProjectViewSet)
router.register("labels", views.LabelViewSet)
router.register(r"projects/(?P<project>[^/.]+)/tickets", views.TicketViewSet)

urlpatterns = [
    path("api/", include(router.urls)),
    path("api/schema/", SpectacularAPIView.as_view()),
]
