from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from django import forms
from django.core.exceptions import ValidationError

from bunkering import models
from bunkering.imports.words import fuel_named
from fueleu.rules.checks.ranges import RANGES, Range
from fueleu.rules.figures import plain, rounded, total
from fueleu.rules.fuels.batches import row_for
from fueleu.rules.records import FOR_MRV
from fueleu.rules.rulesets import fuel_choices, rule_set
from fueleu.rules.vocabulary import FuelClass, Purpose, ShipType
from fueleu.web.fields import TypedNumberField, positive
from fueleu.web.forms import PartForm, Sections, fields_of
from fueleu.web.layout import When
from fueleu.web.records import Part, Record
from ships.fields import PortFormField
from ships.forms import ShipRecordForm, purposes_field
from ships.models import LogEntry, Ship
from ships.models.log import ESTIMATE, OPERATIONS
from ships.movements import Movement
from ships.services import record_passage

CII = "For CII corrections and the IMO DCS"
MRV = "For EU MRV: anchoring, and cargo in other units"
FOR_CII = [name for name in OPERATIONS if name not in FOR_MRV]
IN_ICE = "If it sailed in ice"
ON_SHORE_POWER = "If it used shore power"
NOT_MEASURED = "If it is an estimate"
SAILING = ["distance_nm", "ice_distance_nm", "cargo_t"]
SHORE_POWER = ["shore_power_kwh", "shore_power_hours"]


