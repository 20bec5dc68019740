import json
from collections.abc import Sequence
from functools import cache
from typing import Any

from django import forms

from fueleu.rules.figures import moment
from fueleu.rules.rulesets import fuel_choices
from fueleu.rules.vocabulary import AbsenceReason, Consumer, MonitoringMethod, Purpose
from fueleu.web.fields import MomentInput
from fueleu.web.forms import PartForm, RecordForm, Sections, fields_of
from fueleu.web.records import Part, Record
from fueleu.web.scoping import Access
from ships import models
from ships.ports import port_label
from ships.services import add_ship

PERIOD = ["valid_from", "valid_until"]
ENGINE_CLASSES = [
    (value, "Burns no LNG" if value == Consumer.ENGINE else label)
    for value, label in Consumer.choices()
    if value != Consumer.BOILER
]


SHIP_SECTIONS: Sections = {
    "Ship": ["company", "imo", "name", "ship_type", "flag", "gross_tonnage", "deadweight"],
    "Engines": ["main_engine", "auxiliary_engine"],
    "Registration": [
        *("call_sign", "mmsi", "port_of_registry"),
        *("owner_name", "owner_address", "exclusion"),
    ],
    "IMO CII": [
        *("cii_type", "lower_berths", "lane_metres", "sfoc"),
        *("fi", "fm", "fc", "fivse", "is_shuttle_tanker"),
    ],
}


class ShipForm(RecordForm):
    sections = SHIP_SECTIONS
    folded = ("Registration", "IMO CII")

    main_engine = forms.ChoiceField(choices=ENGINE_CLASSES, help_text="LNG classes set the slip.")
    auxiliary_engine = forms.ChoiceField(label="Auxiliary engines", choices=ENGINE_CLASSES)

    class Meta:
        model = models.Ship
        fields = fields_of(SHIP_SECTIONS)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if self.instance.pk:
            for name in ("company", "main_engine", "auxiliary_engine"):
                del self.fields[name]
        else:
            self.offer_companies(Access.EDIT)

    def store(self, parts: Sequence[Part] | None) -> Record:
        if self.instance.pk:
            return super().store(parts)
        engines = self.cleaned_data["main_engine"], self.cleaned_data["auxiliary_engine"]
        return add_ship(self.instance, *engines, by=self.user)


