from typing import Any

from allauth.account.models import EmailAddress
from allauth.mfa.models import Authenticator
from django.contrib import admin
from django.contrib.auth import admin as auth_admin
from django.contrib.auth.forms import AdminUserCreationForm
from django.contrib.auth.models import Group

from fueleu.accounts.models import Company, Membership, TrailEntry, User, Verifier
from fueleu.accounts.trail import note_in_trail
from fueleu.web.admin import ReadOnlyAdmin, RecordAdmin

admin.site.unregister([Group, EmailAddress, Authenticator])
admin.site.register(
    Verifier,
    list_display=["name", "accreditation_number", "is_listed", "invited_by"],
    search_fields=["name"],
)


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
    actions = ["reset_second_factor"]

    @admin.action(description="Switch off two-factor sign-in", permissions=["change"])
    def reset_second_factor(self, request: Any, queryset: Any) -> None:
        for user in queryset:
            Authenticator.objects.filter(user=user).delete()
            note_in_trail(user, "second factor removed", request.user)
        self.message_user(request, "They can sign in with their passwords alone.")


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
