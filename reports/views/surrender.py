from django import forms
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render

from fueleu.accounts.models import Company
from fueleu.accounts.views import user_of
from fueleu.rules.ets.assessment import ets_rules
from fueleu.rules.parameters import LAST_YEAR
from fueleu.web.actions import act, chosen, posted, valid
from fueleu.web.forms import SectionedForm
from fueleu.web.pages import visible_or_404
from fueleu.web.scoping import Access
from reports.models import Surrender
from reports.todo.fleet import Fleet
from reports.workflow import surrender
from reports.workflow.deadlines import surrender_due


class SurrenderForm(SectionedForm, forms.ModelForm):
    class Meta:
        model = Surrender
        fields = ["allowances_t", "surrendered_on"]


def surrender_page(request: HttpRequest, pk: int, year: int) -> HttpResponse:
    user, company = user_of(request), visible_or_404(Company, request, pk=pk)
    if not ets_rules().first_year <= year <= LAST_YEAR:
        raise Http404
    if request.method == "POST":
        company.require(user, Access.EDIT)
    fleet = Fleet([company])
    bills = surrender.bills([company], leaving_out=fleet.stub_ids)
    bill = next((one for one in bills if one.year == year), surrender.Bill(company, year))
    form = SurrenderForm(
        *posted(request, "record"),
        instance=Surrender(company=company, year=year),
        initial={"allowances_t": bill.outstanding_t or None},
    )
    recorded = company.surrenders.filter(year=year)
    actions = {
        "record": (lambda: surrender.record_surrender(valid(form).instance, by=user), "Recorded."),
        "remove": (
            lambda: surrender.remove_surrender(chosen(request, recorded), by=user),
            "Removed.",
        ),
    }
    context = {
        "company": company,
        "bill": bill,
        "due": surrender_due(year),
        "has_ended": year < fleet.this_year,
        "form": form,
        "may_edit": company.allows(user, Access.EDIT),
    }
    return act(request, actions) or render(request, "reports/surrender.html", context)
