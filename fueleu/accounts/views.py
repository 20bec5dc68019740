from typing import Any

import django_tables2 as tables
from django.contrib import messages
from django.contrib.auth import login
from django.contrib.auth.decorators import login_not_required
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from fueleu.accounts import services
from fueleu.accounts.forms import (
    CompanyForm,
    FirstAccountForm,
    MemberForm,
    TokenForm,
    WeeklyMailForm,
)
from fueleu.accounts.invitation_views import pass_on_link
from fueleu.accounts.models import ApiToken, Company, Membership, User
from fueleu.accounts.tokens import issue
from fueleu.web.forms import RecordForm
from fueleu.web.mail import mail_is_delivered
from fueleu.web.pages import RecordPages, visible_or_404
from fueleu.web.records import Record


def user_of(request: HttpRequest) -> User:
    """`request.user`, typed. LoginRequiredMiddleware has already turned anonymous users away."""
    assert isinstance(request.user, User)
    return request.user


def chosen_company(request: HttpRequest) -> Company | None:
    """The company that ?company= names."""
    chosen = request.GET.get("company", "")
    return visible_or_404(Company, request, pk=chosen) if chosen.isdecimal() else None


class CompanyTable(tables.Table):
    name = tables.Column(linkify=True)
    verifier = tables.Column()
    rules = tables.Column()


class CompanyPages(RecordPages):
    model = Company
    slug = "companies"
    table = CompanyTable
    form = CompanyForm
    detail_template = "accounts/company.html"
    introduction = "A company is whoever holds a ship's duties under the ISM Code."

    def queryset(self) -> Any:
        return super().queryset().select_related("verifier")

    def may_add(self, blank: Record) -> bool:
        return user_of(self.request).may_start_company


class MemberTable(tables.Table):
    user = tables.Column(linkify=lambda record: record.get_absolute_url(), verbose_name="Member")
    role = tables.Column()


class MemberPages(RecordPages):
    model = Membership
    slug = "members"
    table = MemberTable
    form = MemberForm
    parent_slug = "companies"
    frame = "accounts/frame.html"
    introduction = "Someone without an account chooses their own password from a link."

    def queryset(self) -> Any:
        return super().queryset().select_related("user")

    def fill_in(self, record: Any, form_class: type[RecordForm], title: str) -> HttpResponse:
        response = super().fill_in(record, form_class, title)
        if record.pk and record.made_account:
            return pass_on_link(self.request, record.company, record.user) or response
        return response


@login_not_required
def first_account(request: HttpRequest, token: str) -> HttpResponse:
    if not services.opens_first_account(token):
        raise Http404
    form = FirstAccountForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        data = form.cleaned_data
        user = services.create_first_account(data["email"], data["password"], data["company"])
        login(request, user)
        return redirect("home")
    return render(request, "accounts/first_account.html", {"form": form})


def weekly_mail(request: HttpRequest) -> HttpResponse:
    data = request.POST if request.method == "POST" else None
    form = WeeklyMailForm(data, instance=user_of(request))
    if form.is_valid():
        form.instance.save(update_fields=["wants_weekly_mail"])
        state = "on" if form.instance.wants_weekly_mail else "off"
        messages.success(request, f"Your weekly mail is {state}.")
        return redirect("weekly-mail")
    context = {"form": form, "mail_is_delivered": mail_is_delivered()}
    return render(request, "accounts/weekly_mail.html", context)


@never_cache
def tokens(request: HttpRequest) -> HttpResponse:
    user, secret = user_of(request), None
    data = request.POST if request.method == "POST" else None
    form = TokenForm(data, instance=ApiToken(user=user), user=user)
    if form.is_valid():
        secret = issue(form.instance)
        form = TokenForm(user=user)  # An empty one, for the next token.
    context = {"form": form, "secret": secret, "tokens": user.tokens.select_related("company")}
    return render(request, "accounts/tokens.html", context)


@require_POST
def revoke_token(request: HttpRequest, pk: int) -> HttpResponse:
    token = get_object_or_404(user_of(request).tokens, pk=pk)
    token.delete()
    messages.success(request, f"Revoked {token}.")
    return redirect("tokens")
