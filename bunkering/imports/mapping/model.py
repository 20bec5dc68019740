"""How a spreadsheet in a layout of its own is read.

Mappings are saved as JSON, so a field is only ever added, with a default, and no value is renamed.
"""

from dataclasses import dataclass, field
from decimal import Decimal

from bunkering.imports.drafts import SameTime
from fueleu.rules.vocabulary import Labelled


class Kind(Labelled):
    LOG = "log", "A log"
    NOTES = "notes", "Bunker deliveries"
    SHORE_POWER = "shore-power", "Shore power"
    SHIPS = "ships", "A list of ships"
    NOTHING = "nothing", "Nothing to import"


class Meaning(Labelled):
    """Where OVD has such a column, the value is its key."""

    IMO = "imo", "IMO number"
    SHIP = "name", "Ship's name"
    DATE = "dateutc", "Date and time"
    TIME = "timeutc", "Time of day"
    START_DATE = "startdate", "Start date and time"
    START_TIME = "starttime", "Start time of day"
    DAY = "day", "Day of the month"
    MONTH = "month", "Month"
    YEAR = "year", "Year"
    ZONE = "zone", "Time zone"
    HOURS = "timesincepreviousreport", "Hours of the report"
    MINUTES = "minutes", "Minutes, beside its hours"
    DISTANCE = "distance", "Distance"
    EVENT = "event", "Event"
    FROM = "voyagefrom", "Port from"
    TO = "voyageto", "Port to, or next port"
    PORT = "port", "Port"
    ROUTE = "route", "Both ports, as A - B"
    PURPOSES = "purposesofcall", "Purposes of the stop"
    CARGO = "cargomt", "Cargo"
    SHORE_POWER = "shoresideelectricityreception", "Shore power"
    FUEL = "fuel", "Fuel burnt"
    STOCK = "stock", "Fuel on board"
    DELIVERED = "delivered", "Fuel delivered"
    GRADE = "grade", "Name of the fuel"
    CONSUMER = "consumer", "Name of the consumer"
    ROW_KIND = "rowkind", "Burnt, delivered or stock"
    UNIT = "unit", "Unit of the row's fuel"
    DENSITY = "density", "Density"
    NOTE = "note", "Delivery note number"
    SUPPLIER = "supplier", "Supplier"
    SULPHUR = "sulphur", "Sulphur (%)"
    INTENSITY = "e", "E value (gCO2eq/MJ)"
    CALORIFIC = "lcv", "Lower calorific value"
    CERTIFICATE = "certificate", "Proof of sustainability number"
    BIO_SHARE = "bioshare", "Share of biofuel (%)"
    TERMINAL = "terminal", "Terminal or berth"
    METER_START = "meterstart", "Meter: first reading"
    METER_END = "meterend", "Meter: last reading"
    SHIP_TYPE = "shiptype", "Ship type"
    FLAG = "flag", "Flag"
    GROSS_TONNAGE = "grosstonnage", "Gross tonnage"
    DEADWEIGHT = "deadweight", "Deadweight (t)"
    CALL_SIGN = "callsign", "Call sign"
    MMSI = "mmsi", "MMSI"
    OWNER = "ownername", "Owner"
    ICE_CLASS = "iceclass", "Ice class"
    MAIN_ENGINE = "mainengine", "Class of the main engine"
    AUXILIARY_ENGINE = "auxiliaryengine", "Class of the auxiliary engines"


class Basis(Labelled):
    """How a column's figures give the row's amount."""

    AMOUNT = "", "Own amount"
    IN_PORT = "in-port", "In port, after arrival"
    RUNNING = "running", "Running total or meter"
    STOCK = "stock", "Fall of a stock"
    DAILY_RATE = "daily-rate", "Rate for 24 hours"
    HOURLY_RATE = "hourly-rate", "Rate for an hour"
    NEGATIVE = "negative", "Written as negative"
    FALLBACK = "fallback", "Where others are empty"


RATES = {Basis.DAILY_RATE: 24, Basis.HOURLY_RATE: 1}
"""The hours that each is for."""

M = Meaning
_SHIP_AND_TIME = (M.IMO, M.SHIP, M.DATE, M.TIME, M.DAY, M.MONTH, M.YEAR, M.ZONE)
MEANINGS: dict[str, tuple[Meaning, ...]] = {
    Kind.LOG: (
        M.FUEL,
        *_SHIP_AND_TIME,
        M.START_DATE,
        M.START_TIME,
        M.HOURS,
        M.MINUTES,
        M.DISTANCE,
        M.EVENT,
        M.FROM,
        M.TO,
        M.PORT,
        M.ROUTE,
        M.PURPOSES,
        M.CARGO,
        M.SHORE_POWER,
        M.STOCK,
        M.DELIVERED,
        M.GRADE,
        M.CONSUMER,
        M.ROW_KIND,
        M.UNIT,
        M.DENSITY,
        M.NOTE,
    ),
    Kind.NOTES: (
        M.DELIVERED,
        *_SHIP_AND_TIME,
        M.NOTE,
        M.GRADE,
        M.PORT,
        M.SUPPLIER,
        M.DENSITY,
        M.SULPHUR,
        M.INTENSITY,
        M.CALORIFIC,
        M.CERTIFICATE,
        M.BIO_SHARE,
        M.UNIT,
    ),
    Kind.SHORE_POWER: (
        M.SHORE_POWER,
        *_SHIP_AND_TIME,
        M.START_DATE,
        M.START_TIME,
        M.HOURS,
        M.METER_START,
        M.METER_END,
        M.NOTE,
        M.PORT,
        M.TERMINAL,
        M.SUPPLIER,
    ),
    Kind.SHIPS: (
        M.IMO,
        M.SHIP,
        M.SHIP_TYPE,
        M.FLAG,
        M.GROSS_TONNAGE,
        M.DEADWEIGHT,
        M.CALL_SIGN,
        M.MMSI,
        M.OWNER,
        M.ICE_CLASS,
        M.MAIN_ENGINE,
        M.AUXILIARY_ENGINE,
    ),
    Kind.NOTHING: (),
}
REPEATABLE = (M.FUEL, M.STOCK, M.DELIVERED, M.GRADE, M.DENSITY, M.NOTE, M.DISTANCE, M.SHORE_POWER)
"""Several columns may have these meanings."""
OF_A_FUEL = (M.FUEL, M.STOCK, M.DELIVERED)

