from django.contrib import admin
from django.urls import include, path
from drf_spectacular.views import SpectacularAPIView, SpectacularSwaggerSplitView
from rest_framework.routers import DefaultRouter

import bunkering.api
import fueleu.accounts.api
import fueleu.jobs.api
import reports.api
import ships.api
from fueleu.web.documents import download

handler400 = "fueleu.web.refusals.bad_request"
handler404 = "fueleu.web.refusals.not_found"
handler500 = "fueleu.web.refusals.server_error"

router = DefaultRouter()
router.include_format_suffixes = False
for module in (fueleu.accounts.api, fueleu.jobs.api, ships.api, bunkering.api, reports.api):
    router.registry.extend(module.router.registry)

api = [
    path("calculate/", reports.api.CalculateView.as_view(), name="calculate"),
    path("todo/", reports.api.TodoView.as_view(), name="todo"),
    path("uk-ets/<int:pk>/<int:year>/", reports.api.UkOperatorView.as_view(), name="uk-operator"),
    path(
        "ships/<int:pk>/monitoring-plan/",
        reports.api.MonitoringPlanViewSet.as_view({"get": "retrieve", "post": "copy"}),
        name="monitoring-plan",
    ),
    path("filings/", reports.api.FilingsView.as_view(), name="filings"),
    path("schema/", SpectacularAPIView.as_view(), name="schema"),
    path(
        "docs/",
        SpectacularSwaggerSplitView.as_view(url_name="api:schema", template_name="api_docs.html"),
        name="docs",
    ),
    *router.urls,
]

urlpatterns = [
    path("", include("reports.urls")),
    path("", include("bunkering.urls")),
    path("", include("ships.urls")),
    path("", include("fueleu.jobs.urls")),
    path("", include("fueleu.accounts.urls")),
    path("files/<path:name>", download, name="file"),
    path("api/v1/", include((api, "api"))),
    path("admin/", admin.site.urls),
]
