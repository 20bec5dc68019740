"""The regulator's codes for the product's categories."""

from fueleu.rules.fuels.batches import row_for
from fueleu.rules.rulesets import rule_set
from fueleu.rules.vocabulary import Consumer, FuelClass, MonitoringMethod, ShipType
from ships.models import CompanyParticulars, FuelConsumer

Role = FuelConsumer.Role

SHIP_TYPES = {
    ShipType.BULK_CARRIER: "BULK",
    ShipType.CHEMICAL_TANKER: "CHEM",
    ShipType.COMBINATION_CARRIER: "COMB",
    ShipType.CONTAINER: "CONT",
    ShipType.CONTAINER_RO_RO: "CONT_RORO",
    ShipType.CRUISE: "CRUISE",
    ShipType.GAS_CARRIER: "GAS",
    ShipType.GENERAL_CARGO: "GENERAL",
    ShipType.LNG_CARRIER: "LNG",
    ShipType.OIL_TANKER: "OIL",
    ShipType.PASSENGER: "PAX",
    ShipType.REFRIGERATED_CARGO: "RCV",
    ShipType.RO_PAX: "ROPAX",
    ShipType.RO_RO: "RORO",
    ShipType.VEHICLE_CARRIER: "VEH",
    ShipType.OTHER: "OTHER",
}
UNLISTED_FLAGS = (
    *("AD", "AQ", "AX", "BF", "BI", "BL", "BT", "BV", "BW", "CC", "CF", "CX", "EH"),
    *("GF", "GL", "GP", "GS", "GU", "HM", "IO", "LI", "LS", "MF", "MK", "MP", "MQ"),
    *("MW", "NC", "NF", "NP", "NU", "PM", "PN", "PR", "PS", "RE", "RW", "SJ", "SM"),
    *("SZ", "TD", "TK", "TL", "UM", "VA", "WF", "XZ", "YT", "ZM"),
)
"""Countries that a ship can have as its flag here, and that the schema does not allow."""
NATURES = {
    CompanyParticulars.Nature.OWNER: "SHIPOWNER",
    CompanyParticulars.Nature.MANAGER: "ISM_COMPANY",
}
_SPELT_ALIKE = (
    *("hfo", "lfo", "mdo", "lng", "lpg-butane", "lpg-propane", "h2", "nh3", "methanol"),
    *("ethanol", "hvo", "bio-lng", "bio-methanol", "bio-h2"),
    *("e-diesel", "e-methanol", "e-lng", "e-h2", "e-nh3", "e-lpg", "e-dme"),
)
FUELS = {fuel: fuel.upper().replace("-", "_") for fuel in _SPELT_ALIKE} | {
    "biodiesel": "BIO_DIESEL"
}
ORIGINS = {FuelClass.BIO: "BIOFUEL", FuelClass.RFNBO: "RFNBO"}
METHODS: dict[str, str] = {
    MonitoringMethod.BUNKER_NOTES: "BDN",
    MonitoringMethod.TANK_READINGS: "BUNKER_TANK",
    MonitoringMethod.FLOW_METERS: "FLOW_METERS",
    MonitoringMethod.DIRECT: "DIRECT",
}
SOURCE_TYPES: dict[str, str] = {
    Role.MAIN_ENGINE: "MAIN_ENGINE",
    Role.AUXILIARY_ENGINE: "AUX_ENGINE",
    Role.BOILER: "BOILER",
    Role.INERT_GAS: "INERT_GAS_GENERATOR",
    Role.INCINERATOR: "WASTE_INCINERATOR",
    Role.FUEL_CELL: "FUEL_CELLS",
}
_CLASS_OF_ROLE: dict[str, str] = {
    Role.INERT_GAS: "INERT_GAS_GENERATOR",
    Role.INCINERATOR: "WASTE_INCINERATORS",
}
_CLASS_OF_KIND: dict[str, str] = {
    Consumer.ENGINE: "ICE",
    Consumer.BOILER: "BOILERS",
    Consumer.FUEL_CELL: "FUEL_CELLS",
    Consumer.LNG_OTTO_MEDIUM: "LNG_OTTO_DFMS",
    Consumer.LNG_OTTO_SLOW: "LNG_OTTO_DFSS",
    Consumer.LNG_DIESEL_SLOW: "LNG_DIESEL_DFSS",
    Consumer.LBSI: "LNG_LBSI",
}


def source_class(consumer: FuelConsumer) -> str:
    return _CLASS_OF_ROLE.get(consumer.role) or _CLASS_OF_KIND[consumer.kind]


def fuel_fields(fuel: str) -> dict[str, str | None]:
    """In the files' order. A fuel without a code goes by the product's, which fits 30 letters."""
    return {
        "otherFuelType": None if fuel in FUELS else fuel,
        "fuelOriginCode": ORIGINS.get(row_for(fuel, rule_set()).fuel_class, "FOSSIL"),
        "fuelTypeCode": FUELS.get(fuel, "OTHER"),
    }
