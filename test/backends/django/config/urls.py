from django.urls import include, path
from drf_spectacular.views import SpectacularAPIView
from rest_framework.routers import SimpleRouter

from inputs import views as inputs
from tracker import views

router = SimpleRouter()
router.register("projects", views.ProjectViewSet)
router.register("labels", views.LabelViewSet)
router.register(r"projects/(?P<project>[^/.]+)/tickets", views.TicketViewSet)
router.register("samples", inputs.SampleViewSet)
router.register("orders", inputs.OrderViewSet)
router.register("talks", inputs.TalkViewSet)

urlpatterns = [
    path("api/", include(router.urls)),
    path("desk/", include("desk.urls")),
    path("billing/", include("billing.urls")),
    path("api/schema/", SpectacularAPIView.as_view()),
]