class ShipRecordForm(RecordForm):
    """Offers only the ship's own records to choose from."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for field in self.fields.values():
            if isinstance(field, forms.ModelChoiceField) and field.queryset is not None:
                field.queryset = field.queryset.filter(ship=self.instance.ship)


CONSUMER_SECTIONS: Sections = {
    "Consumer": ["name", "role", "kind", "power_kw", *PERIOD],
    "Monitoring, for the filings": ["monitoring_methods", "uncertainty_percent"],
    "Description, for the monitoring plan": [
        "sfoc",
        "year_installed",
        "serial_number",
        "possible_fuels",
    ],
}


class ConsumerForm(ShipRecordForm):
    sections = CONSUMER_SECTIONS
    folded = ("Description, for the monitoring plan",)

    monitoring_methods = forms.MultipleChoiceField(
        choices=MonitoringMethod.choices(), required=False, widget=forms.CheckboxSelectMultiple
    )
    possible_fuels = forms.MultipleChoiceField(
        choices=fuel_choices, required=False, widget=forms.CheckboxSelectMultiple
    )

    class Meta:
        model = models.FuelConsumer
        fields = fields_of(CONSUMER_SECTIONS)


EMISSION_TEST_SECTIONS: Sections = {
    "What was tested": ["consumer", "fuel", "reference", "document", *PERIOD],
    "Certified values; an empty one keeps its default": ["co2", "ch4", "n2o", "slip_percent"],
}


class EmissionTestForm(ShipRecordForm):
    sections = EMISSION_TEST_SECTIONS

    class Meta:
        model = models.EmissionTest
        fields = fields_of(EMISSION_TEST_SECTIONS)


PLAN_SECTIONS: Sections = {
    "Revision": ["valid_from", "revision_note"],
    "At berth": ["berth_demand_kw", "ops_equipment", "installed_power_kw"],
    "Wind propulsion": ["wind_power_kw", "propulsion_power_kw"],
    "Ice": ["ice_class", "claims_ice"],
    "Public service": ["public_service"],
    "IMO CII": ["deadweight"],
}


class PlanForm(ShipRecordForm):
    sections = PLAN_SECTIONS
    folded = ("Wind propulsion", "Ice", "Public service", "IMO CII")

    class Meta:
        model = models.MonitoringPlan
        fields = fields_of(PLAN_SECTIONS)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        latest = None if self.instance.pk else self.instance.ship.plans.first()
        if latest:
            carried = set(self._meta.fields or ()) - {"valid_from", "revision_note"}
            self.initial.update({name: getattr(latest, name) for name in carried})


TECHNOLOGY_SECTIONS: Sections = {
    "Technology": ["name", "kind", "power_kw", "capacity_kwh", *PERIOD],
    "Annex III criteria": ["emission_free", "renewable_fuel", "document"],
}


class TechnologyForm(ShipRecordForm):
    sections = TECHNOLOGY_SECTIONS

    class Meta:
        model = models.ZeroEmissionTechnology
        fields = fields_of(TECHNOLOGY_SECTIONS)


class CharterForm(ShipRecordForm):
    class Meta:
        model = models.Charter
        fields = ["charterer", "reference", "start", "end"]


class OffHireForm(PartForm):
    class Meta:
        model = models.OffHire
        fields = ["start", "end", "reason"]


class AbsenceForm(ShipRecordForm):
    class Meta:
        model = models.Absence
        fields = ["reason", "start", "end", "remarks", "document"]

    def clean(self) -> dict[str, Any] | None:
        """A link from a gap fills in both times, before the reason is known."""
        if self.cleaned_data.get("reason") == AbsenceReason.NOT_YET_DELIVERED:
            self.cleaned_data["start"] = None
        if self.cleaned_data.get("reason") == AbsenceReason.SCRAPPED:
            self.cleaned_data["end"] = None
        return super().clean()


class LinkedPeriodForm(forms.Form):
    """Reads the period that a link proposes."""

    reason = forms.ChoiceField(choices=AbsenceReason.choices())
    start = forms.DateTimeField()
    end = forms.DateTimeField()


def purposes_field() -> forms.MultipleChoiceField:
    return forms.MultipleChoiceField(
        choices=Purpose.choices(),
        required=False,
        widget=forms.CheckboxSelectMultiple,
        help_text="Cargo or passengers make a stop a port of call, as does an offshore ship's crew "
        "change. Delivery or scrapping marks the empty voyage from or to the yard.",
    )


STOP_SECTIONS: Sections = {
    "Stop": ["port", "arrival", "departure", "purposes"],
    "Shore power duty": ["technology", "at_anchorage"],
    "Rarely needed": ["previous_port", "next_port", "jurisdiction"],
}


class StopForm(ShipRecordForm):
    sections = STOP_SECTIONS
    folded = ("Shore power duty", "Rarely needed")

    purposes = purposes_field()

    class Meta:
        model = models.Stop
        fields = fields_of(STOP_SECTIONS)


NAMED_SHIP = "Ship, as the certificate names it"
CERTIFICATE_SECTIONS: Sections = {
    "": ["stop", "port", "arrival", "departure", "terminal"],
    "Exception": ["ground", "document", "unforeseeable"],
    "Issued by": ["authority_name", "authority_phone", "authority_email", "issued_on"],
    NAMED_SHIP: ["imo", "ship_name", "call_sign", "ship_type", "flag"],
}
CALL_TIMES = ("arrival", "departure")


class CallSelect(forms.Select):
    """Each choice carries its times, which static/forms.js fills in."""

    def create_option(self, name: str, value: Any, *args: Any, **kwargs: Any) -> dict[str, Any]:
        option = super().create_option(name, value, *args, **kwargs)
        if value:
            shown = MomentInput().format_value
            times = {time: shown(getattr(value.instance, time)) or "" for time in CALL_TIMES}
            option["attrs"]["data-fills"] = json.dumps(times)
        return option


class CertificateForm(ShipRecordForm):
    """The port is the call's. It is asked for only where a stored certificate names another."""

    sections = CERTIFICATE_SECTIONS
    prefilled = (NAMED_SHIP,)

    class Meta:
        model = models.ExemptionCertificate
        fields = fields_of(CERTIFICATE_SECTIONS)
        widgets = {"stop": CallSelect}
        labels = models.ExemptionCertificate.page_labels
        help_texts = dict.fromkeys(CALL_TIMES, "As the certificate has it. If empty, the call's.")

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        calls: Any = self.fields["stop"]
        label_of = cache(port_label)  # A ferry has hundreds of calls, at a few ports.
        calls.label_from_instance = lambda stop: f"{label_of(stop.port)} on {moment(stop.start)}"
        if not self.instance.pk or self.instance.port == self.instance.stop.port:
            del self.fields["port"]
        for name in CALL_TIMES:
            self.fields[name].required = False

    def clean(self) -> dict[str, Any] | None:
        data = self.cleaned_data
        if stop := data.get("stop"):
            self.instance.port = stop.port
            for name in [name for name in CALL_TIMES if name in data]:
                data[name] = data[name] or getattr(stop, name)
                if data[name] is None:
                    self.add_error(name, f"The port call has no {name}. Add it to the stop first.")
        return super().clean()
