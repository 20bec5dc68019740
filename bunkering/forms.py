from collections.abc import Sequence
from typing import Any

from django import forms

from bunkering import models
from bunkering.imports.words import fuel_named
from fueleu.rules.vocabulary import Purpose, ShipType
from fueleu.web.fields import TypedNumberField
from fueleu.web.forms import PartForm, Sections, fields_of
from fueleu.web.records import Part, Record
from ships.fields import PortFormField
from ships.forms import ShipRecordForm, purposes_field
from ships.models import LogEntry, Ship
from ships.models.log import ESTIMATE, OPERATIONS
from ships.movements import Movement
from ships.services import record_passage

CII = "For CII corrections and the IMO DCS"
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
        "Time": ["start", "end", "remaining_t"],
        "At sea": SAILING,
        "In port": SHORE_POWER,
        NOT_MEASURED: ESTIMATE,
        CII: OPERATIONS,
    }
    folded = (NOT_MEASURED, CII)

    class Meta:
        model = LogEntry
        fields = ["start", "end", *SAILING, *SHORE_POWER, *OPERATIONS, "remaining_t", *ESTIMATE]
        widgets = {"estimate_working": forms.Textarea({"rows": 3})}


def usual_purpose(ship: Ship) -> Purpose:
    return Purpose.PASSENGERS if ShipType(ship.ship_type).is_passenger_ship else Purpose.CARGO


class VoyageForm(ShipRecordForm):
    sections = {
        "Departure": ["from_port", "start", "from_purpose"],
        "Arrival": ["to_port", "end", "to_purpose"],
        "At sea": SAILING,
        CII: OPERATIONS,
    }
    folded = (CII,)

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
        "Shore power": SHORE_POWER,
        CII: OPERATIONS,
    }
    folded = (CII,)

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
    "Measured; checked against the fuels' mass": [
        *("volume_m3", "density_kg_m3", "sulphur_percent")
    ],
}


class DeliveryNoteForm(ShipRecordForm):
    sections = DELIVERY_NOTE_SECTIONS

    class Meta:
        model = models.DeliveryNote
        fields = fields_of(DELIVERY_NOTE_SECTIONS)


COMPONENT_SECTIONS: Sections = {
    "": ["fuel", "mass_t", "grade", "lcv", "DELETE"],
    "Proof, for a fuel that is not fossil": [
        *("certificate", "pathway", "feedstock", "plant_started"),
        *("e", "wtt", "wtt_per_g", "wtt_co2_per_g", "eu", "proof"),
    ],
    "IMO CII": ["imo_intensity", "imo_lcv", "imo_cf"],
}


class ComponentForm(PartForm):
    sections = COMPONENT_SECTIONS
    folded = ("IMO CII",)

    class Meta:
        model = models.Component
        fields = [name for name in fields_of(COMPONENT_SECTIONS) if name != "DELETE"]


class DebunkeringForm(ShipRecordForm):
    class Meta:
        model = models.Debunkering
        fields = ["note", "at", "mass_t", "port", "blended_into", "document"]


CONNECTION_SECTIONS: Sections = {
    "Connection": ["port", "start", "end", "energy_kwh", "number", "document"],
    "Berth": ["terminal", "connection_point", "connection_details"],
    "Metering": [
        *("meter", "meter_start_kwh", "meter_end_kwh", "allocated_power_kw", "peak_power_kw")
    ],
    "Parties": [
        *("supplier", "supplier_address", "supplier_phone", "supplier_email"),
        *("supplier_representative", "ship_representative"),
    ],
}


class ConnectionForm(ShipRecordForm):
    sections = CONNECTION_SECTIONS

    class Meta:
        model = models.ShoreConnection
        fields = fields_of(CONNECTION_SECTIONS)
