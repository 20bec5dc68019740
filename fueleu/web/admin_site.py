from typing import Any

from django.contrib import admin
from django.contrib.auth.decorators import login_not_required
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.decorators import method_decorator

APP_ORDER = ("reports", "ships", "bunkering", "accounts", "jobs")


class VerifierSite(admin.AdminSite):
    site_header = "FuelEU verification"
    site_title = "FuelEU"
    index_title = "Verification"

    @method_decorator(login_not_required)
    def login(self, request: HttpRequest, extra_context: Any = None) -> HttpResponse:
        """Never Django's own form, which would skip the second factor and single sign-on."""
        if not request.user.is_authenticated:
            next_url = request.GET.get("next", reverse("admin:index"))
            return redirect(reverse("account_login", query={"next": next_url}))
        if not self.has_permission(request):
            raise PermissionDenied
        return redirect("admin:index")

    def get_app_list(self, request: HttpRequest, app_label: str | None = None) -> list[Any]:
        apps = super().get_app_list(request, app_label)
        rank = {label: index for index, label in enumerate(APP_ORDER)}
        return sorted(apps, key=lambda app: rank.get(app["app_label"], len(rank)))
