"""Inviting a verifier, and what an invited person sees."""

from typing import Any

from django.conf import settings
from django.contrib import messages
from django.contrib.auth.views import PasswordResetConfirmView
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse_lazy
from django.utils.cache import add_never_cache_headers

from fueleu.accounts import invitations
from fueleu.accounts.forms import InviteVerifierForm
from fueleu.accounts.models import Company, User, Verifier
from fueleu.web.mail import mail_is_delivered
from fueleu.web.pages import visible_or_404
from fueleu.web.scoping import Access


def invite_verifier(request: HttpRequest, pk: int) -> HttpResponse:
    user: Any = request.user
    company = visible_or_404(Company, request, pk=pk)
    company.require(user, Access.MANAGE)
    form = InviteVerifierForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        try:
            person = invitations.invite_verifier(company, **form.cleaned_data, by=user)
        except ValidationError as error:
            form.add_error(None, error)
        else:
            messages.success(request, f"{person.verifier} is now the verifier of {company}.")
            return pass_on_link(request, company, person) or redirect(company)
    context = {
        "company": company,
        "form": form,
        "unanswered": invitations.unanswered_invitation(company),
        "others_are_listed": Verifier.objects.filter(is_listed=True).exists(),
    }
    return render(request, "accounts/invite_verifier.html", context)


def pass_on_link(request: HttpRequest, company: Company, person: User) -> HttpResponse | None:
    """The page with the person's link, unless a mail carries it.

    The link opens the account, so call this only for one that the request itself has made.
    """
    if provider := person.required_provider:
        messages.info(request, f"{person} can now sign in with {provider.name}.")
        return None
    if mail_is_delivered():
        messages.info(request, f"A link to choose a password is being mailed to {person}.")
        return None
    link = settings.BASE_URL + person.invitation_path()
    context = {"company": company, "person": person, "link": link}
    response = render(request, "accounts/pass_on_link.html", context)
    add_never_cache_headers(response)
    return response


class AcceptInvitation(PasswordResetConfirmView):
    template_name = "accounts/accept_invitation.html"
    success_url = reverse_lazy("account_login")

    def get_user(self, uidb64: str) -> User | None:
        user = super().get_user(uidb64)
        is_open = isinstance(user, User) and user.is_invited and not user.required_provider
        return user if is_open else None

    def form_valid(self, form: Any) -> HttpResponse:
        messages.success(self.request, f"Your password is set. Sign in as {form.user}.")
        return super().form_valid(form)
