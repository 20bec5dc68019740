from datetime import datetime
from typing import Any

from django import forms
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.http import urlencode

from fueleu.accounts.views import user_of
from fueleu.rules.vocabulary import EstimateMethod
from fueleu.web.actions import act
from fueleu.web.scoping import Access
from reports.models import ShipYear
from reports.results.recomputation import recompute
from reports.views.years import visible_year, year_context
from reports.workflow.gaps import COMPUTED_METHODS, estimate_gaps, gaps_of, may_estimate
from ships.models.log import LONGEST_REASON


class StartsField(forms.Field):
    widget = forms.MultipleHiddenInput

    def to_python(self, value: Any) -> list[datetime]:
        return [forms.DateTimeField().clean(text) for text in value or ()]


class EstimateForm(forms.Form):
    start = StartsField(error_messages={"required": "Tick the gaps to estimate."})
    method = forms.TypedChoiceField(
        choices=[(method.value, method.label) for method in COMPUTED_METHODS],
        coerce=EstimateMethod,
        empty_value=None,
        required=False,
    )
    reason = forms.CharField(
        max_length=LONGEST_REASON,
        error_messages={
            "required": "Say why the data is missing. The verifier is told the reason."
        },
    )


def gaps_page(request: HttpRequest, pk: int, year: int) -> HttpResponse:
    ship_year = visible_year(request, pk, year)
    if response := act(request, {"estimate": (lambda: _estimate(request, ship_year), "")}):
        return response
    may_mend = may_estimate(ship_year, user_of(request))
    gaps = gaps_of(ship_year, with_proposals=may_mend)
    context = {
        "may_mend": may_mend,
        "gaps": [gap for gap in gaps if not gap.is_outside_scope],
        "gaps_outside_scope": [gap for gap in gaps if gap.is_outside_scope],
        "estimable_count": sum(1 for gap in gaps if gap.best),
        "back": urlencode({"next": request.path}),
        "methods": COMPUTED_METHODS,
        "longest_reason": LONGEST_REASON,
    }
    return render(request, "reports/gaps.html", year_context(request, ship_year) | context)


def _estimate(request: HttpRequest, ship_year: ShipYear) -> None:
    ship_year.ship.require(request.user, Access.EDIT)
    if not (form := EstimateForm(request.POST)).is_valid():
        raise ValidationError([str(text) for texts in form.errors.values() for text in texts])
    data = form.cleaned_data
    estimate_gaps(ship_year, data["start"], data["method"], data["reason"], by=user_of(request))
    recompute(ship_year.ship_id)  # The page that follows lists the new estimates.
    count = len(set(data["start"]))
    messages.success(request, "Estimated the gap." if count == 1 else f"Estimated {count} gaps.")
