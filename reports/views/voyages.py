from datetime import UTC, datetime

from django.db.models import OuterRef, Subquery
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.http import urlencode

from fueleu.rules.voyages.itinerary import LegLine
from fueleu.web.pages import page_of
from fueleu.web.scoping import Access
from reports.presentation.voyages import KINDS, Totals, YearOfVoyages
from reports.views.years import visible_year, year_context
from ships.models import LogEntry, Port, Stop
from ships.models.log import STOP_END, STOP_START


class MomentConverter:
    """A time in an address, in ISO 8601's basic format."""

    regex = "[0-9]{8}T[0-9]{6}Z"
    FORMAT = "%Y%m%dT%H%M%SZ"

    def to_python(self, value: str) -> datetime:
        return datetime.strptime(value, self.FORMAT).replace(tzinfo=UTC)

    def to_url(self, value: datetime | str) -> str:
        return value if isinstance(value, str) else value.astimezone(UTC).strftime(self.FORMAT)


def voyages_page(request: HttpRequest, pk: int, year: int) -> HttpResponse:
    whole = YearOfVoyages(visible_year(request, pk, year), request.user)
    text, kind = request.GET.get("q", "")[:100], request.GET.get("kind", "")
    found = whole.search(text, kind)
    context = {
        "whole": whole,
        "page": page_of(request, found[::-1]),
        "found_totals": Totals.of(found) if len(found) < len(whole.voyages) else None,
        "text": text,
        "kind": kind,
        "kinds": KINDS,
        "may_add": whole.ship_year.ship.allows(request.user, Access.EDIT),
    }
    return render(request, "voyages/list.html", year_context(request, whole.ship_year) | context)


def leg_page(request: HttpRequest, pk: int, year: int, time: datetime) -> HttpResponse:
    """Any time within a leg leads to it, so a link outlives a corrected arrival."""
    whole = YearOfVoyages(visible_year(request, pk, year), request.user)
    ship_year = whole.ship_year
    if (index := whole.index_at(time, instant="instant" in request.GET)) is None:
        if time.year != year:
            raise Http404
        return redirect("year-voyages", pk, year)
    voyage, line = whole.voyages[index], whole.voyages[index].cost.line
    entries = LogEntry.objects.for_user(request.user).filter(
        ship=pk, start__lt=line.end, end__gt=line.start
    )
    context = {
        "voyage": voyage,
        "earlier": whole.voyages[index - 1] if index else None,
        "later": next(iter(whole.voyages[index + 1 :]), None),
        "stops": _stops_of(request, pk, line),
        "page": page_of(request, entries.order_by("start").prefetch_related("fuel_lines__note")),
        "may_correct": ship_year.ship.allows(request.user, Access.EDIT),
        "back": urlencode({"next": request.get_full_path()}),
    }
    return render(request, "voyages/leg.html", year_context(request, ship_year) | context)


def _stops_of(request: HttpRequest, ship_id: int, line: LegLine) -> list[Stop]:
    """With the ports at a voyage's ends, even where they lie in another year."""
    name = Port.objects.filter(locode=OuterRef("port")).values("name")
    stops = (
        Stop.objects.for_user(request.user)
        .filter(ship=ship_id)
        .annotate(starts=STOP_START, ends=STOP_END, port_name=Subquery(name))
        .order_by("starts")
    )
    if line.record:
        return list(stops.filter(pk=line.record.partition("/")[2]))
    origin = line.origin and stops.filter(port=line.origin.locode, ends__lte=line.start).last()
    destination = (
        line.destination
        and stops.filter(port=line.destination.locode, starts__gte=line.end).first()
    )
    start = origin.end if origin and line.crosses_new_year else line.start
    end = destination.start if destination and line.crosses_new_year else line.end
    return list(stops.filter(ends__gte=start, starts__lte=end))
