from ships.directory import Port
from ships.models.absence import Absence
from ships.models.certificate import ExemptionCertificate
from ships.models.charter import Charter, OffHire
from ships.models.decisions import CoveredPort, Decision, EeaAccession, RfnboYear, RouteExemption
from ships.models.equipment import (
    EmissionTest,
    FuelConsumer,
    MonitoringPlan,
    ZeroEmissionTechnology,
)
from ships.models.log import LogEntry, Stop
from ships.models.outside import OpeningPosition, OutsideTrade
from ships.models.particulars import CompanyParticulars
from ships.models.ship import Ship, ShipRecord

__all__ = [
    "Absence",
    "Charter",
    "CompanyParticulars",
    "CoveredPort",
    "Decision",
    "EeaAccession",
    "EmissionTest",
    "ExemptionCertificate",
    "FuelConsumer",
    "LogEntry",
    "MonitoringPlan",
    "OffHire",
    "OpeningPosition",
    "OutsideTrade",
    "Port",
    "RfnboYear",
    "RouteExemption",
    "Ship",
    "ShipRecord",
    "Stop",
    "ZeroEmissionTechnology",
]
