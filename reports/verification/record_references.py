"""Results name a record as "kind/id". This finds it."""

from typing import Any

from bunkering import models as bunkering
from ships import models as ships

MODELS: dict[str, Any] = {
    "stop": ships.Stop,
    "entry": ships.LogEntry,
    "plan": ships.MonitoringPlan,
    "consumer": ships.FuelConsumer,
    "test": ships.EmissionTest,
    "technology": ships.ZeroEmissionTechnology,
    "certificate": ships.ExemptionCertificate,
    "note": bunkering.DeliveryNote,
    "component": bunkering.Component,
    "debunkering": bunkering.Debunkering,
    "connection": bunkering.ShoreConnection,
}
KINDS = {model: kind for kind, model in MODELS.items()}


def reference_of(record: Any) -> str:
    return f"{KINDS[type(record)]}/{record.pk}" if type(record) in KINDS else ""


def find_record(reference: str, ship: ships.Ship) -> Any:
    """None if the ship has no such record."""
    kind, _, pk = reference.partition("/")
    if kind not in MODELS or not (pk.isdecimal() and len(pk) < 18):
        return None
    owner = "note__ship" if kind == "component" else "ship"
    return MODELS[kind].objects.filter(pk=pk, **{owner: ship}).first()


def described(record: Any) -> str:
    return f"{record._meta.verbose_name} {record}"