MASS_UNITS = {
    "t": Decimal(1),
    "kg": Decimal("0.001"),
    "long tons": Decimal("1.0160469088"),
    "lb": Decimal("0.00045359237"),
}
VOLUME_UNITS = {
    "m3": Decimal(1),
    "litres": Decimal("0.001"),
    "barrels": Decimal("0.158987294928"),
    "US gallons": Decimal("0.003785411784"),
}
FUEL_UNITS = MASS_UNITS | VOLUME_UNITS
ENERGY_UNITS = {"kWh": Decimal(1), "MWh": Decimal(1000)}
UNITS: dict[str, dict[str, Decimal]] = {
    **dict.fromkeys(OF_A_FUEL, FUEL_UNITS),
    **dict.fromkeys((M.SHORE_POWER, M.METER_START, M.METER_END), ENERGY_UNITS),
    M.CARGO: MASS_UNITS,
    M.DISTANCE: {"nm": Decimal(1), "km": 1 / Decimal("1.852")},
    # A zone description of -2 is UTC+2.
    M.ZONE: {"ahead of UTC": Decimal(1), "behind UTC": Decimal(-1)},
}
FROM_NOTE = "note"
"""As a column's fuel: whatever the row's delivery note holds."""


@dataclass
class Column:
    meaning: str = ""
    unit: str = ""
    fuel: str = ""
    """A fuel's code, a blend, FROM_NOTE, or the position of the column that names it.

    On a column of densities or notes, this and the role say which columns it is for.
    """
    role: str = ""
    basis: str = ""
    density: str = ""
    """In kg/m3, for a volume that has no column of densities."""
    reason: str = ""
    question: str = ""
    """While it is open, a file with numbers in this column is not imported."""
    total_of: list[int] = field(default_factory=list)
    """The positions of the columns that it adds up. Each later file is held to that."""


@dataclass
class Mapping:
    sheet: int
    first_heading_row: int
    first_data_row: int
    columns: list[Column] = field(default_factory=list)
    zone: str = ""
    """Hours ahead of UTC, or "zone" where a column gives them."""
    imo: str = ""
    kind: str = Kind.LOG.value
    is_transposed: bool = False
    """The reports run across the sheet. Rows and columns are then those of the turned sheet."""
    time_of_day: str = ""
    """Of reports that have only a date."""
    date_order: str = ""
    same_time: str = SameTime.REPLACE.value
    passes_over_undated: bool = False
    signature: str = ""
    """Of its headings. It reads every sheet that has them."""
    reason: str = ""
    question: str = ""
    splits_objects: bool = False

    def has(self, meaning: str) -> bool:
        return any(column.meaning == meaning for column in self.columns)

    def positions(self, *meanings: str) -> list[int]:
        return [n for n, column in enumerate(self.columns) if column.meaning in meanings]

    @property
    def quantity(self) -> Meaning:
        """What its rows are about."""
        return MEANINGS[self.kind][0]


def faults_of(mapping: Mapping) -> list[str]:
    """What keeps a mapping from reading any file."""
    if mapping.kind == Kind.NOTHING:
        return []
    faults = [
        f'Two columns mean "{meaning.label}".'
        for meaning in Meaning
        if meaning not in REPEATABLE and len(mapping.positions(meaning)) > 1
    ]
    if mapping.kind == Kind.SHIPS:
        return faults + ([] if mapping.has(M.IMO) else ["Choose the column of IMO numbers."])
    if not mapping.positions(M.DATE, M.START_DATE, M.DAY):
        faults.append("Choose the column that has the date.")
    is_open = any(column.question for column in mapping.columns)
    if not (mapping.has(mapping.quantity) or mapping.has(M.METER_END) or is_open):
        faults.append(f"Choose at least one column of {mapping.quantity.label.lower()}.")
    if mapping.zone == M.ZONE and not mapping.has(M.ZONE):
        faults.append("Choose the column that has the time zone.")
    if any(column.fuel == FROM_NOTE for column in mapping.columns) and not mapping.has(M.NOTE):
        faults.append("Choose the column that has the delivery note's number.")
    return faults
