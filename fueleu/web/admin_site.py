from typing import Any

from django.contrib import admin
from django.http import HttpRequest

APP_ORDER = ("reports", "ships", "bunkering", "accounts", "jobs")


class VerifierSite(admin.AdminSite):
    site_header = "FuelEU verification"
    site_title = "FuelEU"
    index_title = "Verification"

    def get_app_list(self, request: HttpRequest, app_label: str | None = None) -> list[Any]:
        apps = super().get_app_list(request, app_label)
        rank = {label: index for index, label in enumerate(APP_ORDER)}
        return sorted(apps, key=lambda app: rank.get(app["app_label"], len(rank)))
