from collections.abc import Sequence
from datetime import timedelta
from typing import Any

from django import forms
from django.contrib.auth.password_validation import validate_password
from django.utils import timezone

from fueleu.accounts.models import ApiToken, Company, Membership, User
from fueleu.accounts.services import add_member
from fueleu.web.forms import PlainForm, RecordForm, SectionedForm
from fueleu.web.records import Part, Record


class CompanyForm(RecordForm):
    class Meta:
        model = Company
        fields = [
            "name",
            "address",
            "verifier",
            "rules",
            "allocation",
            "allowance_price_eur",
            "uk_allowance_price_eur",
        ]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        # The cost asks for it first, once a ship has been to the UK.
        if self.instance.uk_allowance_price_eur is None:
            del self.fields["uk_allowance_price_eur"]


class MemberForm(RecordForm):
    email = forms.EmailField(label="E-mail address", max_length=254)
    field_order = ["email", "role"]

    class Meta:
        model = Membership
        fields = ["role"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if self.instance.pk:
            self.initial["email"] = self.instance.user.email
            self.fields["email"].disabled = True

    def store(self, parts: Sequence[Part] | None) -> Record:
        return add_member(self.instance, self.cleaned_data["email"], by=self.user)


class InviteVerifierForm(PlainForm):
    name = forms.CharField(label="Organisation", max_length=200)
    accreditation_number = forms.CharField(
        max_length=100, help_text="As on its accreditation certificate."
    )
    email = forms.EmailField(
        label="E-mail address",
        max_length=254,
        help_text="Of the person who will review your ships.",
    )


class WeeklyMailForm(SectionedForm, forms.ModelForm):
    class Meta:
        model = User
        fields = ["wants_weekly_mail"]


class TokenForm(SectionedForm, forms.ModelForm):
    field_order = ["name", "company", "days", "may_write"]

    days = forms.TypedChoiceField(
        label="Expires",
        choices=[*((days, f"After {days} days") for days in (7, 30, 90, 365)), ("", "Never")],
        coerce=int,
        initial=90,
        required=False,
    )

    class Meta:
        model = ApiToken
        fields = ["name", "company", "may_write"]

    def clean(self) -> dict[str, Any] | None:
        if days := self.cleaned_data.get("days"):
            self.instance.expires_at = timezone.now() + timedelta(days=days)
        return super().clean()


class FirstAccountForm(PlainForm):
    column = "col-12"

    email = forms.EmailField(label="E-mail address", max_length=254)
    password = forms.CharField(
        strip=False,
        widget=forms.PasswordInput(attrs={"autocomplete": "new-password"}),
        validators=[validate_password],
        help_text="At least 10 characters.",
    )
    company = forms.CharField(
        max_length=200, required=False, help_text="The company that operates the ships."
    )

    def clean_email(self) -> str:
        email: str = self.cleaned_data["email"]
        if User.objects.filter(email__iexact=email).exists():
            raise forms.ValidationError("There is an account with this address already.")
        return email
