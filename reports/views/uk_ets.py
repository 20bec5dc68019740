"""The operator's page for a UK ETS year."""

from typing import Any

from django import forms
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render

from bunkering.models import Component
from fueleu.accounts.models import Company
from fueleu.accounts.views import user_of
from fueleu.rules.fuels.batches import is_fossil
from fueleu.rules.rulesets import rule_set
from fueleu.rules.uk_ets.claims import ELIGIBILITY
from fueleu.web.actions import act, chosen, posted, valid
from fueleu.web.forms import SectionedForm
from fueleu.web.pages import visible_or_404
from fueleu.web.scoping import Access
from reports.filings.subjects import CompanySubject
from reports.models import UkFuelClaim, UkStepTaken
from reports.uk_ets import claims, steps
from reports.uk_ets.operator_year import OperatorYear


class BatchField(forms.ModelChoiceField):
    def label_from_instance(self, batch: Any) -> str:
        return f"{batch.note.ship}, note {batch.note} of {batch.note.delivered_at.date()}: {batch}"


class ClaimForm(SectionedForm, forms.ModelForm):
    batch = BatchField(Component.objects.none(), help_text="A fuel on one of your delivery notes.")
    field_order = ["batch"]

    class Meta:
        model = UkFuelClaim
        fields = ["tonnes", "purchased_on", "is_declared"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        rules, year = rule_set(), self.instance.year
        self.batches = Component.objects.filter(
            note__ship__company=self.instance.company,
            note__delivered_at__year__range=(year - 1, year + 1),
            fuel__in=[fuel for fuel in rules.factors.fuels if not is_fossil(fuel, rules)],
        )
        field: Any = self.fields["batch"]
        field.queryset = self.batches.select_related("note__ship")

    def claim(self) -> UkFuelClaim:
        batch = self.cleaned_data["batch"]
        self.instance.note, self.instance.fuel = batch.note, batch.fuel
        return self.instance


class StepForm(SectionedForm, forms.ModelForm):
    class Meta:
        model = UkStepTaken
        fields = ["step", "taken_on"]


def current_operator_year(company: Company, year: int) -> OperatorYear:
    if year not in steps.scheme_years():
        raise Http404
    CompanySubject.current(company, year)
    return OperatorYear.of(company, year)


def operator_page(request: HttpRequest, pk: int, year: int) -> HttpResponse:
    user, company = user_of(request), visible_or_404(Company, request, pk=pk)
    if request.method == "POST":
        company.require(user, Access.EDIT)
    operator, own = current_operator_year(company, year), {"company": company, "year": year}
    claim_form = ClaimForm(*posted(request, "claim"), instance=UkFuelClaim(**own))
    step_form = StepForm(*posted(request, "record"), instance=UkStepTaken(**own))
    made, taken = company.uk_fuel_claims.filter(year=year), company.uk_steps.all()
    actions = {
        "claim": (lambda: claims.make_claim(valid(claim_form).claim(), by=user), "Claim added."),
        "withdraw": (lambda: claims.withdraw_claim(chosen(request, made), by=user), "Withdrawn."),
        "record": (lambda: steps.record_step(valid(step_form).instance, by=user), "Recorded."),
        "remove": (lambda: steps.remove_step(chosen(request, taken), by=user), "Removed."),
    }
    context = {
        "company": company,
        "operator": operator,
        "is_partial": any(ship.shortfall for ship in operator.ships),
        "deadlines": [(due, operator.taken(due.step)) for due in operator.deadlines()],
        "eligibility": ELIGIBILITY,
        "claim_form": claim_form,
        "step_form": step_form,
        "may_edit": company.allows(user, Access.EDIT),
    }
    return act(request, actions) or render(request, "reports/uk_operator.html", context)