class FuelLineForm(PartForm):
    column = "col-6 col-lg"

    class Meta:
        model = models.FuelLine
        fields = ["consumer", "fuel", "note", "mass_t", "ice_mass_t"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        fields: Any = self.fields
        fields["consumer"].queryset = self.whole.ship.consumers.all()
        fields["consumer"].empty_label = "Not known"
        fields["note"].queryset = self.whole.ship.notes.all()

    def conditions(self) -> dict[str, When]:
        return {"ice_mass_t": When("ice_distance_nm")}


class RemainingField(forms.CharField):
    def prepare_value(self, value: Any) -> Any:
        return (
            LogEntry(remaining_t=value).get_remaining_t_display()
            if isinstance(value, dict)
            else value
        )

    def clean(self, value: Any) -> dict[str, str] | None:
        pairs = (
            part.strip().rpartition(" ") for part in super().clean(value).split(";") if part.strip()
        )
        return {
            fuel_named(name) or name: str(TypedNumberField().clean(t)) for name, _, t in pairs
        } or None


class LogEntryForm(ShipRecordForm):
    remaining_t = RemainingField(
        label="Remaining on board (t)", required=False, help_text="As in: HFO 812.5; MGO 40"
    )
    sections = {
        "": ["start", "end", "distance_nm", "cargo_t", "remaining_t"],
        ON_SHORE_POWER: SHORE_POWER,
        IN_ICE: ["ice_distance_nm"],
        NOT_MEASURED: ESTIMATE,
        CII: ["sea_passage", *FOR_CII],
        MRV: FOR_MRV,
    }
    folded = (ON_SHORE_POWER, IN_ICE, NOT_MEASURED, CII, MRV)

    class Meta:
        model = LogEntry
        fields = [
            "start",
            "end",
            *SAILING,
            *SHORE_POWER,
            "sea_passage",
            *OPERATIONS,
            "remaining_t",
            *ESTIMATE,
        ]
        widgets = {"estimate_working": forms.Textarea({"rows": 3})}


def usual_purpose(ship: Ship) -> Purpose:
    return Purpose.PASSENGERS if ShipType(ship.ship_type).is_passenger_ship else Purpose.CARGO


class VoyageForm(ShipRecordForm):
    sections = {
        "Departure": ["from_port", "start", "from_purpose"],
        "Arrival": ["to_port", "end", "to_purpose"],
        "At sea": ["distance_nm", "cargo_t"],
        IN_ICE: ["ice_distance_nm"],
        CII: FOR_CII,
        MRV: FOR_MRV,
    }
    folded = (IN_ICE, CII, MRV)

    from_port = PortFormField(label="From")
    from_purpose = forms.ChoiceField(
        label="Purpose there", choices=[("", "As recorded"), *Purpose.choices()], required=False
    )
    to_port = PortFormField(label="To")
    to_purpose = forms.ChoiceField(
        label="Purpose there",
        choices=[("", "As recorded"), *Purpose.choices()],
        required=False,
        help_text="A stop without cargo or passengers does not end the voyage.",
    )

    class Meta:
        model = LogEntry
        fields = ["start", "end", *SAILING, *OPERATIONS]
        labels = {"start": "Departure (UTC)", "end": "Arrival (UTC)"}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        usual = usual_purpose(self.instance.ship)
        self.initial.update({"from_purpose": usual, "to_purpose": usual})
        if last := self.instance.ship.stops.first():
            self.initial.update(
                {"from_port": last.port, "start": last.departure, "from_purpose": ""}
            )

    def store(self, parts: Sequence[Part] | None) -> Record:
        data = self.cleaned_data

        def end(is_arrival: bool, time: str, here: str, there: str) -> Movement:
            purposes = tuple(filter(None, [data[f"{here}_purpose"]]))
            port, other = data[f"{here}_port"], data[f"{there}_port"]
            return Movement(is_arrival, data[time], port, other, purposes, origin=time)

        ends = [end(False, "start", "from", "to"), end(True, "end", "to", "from")]
        return record_passage(self.instance, parts or [], ends, by=self.user)


class PortStayForm(ShipRecordForm):
    sections = {
        "Stay": ["port", "start", "end", "purposes"],
        ON_SHORE_POWER: SHORE_POWER,
        CII: FOR_CII,
        MRV: FOR_MRV,
    }
    folded = (ON_SHORE_POWER, CII, MRV)

    port = PortFormField()
    purposes = purposes_field()

    class Meta:
        model = LogEntry
        fields = ["start", "end", *SHORE_POWER, *OPERATIONS]
        labels = {"start": "Arrival (UTC)", "end": "Departure (UTC)"}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.initial["purposes"] = [usual_purpose(self.instance.ship)]
        last = self.instance.ship.stops.first()
        if last and not last.departure:
            self.initial.update(
                {"port": last.port, "start": last.arrival, "purposes": last.purposes}
            )

    def store(self, parts: Sequence[Part] | None) -> Record:
        data = self.cleaned_data
        ends = [
            Movement(time == "start", data[time], data["port"], "", tuple(data["purposes"]), time)
            for time in ("start", "end")
        ]
        return record_passage(self.instance, parts or [], ends, by=self.user)


DELIVERY_NOTE_SECTIONS: Sections = {
    "Delivery": ["number", "delivered_at", "port", "supplier", "product", "document"],
    "As measured": ["volume_m3", "density_kg_m3", "sulphur_percent"],
}
BLEND = "If it is a blend given in percent"
BLEND_TOLERANCE_T = Decimal("0.001")


class DeliveryNoteForm(ShipRecordForm):
    sections = DELIVERY_NOTE_SECTIONS | {BLEND: ["blend_mass_t"]}
    folded = (BLEND,)

    blend_mass_t = TypedNumberField(
        label="Mass of the whole blend (t)",
        required=False,
        max_digits=15,
        validators=[positive],
        help_text="Give each fuel a line below, with its percentage. One left empty is the rest.",
    )

    class Meta:
        model = models.DeliveryNote
        fields = fields_of(DELIVERY_NOTE_SECTIONS)

    def store(self, parts: Sequence[Any] | None) -> Record:
        blend_t, fuels_t = self.cleaned_data["blend_mass_t"], total(p.mass_t for p in parts or ())
        if blend_t and abs(fuels_t - blend_t) > BLEND_TOLERANCE_T:
            share = plain(rounded(fuels_t / blend_t * 100, 3))
            message = f"The fuels add up to {plain(fuels_t)} t, or {share} % of this."
            raise ValidationError({"blend_mass_t": f"{message} Add a fuel, or correct one."})
        return super().store(parts)


class CalorificValueField(TypedNumberField):
    """Typed in MJ/kg, as notes print it, and kept in MJ/g. Like the importer, it takes either."""

    PRINTED = Range(RANGES["lcv"].lowest * 1000, RANGES["lcv"].highest * 1000, "MJ/kg")

    def to_python(self, value: Any) -> Any:
        if (typed := super().to_python(value)) is None or not RANGES["lcv"].fault(typed):
            return typed
        if fault := self.PRINTED.fault(typed):
            raise ValidationError(fault)
        return rounded(typed / 1000, 6)

    def prepare_value(self, value: Any) -> Any:
        return super().prepare_value(value * 1000 if isinstance(value, Decimal) else value)


OTHER_VALUES = "If the proof gives no E value"
COMPONENT_SECTIONS: Sections = {
    "": ["fuel", "mass_t", "percent", "grade", "lcv", "DELETE"],
    "Proof, for a fuel that is not fossil": [
        "certificate",
        "e",
        "eu",
        "feedstock",
        "pathway",
        "plant_started",
        "proof",
    ],
    OTHER_VALUES: ["wtt", "wtt_per_g", "wtt_co2_per_g"],
    "IMO CII": ["imo_intensity", "imo_lcv", "imo_cf"],
}


def fuels_except(*classes: FuelClass) -> list[str]:
    rules = rule_set()
    return [code for code, _ in fuel_choices() if row_for(code, rules).fuel_class not in classes]


class ComponentForm(PartForm):
    column = "col-sm-6 col-lg-3"
    sections = COMPONENT_SECTIONS
    folded = (OTHER_VALUES, "IMO CII")

    mass_t = TypedNumberField(label="Mass (t)", required=False)
    percent = TypedNumberField(
        label="or % of the blend",
        required=False,
        max_value=100,
        validators=[positive],
        help_text="By mass. If the note gives it by volume, enter the tonnes on the proof instead.",
    )

    class Meta:
        model = models.Component
        fields = [name for name in fields_of(COMPONENT_SECTIONS) if name != "DELETE"]
        field_classes = {"lcv": CalorificValueField, "imo_lcv": CalorificValueField}
        labels = models.Component.page_labels

    def conditions(self) -> dict[str, When]:
        proof = [name for title, names in self.sections.items() if title for name in names]
        return dict.fromkeys(proof, When("fuel", fuels_except(FuelClass.FOSSIL))) | {
            "eu": When("fuel", fuels_except(FuelClass.FOSSIL, FuelClass.BIO)),
            "grade": When("fuel", rule_set().factors.classed_by_grade),
            "percent": When("blend_mass_t"),
        }

    def clean(self) -> dict[str, Any] | None:
        data = self.cleaned_data
        if "mass_t" not in data or "percent" not in data:
            return super().clean()
        blend_t = getattr(self.whole_form, "cleaned_data", {}).get("blend_mass_t")
        if data["percent"] is None:
            if data["mass_t"] is None:
                self._take_the_rest(blend_t)
        elif data["mass_t"] is not None:
            self.add_error("percent", "Give the mass or the percentage, not both.")
        elif blend_t:
            data["mass_t"] = rounded(blend_t * data["percent"] / 100, 6)
        else:
            self.add_error("percent", "Give the mass of the whole blend above, too.")
        return super().clean()

    def _take_the_rest(self, blend_t: Decimal | None) -> None:
        others_t = [line.typed_t(blend_t) for line in self.other_lines()] if blend_t else []
        if not blend_t or None in others_t:
            self.add_error("mass_t", "Give the mass, or for a blend its percentage.")
        elif (rest_t := blend_t - total(others_t)) > 0:
            self.cleaned_data["mass_t"] = rest_t
        else:
            self.add_error("mass_t", "The other fuels make up the whole blend, so none is left.")

    def typed_t(self, blend_t: Decimal) -> Decimal | None:
        """None if the line has no sound mass or percentage."""
        try:
            mass_t, percent = (self.fields[n].clean(self[n].data) for n in ("mass_t", "percent"))
        except ValidationError:
            return None
        return mass_t if percent is None else rounded(blend_t * percent / 100, 6)


class DebunkeringForm(ShipRecordForm):
    class Meta:
        model = models.Debunkering
        fields = ["note", "at", "mass_t", "port", "blended_into", "document"]


READINGS = "Meter readings, power and other details"
CONNECTION_SECTIONS: Sections = {
    "Connection": ["port", "start", "end", "energy_kwh", "number", "document"],
    "Berth": ["terminal", "connection_point", "meter"],
    "Parties": [
        *("supplier", "supplier_address", "supplier_phone", "supplier_email"),
        *("supplier_representative", "ship_representative"),
    ],
    READINGS: [
        "meter_start_kwh",
        "meter_end_kwh",
        "allocated_power_kw",
        "peak_power_kw",
        "connection_details",
    ],
}


class ConnectionForm(ShipRecordForm):
    sections = CONNECTION_SECTIONS
    folded = (READINGS,)

    class Meta:
        model = models.ShoreConnection
        fields = fields_of(CONNECTION_SECTIONS)
