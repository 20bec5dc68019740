"""One page that gives a purpose to many stops that have none."""

from collections.abc import Collection
from typing import Any

from django import forms
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import OuterRef, QuerySet, Subquery
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.template.defaultfilters import pluralize
from django.views.decorators.http import require_http_methods

from fueleu.accounts.models import User
from fueleu.rules.vocabulary import Purpose
from fueleu.rules.voyages.yard_voyages import YARD_VOYAGES
from fueleu.web.pages import visible_or_404
from fueleu.web.writing import EditedMeanwhile, announce, write_record
from ships.models import Port, Ship, Stop
from ships.models.log import STOP_START

MOST_LISTED = 1000


def without_purpose(ship: Ship) -> QuerySet[Stop]:
    name = Port.objects.filter(locode=OuterRef("port")).values("name")
    stops = ship.stops.filter(purposes=[]).annotate(starts=STOP_START, port_name=Subquery(name))
    return stops.order_by("starts")


@transaction.atomic
def give_purpose(ship: Ship, stop_ids: Collection[int], purpose: Purpose, *, by: User) -> None:
    """All of them or none. A purpose that someone has given meanwhile is never overwritten."""
    stops = list(without_purpose(ship).filter(pk__in=stop_ids))
    if len(stops) != len(set(stop_ids)):
        raise EditedMeanwhile
    for stop in stops:
        stop.purposes = [purpose.value]
        # No check of a stop's times or port depends on its purposes.
        write_record(stop, by=by, checked=True)
    announce(ship)


class StopIdsField(forms.TypedMultipleChoiceField):
    default_error_messages = {
        "invalid_choice": "Someone has changed one of these stops since you opened the page.",
    }


class PurposeForm(forms.Form):
    purpose = forms.TypedChoiceField(
        choices=[(one.value, one.label) for one in Purpose if one not in YARD_VOYAGES],
        coerce=Purpose,
        widget=forms.Select({"class": "form-select"}),
    )
    ticked = StopIdsField(coerce=int, required=False)
    listed = StopIdsField(coerce=int, required=False)
    """The stops that the page showed, so that "all" never takes in one that came later."""

    def __init__(self, data: Any, stop_ids: Collection[int]) -> None:
        super().__init__(data)
        for name in ("ticked", "listed"):
            field: Any = self.fields[name]
            field.choices = [(pk, pk) for pk in stop_ids]

    def clean(self) -> None:
        if not self.errors and not self.chosen:
            raise ValidationError("Tick at least one stop.")

    @property
    def chosen(self) -> list[int]:
        return self.cleaned_data["listed" if "all" in self.data else "ticked"]


@require_http_methods(["GET", "HEAD", "POST"])
def stop_purposes(request: HttpRequest, pk: int) -> HttpResponse:
    user: Any = request.user
    ship = visible_or_404(Ship, request, pk=pk)
    Stop(ship=ship).check_write(user)
    unstated = list(without_purpose(ship))
    years = sorted({str(stop.start.year) for stop in unstated})
    year = request.GET.get("year", "")
    stops = [stop for stop in unstated if year not in years or str(stop.start.year) == year]
    data = request.POST if request.method == "POST" else None
    form = PurposeForm(data, [stop.pk for stop in unstated])
    if form.is_valid():
        purpose, count = form.cleaned_data["purpose"], len(set(form.chosen))
        try:
            give_purpose(ship, form.chosen, purpose, by=user)
        except ValidationError as error:
            form.add_error(None, error)
        else:
            messages.success(request, f'Gave {count} stop{pluralize(count)} "{purpose.label}".')
            return redirect(request.get_full_path())
    context = {
        "ship": ship,
        "section": "stop",
        "form": form,
        "ticked": request.POST.getlist("ticked"),
        "stops": stops[:MOST_LISTED],
        "unlisted": len(stops[MOST_LISTED:]),
        "years": years,
        "chosen_year": year if year in years else "",
    }
    return render(request, "ships/stop_purposes.html", context)
