from bunkering.models.consumption import FuelLine
from bunkering.models.delivery import Component, Debunkering, DeliveryNote
from bunkering.models.imports import ColumnMapping, Import, ImportFile, ReplacedRecord, WordMeaning
from bunkering.models.shore_power import ShoreConnection

__all__ = [
    "ColumnMapping",
    "Component",
    "Debunkering",
    "DeliveryNote",
    "FuelLine",
    "Import",
    "ImportFile",
    "ReplacedRecord",
    "ShoreConnection",
    "WordMeaning",
]
