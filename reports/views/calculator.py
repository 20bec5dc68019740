"""A calculation without records. It builds the request that `fueleu calculate` reads."""

from typing import Any

import msgspec
from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils import timezone

from fueleu.rules.assessment import Assessment
from fueleu.rules.figures import GRAMS_PER_TONNE
from fueleu.rules.findings import RuleError
from fueleu.rules.fueleu_maritime.calculation_json import CalculationRequest
from fueleu.rules.rulesets import fuel_choices, rule_set, rule_set_choices
from fueleu.rules.vocabulary import Allocation, Consumer, IceClass
from fueleu.web.fields import DayInput, TypedNumberField
from fueleu.web.forms import PlainForm
from reports.presentation.year_view import YearView

ICE_FIGURES = ["distance_nm", "ice_distance_nm", "voyage_energy_mj", "ice_energy_mj"]


def amount(label: str, help_text: str = "") -> TypedNumberField:
    return TypedNumberField(label=label, required=False, min_value=0, help_text=help_text)


def given(values: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in values.items() if value not in (None, "")}


class YearForm(PlainForm):
    column = "col-6 col-lg-3"
    sections = {
        "": ["year", "rules", "allocation", "shore_power_kwh"],
        "Wind, and amounts from last year": [
            *("wind_ratio", "banked_t", "borrowed_last_year_t", "penalty_years_before")
        ],
        "Ice; voyages only, after their shares": ["ice_class", *ICE_FIGURES],
    }

    year = forms.IntegerField(initial=lambda: timezone.now().year)
    rules = forms.ChoiceField(label="Rule set", choices=rule_set_choices)
    allocation = forms.ChoiceField(
        choices=[("", "The rule set's own"), *Allocation.choices()], required=False
    )
    shore_power_kwh = amount("Shore power in scope (kWh)")
    wind_ratio = amount("Wind power ratio", "PWind over PProp, such as 0.1.")
    banked_t = amount("Banked (t CO2eq)")
    borrowed_last_year_t = amount("Borrowed (t CO2eq)")
    penalty_years_before = forms.IntegerField(required=False, min_value=0, max_value=100)
    ice_class = forms.ChoiceField(choices=[("", "None"), *IceClass.choices()], required=False)
    distance_nm = amount("Distance (nm)")
    ice_distance_nm = amount("Of which in ice (nm)")
    voyage_energy_mj = amount("Energy (MJ)")
    ice_energy_mj = amount("Of which in ice (MJ)")

    def clean(self) -> None:
        data = self.cleaned_data
        if data.get("ice_class") and data.get("voyage_energy_mj") is None:
            self.add_error("voyage_energy_mj", "The ice deductions need the voyages' energy.")
        if not data.get("ice_class") and any(map(data.get, ICE_FIGURES)):
            self.add_error("ice_class", "The ice deductions need the ice class.")

    def body(self) -> dict[str, Any]:
        body = given(self.cleaned_data)
        for name in ("banked", "borrowed_last_year"):
            body[f"{name}_g"] = body.pop(f"{name}_t", 0) * GRAMS_PER_TONNE
        ice = {name: body.pop(name) for name in ICE_FIGURES if name in body}
        if "ice_class" in body:
            body["ice"] = ice | {"class": body.pop("ice_class")}
        return body


class FuelForm(PlainForm):
    column = "col-6 col-lg"

    fuel = forms.ChoiceField(choices=fuel_choices, initial="hfo")
    consumer = forms.ChoiceField(choices=Consumer.choices(), initial=Consumer.ENGINE.value)
    tonnes = TypedNumberField(label="Burnt (t)", min_value=0)
    scope = forms.ChoiceField(
        label="Share", choices=[("1", "100 %"), ("0.5", "50 %"), ("0", "Exempt")], initial="1"
    )
    e = TypedNumberField(label="Certified E", required=False)
    plant_started = forms.DateField(required=False, widget=DayInput)


FuelFormSet = forms.formset_factory(
    FuelForm, extra=0, min_num=1, max_num=100, validate_max=True, can_delete=True
)


def calculator(request: HttpRequest) -> HttpResponse:
    data = request.POST if request.method == "POST" else None
    form, fuels, view = YearForm(data), FuelFormSet(data, prefix="parts"), None
    if data and all([form.is_valid(), fuels.is_valid()]):
        lines = [dict(line.cleaned_data) for line in fuels if line.cleaned_data]
        body = form.body() | {"fuels": [given(line) for line in lines if not line.pop("DELETE")]}
        try:
            result = msgspec.convert(body, CalculationRequest).result()
        except (RuleError, msgspec.ValidationError) as error:
            form.add_error(None, str(error))
        else:
            assessment = Assessment(result.rules, result.year, result.findings, result=result)
            view = YearView(assessment, rule_set(result.rules, result.year))
    context = {"form": form, "formset": fuels, "part_noun": "fuel", "view": view}
    return render(request, "reports/calculator.html", context)
