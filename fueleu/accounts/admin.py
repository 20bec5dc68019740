from typing import Any

from allauth.account.models import EmailAddress
from allauth.mfa.models import Authenticator
from allauth.socialaccount.models import SocialAccount, SocialApp, SocialToken
from django.conf import settings
from django.contrib import admin
from django.contrib.auth import admin as auth_admin
from django.contrib.auth.forms import AdminUserCreationForm
from django.contrib.auth.models import Group
from django.urls import reverse
from django.utils.html import format_html

from fueleu.accounts.models import Company, Membership, TrailEntry, User, Verifier
from fueleu.accounts.second_factor import requirement
from fueleu.accounts.sso import admission
from fueleu.web.admin import ReadOnlyAdmin, RecordAdmin

admin.site.unregister([Group, EmailAddress, Authenticator, SocialAccount, SocialApp, SocialToken])


@admin.register(Verifier)
class VerifierAdmin(admin.ModelAdmin):
    list_display = ["name", "accreditation_number", "is_listed", "invited_by", "second_factor"]
    search_fields = ["name"]

    def second_factor(self, verifier: Verifier) -> str:
        url = reverse("verifier-second-factor", args=[verifier.pk])
        state = "Required" if verifier.requires_second_factor else "Optional"
        return format_html('<a href="{}">{}</a>', url, state)


class NewUserForm(AdminUserCreationForm):
    class Meta:
        model = User
        fields = ["email"]


@admin.register(User)
class UserAdmin(auth_admin.UserAdmin):
    add_form = NewUserForm
    add_fieldsets: Any = [
        (None, {"fields": ["email", "name", "verifier"]}),
        ("Password", {"fields": ["usable_password", "password1", "password2"]}),
    ]
    fieldsets = [
        (None, {"fields": ["email", "name", "password"]}),
        ("Access", {"fields": ["is_active", "verifier", "is_superuser"]}),
    ]
    list_display = ["email", "name", "verifier", "is_superuser", "is_active"]
    list_filter = ["verifier", "is_superuser", "is_active"]
    search_fields = ["email", "name"]
    ordering = ["email"]
    filter_horizontal = []
    actions = ["reset_second_factor", "unlink_providers"]

    def get_actions(self, request: Any, *args: Any, **kwargs: Any) -> dict[str, Any]:
        actions = super().get_actions(request, *args, **kwargs)
        if not settings.OIDC_PROVIDERS:
            actions.pop("unlink_providers", None)
        return actions

    @admin.action(description="Reset the second factor", permissions=["change"])
    def reset_second_factor(self, request: Any, queryset: Any) -> None:
        for user in queryset:
            requirement.reset(user, by=request.user)
        self.message_user(request, "They now have no authenticator app, and can set up a new one.")

    @admin.action(description="Unlink from single sign-on", permissions=["change"])
    def unlink_providers(self, request: Any, queryset: Any) -> None:
        for user in queryset:
            admission.unlink(user, by=request.user)
        self.message_user(request, "Their next single sign-on is matched by e-mail address.")


@admin.register(Company)
class CompanyAdmin(RecordAdmin):
    list_display = ["name", "verifier", "rules"]
    search_fields = ["name"]


@admin.register(Membership)
class MemberAdmin(RecordAdmin):
    list_display = ["user", "company", "role"]
    list_select_related = ["user", "company"]
    autocomplete_fields = ["company", "user"]


@admin.register(TrailEntry)
class TrailAdmin(ReadOnlyAdmin):
    list_display = ["at", "by", "action", "kind", "label"]
    list_filter = ["action"]
    search_fields = ["label", "by"]
