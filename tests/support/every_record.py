"""One valid set of values for each kind of record, in a form that pages, API and admin all take."""

from dataclasses import dataclass, field

from bunkering import models as bunkering
from fueleu.accounts.models import Company, Membership
from ships import models as ships
from tests.support import records


@dataclass
class Kind:
    model: type
    page: str
    endpoint: str
    values: dict
    bad: dict
    cause: str
    parts_key: str = ""
    parts: list = field(default_factory=list)
    relations: dict = field(default_factory=dict)
    change: dict = field(default_factory=dict)
    """For a ship's record: a valid edit, which moves no figure where one can be made."""

    def __str__(self):
        return self.endpoint

    def data(self, ship):
        return (
            self.values
            | {name: find(ship).pk for name, find in self.relations.items()}
            | ({"imo": ship.imo} if self.model is ships.ExemptionCertificate else {})
        )

    def parent(self, ship):
        name = self.model.parent_field
        return {name: ship.pk if name == "ship" else ship.company_id} if name else {}

    def body(self, ship):
        parts = {self.parts_key: self.parts} if self.parts_key else {}
        return self.data(ship) | self.parent(ship) | parts

    def add_page(self, ship):
        under = {"ship": f"/ships/{ship.pk}"}.get(self.model.parent_field, "")
        if self.model is Membership:
            under = f"/companies/{ship.company_id}"
        return f"{under}/{self.page}/add/"


def a_stop(ship):
    times = {"arrival": records.at("06-01 08:00"), "departure": records.at("06-02 08:00")}
    return ships.Stop.objects.get_or_create(ship=ship, port="NLRTM", **times)[0]


def a_note(ship):
    return ship.notes.filter(number="N1").first() or records.note(ship)


