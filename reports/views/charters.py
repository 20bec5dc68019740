from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from fueleu.web.pages import visible_or_404
from fueleu.web.pdf import pdf_response
from fueleu.web.spreadsheets import workbook_response
from reports.planning import charter_statement
from reports.planning.forms import PeriodForm
from reports.planning.leg_costs import allowance_price_for
from reports.views.years import visible_year, year_context
from ships.models import Charter

MOST_LEGS_IN_PDF = 400
"""Laying out more takes longer than a request should. The workbook has them all."""


def charters(request: HttpRequest, pk: int, year: int) -> HttpResponse:
    found = visible_year(request, pk, year)
    context = year_context(request, found) | {"form": PeriodForm()}
    if charter_statement.has_figures(found) and not context["handed_over"]:
        price_eur = allowance_price_for(found, request.user)
        context |= {
            "division": charter_statement.totals_by_charter(found, price_eur),
            "charters": charter_statement.charters_in(found),
            "method": charter_statement.METHOD,
        }
    return render(request, "planning/charters.html", context)


def statement(request: HttpRequest, pk: int, year: int) -> HttpResponse:
    """Of ?charter=, or of the period from ?start= to ?end=; a workbook with ?export=xlsx."""
    found, form, charter = visible_year(request, pk, year), PeriodForm(request.GET), None
    if (chosen := request.GET.get("charter", "")).isdecimal():
        charter = visible_or_404(Charter, request, pk=chosen, ship=pk)
        if charter not in charter_statement.charters_in(found):
            raise Http404
    price_eur = allowance_price_for(found, request.user)
    try:
        if charter:
            division = charter_statement.of_charter(found, charter, price_eur)
        elif form.is_valid():
            division = charter_statement.of_period(
                found, (form.cleaned_data["start"], form.cleaned_data["end"]), price_eur
            )
        else:
            raise ValidationError("Give the period's start and end.")
    except ValidationError as error:
        messages.error(request, error.messages[0])
        return redirect("ship-year-charters", pk, year)
    name = f"charter-statement-{found.ship.imo}-{year}"
    if request.GET.get("export") == "xlsx":
        return workbook_response(charter_statement.sheets_of(division), name)
    context = {
        "statement": division.statement,
        "charter": charter,
        "most_legs": MOST_LEGS_IN_PDF,
        "is_issued": division.is_verified,
        "method": charter_statement.METHOD,
    }
    return pdf_response("pdf/charter.html", context, f"{name}.pdf")
