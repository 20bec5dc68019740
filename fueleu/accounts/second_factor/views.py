from collections.abc import Callable
from typing import Any

from allauth.account.utils import get_next_redirect_url
from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from fueleu.accounts.models import Company, User, Verifier
from fueleu.accounts.second_factor import requirement
from fueleu.accounts.second_factor.gate import held_back_by
from fueleu.accounts.views import user_of
from fueleu.web.actions import act
from fueleu.web.pages import visible_or_404
from fueleu.web.scoping import Access


def needed(request: HttpRequest) -> HttpResponse:
    """Says who requires a second factor, and leads to showing it or setting it up."""
    user, next_url = user_of(request), get_next_redirect_url(request)
    if not (name := held_back_by(request)):
        return redirect(next_url or "home")
    context = {
        "required_by": name,
        "factor": requirement.factor_of(user),
        "providers": [provider for provider in user.providers if provider.second_factor],
        "next": next_url,
    }
    return render(request, "accounts/second_factor/needed.html", context)


def of_company(request: HttpRequest, pk: int) -> HttpResponse:
    company = visible_or_404(Company, request, pk=pk)
    company.require(request.user, Access.MANAGE)
    members = User.objects.filter(memberships__company=company)
    return _page(request, company, members, requirement.set_for_company, "company")


def of_verifier(request: HttpRequest, pk: int) -> HttpResponse:
    user, verifier = user_of(request), visible_or_404(Verifier, request, pk=pk)
    if not (user.is_superuser or user.verifier_id == verifier.pk):
        raise PermissionDenied("Your role does not allow this.")
    return _page(request, verifier, verifier.staff.all(), requirement.set_for_verifier, "verifier")


def _page(
    request: HttpRequest, body: Any, people: QuerySet[User], change: Callable[..., None], kind: str
) -> HttpResponse:
    user = user_of(request)
    actions = {
        "require": (lambda: change(body, True, by=user), "A second factor is now required."),
        "lift": (lambda: change(body, False, by=user), "A second factor is now optional."),
    }
    if response := act(request, actions):
        return response
    factors = [(person, requirement.factor_of(person)) for person in people.filter(is_active=True)]
    context = {
        "body": body,
        "factors": sorted(factors, key=lambda row: row[1] is not None),
        "has_own_factor": requirement.factor_of(user) is not None,
    }
    return render(request, f"accounts/second_factor/{kind}.html", context)