KINDS = [
    Kind(
        Company,
        "companies",
        "companies",
        {"name": "New Co", "rules": "2021"},
        {"rules": "1999"},
        "1999",
    ),
    Kind(
        Membership,
        "members",
        "members",
        {"email": "new@test.example", "role": "viewer"},
        {"role": "king"},
        "king",
    ),
    Kind(
        ships.Ship,
        "ships",
        "ships",
        {
            "imo": "9074729",
            "name": "New",
            "ship_type": "oil-tanker",
            "flag": "MT",
            "gross_tonnage": 9000,
        },
        {"imo": "9074728"},
        "check digit",
        relations={"company": lambda ship: ship.company},
    ),
    Kind(
        ships.FuelConsumer,
        "consumers",
        "consumers",
        {"name": "Cell", "role": "fuel-cell", "kind": "fuel-cell", "valid_from": "2025-02-01"},
        {"valid_until": "2025-01-01"},
        "before the first",
        change={"power_kw": "900"},
    ),
    Kind(
        ships.EmissionTest,
        "emission-factors",
        "emission-factors",
        {"fuel": "lng", "slip_percent": "1.1", "reference": "LAB-1"},
        {"co2": "2.5"},
        "cannot be overridden",
        relations={"consumer": lambda ship: ship.consumers.first()},
        change={"reference": "LAB-2"},
    ),
    Kind(
        ships.MonitoringPlan,
        "plans",
        "plans",
        {"valid_from": "2025-01-01", "ops_equipment": "none"},
        {"wind_power_kw": "900"},
        "needs the propulsion power",
        change={"berth_demand_kw": "900"},
    ),
    Kind(
        ships.ZeroEmissionTechnology,
        "technologies",
        "technologies",
        {"name": "Panels", "kind": "wind-or-solar", "power_kw": "500"},
        {"kind": "storage"},
        "needs its capacity",
        change={"power_kw": "600"},
    ),
    Kind(
        ships.Stop,
        "stops",
        "stops",
        {"port": "DEHAM", "arrival": "2025-07-01T08:00", "departure": "2025-07-02T08:00"},
        {"departure": "2025-06-30T08:00"},
        "before the arrival",
        change={"at_anchorage": True},
    ),
    Kind(
        ships.LogEntry,
        "log",
        "log-entries",
        {"start": "2025-07-01T08:00", "end": "2025-07-02T08:00"},
        {"distance_nm": "-5"},
        "Must be between 0",
        "fuel_lines",
        [{"fuel": "hfo", "mass_t": "10"}],
        change={"cargo_t": "5"},
    ),
    Kind(
        ships.ExemptionCertificate,
        "certificates",
        "certificates",
        {
            "ship_name": "Test Ship",
            "call_sign": "9HA1",
            "ship_type": "bulk-carrier",
            "flag": "MT",
            "port": "NLRTM",
            "terminal": "T1",
            "arrival": "2025-06-01T08:10",
            "departure": "2025-06-02T08:00",
            "authority_name": "Port",
            "authority_phone": "1",
            "authority_email": "port@test.example",
            "issued_on": "2025-06-02",
            "ground": "safety",
        },
        {"arrival": "2025-06-01T12:00"},
        "arrival is 2025-06-01 08:00",
        relations={"stop": a_stop},
        change={"terminal": "T2"},
    ),
    Kind(
        bunkering.DeliveryNote,
        "delivery-notes",
        "delivery-notes",
        {
            "number": "B1",
            "delivered_at": "2025-01-05T08:00",
            "volume_m3": "110",
            "density_kg_m3": "910",
        },
        {"volume_m3": "200"},
        "make 182.000 t",
        "components",
        [{"fuel": "hfo", "mass_t": "70"}, {"fuel": "hvo", "mass_t": "30", "e": "16"}],
        change={"supplier": "Another"},
    ),
    Kind(
        ships.Charter,
        "charters",
        "charters",
        {"charterer": "Hirer", "start": "2025-02-01T00:00", "end": "2025-05-01T00:00"},
        {"end": "2025-01-01T12:00"},
        "not after the delivery",
        "off_hires",
        [{"start": "2025-03-01T00:00", "end": "2025-03-03T00:00"}],
        change={"charterer": "Another"},
    ),
    Kind(
        ships.Absence,
        "absences",
        "absences",
        {"reason": "laid-up", "start": "2025-09-01T00:00", "end": "2025-09-10T00:00"},
        {"end": "2025-08-01T00:00"},
        "not after the start",
        change={"end": "2025-09-11T00:00"},
    ),
    Kind(
        ships.OpeningPosition,
        "positions",
        "positions",
        {"year": 2025, "penalty_years": 0, "banked_t": "10"},
        {"borrowed_t": "5"},
        "never both",
        change={"document_number": "D-1"},
    ),
    Kind(
        ships.OutsideTrade,
        "outside-trades",
        "outside-trades",
        {"year": 2030, "direction": "bought", "amount_t": "10", "pool_name": "Broker"},
        {"verified_on": "2026-04-30"},
        "Give a day after 2030",
        change={"price_eur_per_t": "200"},
    ),
    Kind(
        bunkering.Debunkering,
        "debunkerings",
        "debunkerings",
        {"at": "2025-02-01T08:00", "mass_t": "10"},
        {"mass_t": "101"},
        "Only 100 t",
        relations={"note": a_note},
        change={"port": "DEHAM"},
    ),
    Kind(
        bunkering.ShoreConnection,
        "shore-power",
        "shore-power",
        {
            "port": "NLRTM",
            "start": "2025-06-01T09:00",
            "end": "2025-06-02T07:00",
            "energy_kwh": "5000",
            "meter_start_kwh": "1000",
            "meter_end_kwh": "6000",
        },
        {"meter_end_kwh": "7000"},
        "differ by 6,000 kWh",
        change={"supplier": "Another"},
    ),
]

SHIP_KINDS = [kind for kind in KINDS if issubclass(kind.model, ships.ShipRecord)]
