"""The law's categories. The values are stored and appear in the API, so they never change."""

from enum import StrEnum
from typing import Self


class Labelled(StrEnum):
    label: str

    def __new__(cls, value: str, label: str = "") -> Self:
        member = str.__new__(cls, value)
        member._value_ = value
        member.label = label
        return member

    @classmethod
    def choices(cls) -> list[tuple[str, str]]:
        return [(member.value, member.label) for member in cls]


class ShipType(Labelled):
    """The types of the monitoring plan template."""

    BULK_CARRIER = "bulk-carrier", "Bulk carrier"
    CHEMICAL_TANKER = "chemical-tanker", "Chemical tanker"
    COMBINATION_CARRIER = "combination-carrier", "Combination carrier"
    CONTAINER = "container-ship", "Container ship"
    CONTAINER_RO_RO = "container-ro-ro", "Container/ro-ro cargo ship"
    CRUISE = "cruise-ship", "Cruise passenger ship"
    GAS_CARRIER = "gas-carrier", "Gas carrier"
    GENERAL_CARGO = "general-cargo-ship", "General cargo ship"
    LNG_CARRIER = "lng-carrier", "LNG carrier"
    OIL_TANKER = "oil-tanker", "Oil tanker"
    PASSENGER = "passenger-ship", "Passenger ship"
    REFRIGERATED_CARGO = "refrigerated-cargo-ship", "Refrigerated cargo ship"
    RO_PAX = "ro-pax-ship", "Ro-pax ship"
    RO_RO = "ro-ro-ship", "Ro-ro ship"
    VEHICLE_CARRIER = "vehicle-carrier", "Vehicle carrier"
    OTHER = "other", "Other ship types"

    @property
    def is_passenger_ship(self) -> bool:
        return self in (ShipType.PASSENGER, ShipType.CRUISE, ShipType.RO_PAX)


class Exclusion(Labelled):
    WARSHIP = "warship", "Warship or naval auxiliary"
    FISHING = "fishing", "Fish-catching or fish-processing ship"
    WOODEN = "wooden", "Wooden ship of a primitive build"
    UNPOWERED = "unpowered", "Not propelled by mechanical means"
    GOVERNMENT = "government", "Government ship in non-commercial use"
    NO_TRANSPORT = "no-transport", "Carries neither cargo nor passengers commercially"
    OFFSHORE = "offshore", "Offshore ship, dredger, cable layer or research ship"
    NOT_OFFSHORE = (
        "not-offshore",
        "Icebreaker, or other ship for neither transport nor offshore work",
    )


class Consumer(Labelled):
    """The consumer classes of Annex II."""

    ENGINE = "engine", "Engine"
    BOILER = "boiler", "Boiler"
    FUEL_CELL = "fuel-cell", "Fuel cell"
    LNG_OTTO_MEDIUM = "lng-otto-medium", "LNG Otto, medium speed"
    LNG_OTTO_SLOW = "lng-otto-slow", "LNG Otto, slow speed"
    LNG_DIESEL_SLOW = "lng-diesel-slow", "LNG Diesel, slow speed"
    LBSI = "lbsi", "Lean-burn spark-ignited"


class MonitoringMethod(Labelled):
    """How a consumer's fuel is measured: Regulation (EU) 2024/2031, table C.1.1."""

    BUNKER_NOTES = "A", "A: delivery notes and periodic stocktakes"
    TANK_READINGS = "B", "B: tank monitoring on board"
    FLOW_METERS = "C", "C: flow meters"
    DIRECT = "D", "D: direct measurement of emissions"


class FuelClass(Labelled):
    FOSSIL = "fossil", "Fossil"
    BIO = "bio", "Biofuel"
    RFNBO = "rfnbo", "RFNBO"
    RECYCLED_CARBON = "recycled-carbon", "Recycled carbon"
    LOW_CARBON = "low-carbon", "Low carbon"


class Feedstock(Labelled):
    ANNEX_IX_A = "annex-ix-a", "Advanced (RED Annex IX Part A)"
    ANNEX_IX_B = "annex-ix-b", "Used cooking oil or animal fat (RED Annex IX Part B)"
    OTHER = "other", "Other, not a food or feed crop"
    FOOD_OR_FEED = "food-or-feed", "Food or feed crop"


class Allocation(Labelled):
    BEST = "best", "Best energy first"
    PROPORTIONAL = "proportional", "In proportion to each leg's share"


class Zone(Labelled):
    MEMBER_STATE = "member-state", "Member State"
    OUTERMOST = "outermost-region", "Outermost region"
    THIRD_COUNTRY = "third-country", "Third country"


class Purpose(Labelled):
    CARGO = "cargo", "Cargo"
    PASSENGERS = "passengers", "Passengers"
    REPORTED_CALL = "reported-call", "Port of call under MRV"
    BUNKERING = "bunkering", "Bunkering"
    SUPPLIES = "supplies", "Supplies"
    CREW = "crew", "Crew change"
    REPAIR = "repair", "Repair or dry dock"
    DISTRESS = "distress", "Distress or rescue"
    SHELTER = "shelter", "Shelter"
    SHIP_TO_SHIP = "ship-to-ship", "Transfer outside port"
    NEWBUILDING = "newbuilding", "Delivery from the building yard"
    SCRAPPING = "scrapping", "Arrival for scrapping"
    OTHER = "other", "Other, without cargo or passengers"

    @property
    def moves_cargo(self) -> bool:
        """Or passengers."""
        calls = (Purpose.CARGO, Purpose.PASSENGERS, Purpose.REPORTED_CALL)
        return self in calls or self is Purpose.SHIP_TO_SHIP


class IceClass(Labelled):
    IC = "IC", "IC"
    IB = "IB", "IB"
    IA = "IA", "IA"
    IA_SUPER = "IA Super", "IA Super"
    PC7 = "PC7", "PC7"
    PC6 = "PC6", "PC6"
    PC5 = "PC5", "PC5"
    PC4 = "PC4", "PC4"
    PC3 = "PC3", "PC3"
    PC2 = "PC2", "PC2"
    PC1 = "PC1", "PC1"


class ExemptionBasis(Labelled):
    SMALL_ISLAND = "2(3)", "Article 2(3): small islands"
    OUTERMOST = "2(4)", "Article 2(4): between outermost regions"
    TRANSNATIONAL_SERVICE = "2(5)", "Article 2(5): transnational public service"
    CABOTAGE_SERVICE = "2(6)", "Article 2(6): public service cabotage"
    ETS_ISLAND = "12(3-d)", "EU ETS Article 12(3-d): listed islands"
    ETS_SERVICE = "12(3-c)", "EU ETS Article 12(3-c): listed public service links"

    @property
    def is_for_ets(self) -> bool:
        return self in (ExemptionBasis.ETS_ISLAND, ExemptionBasis.ETS_SERVICE)


class CoverageBasis(Labelled):
    AFIR = "afir", "Article 6(1): covered by Article 9 of Regulation (EU) 2023/1804"
    EQUIPPED_QUAY = "equipped-quay", "Article 6(2): quay with shore power"
    STATE_DECISION = "state-decision", "Article 6(3): Member State's decision"


class Ground(Labelled):
    """Why a ship did not use shore power. Each rule set letters these in its own way."""

    SHORT_STAY = "short-stay", "At berth for less than two hours"
    ZERO_EMISSION = "zero-emission", "Zero-emission technology"
    SAFETY = "safety", "Unscheduled call for safety or to save life at sea"
    NO_CONNECTION = "no-connection", "No connection point available"
    GRID = "grid", "Shore supply too weak for a stable grid"
    INCOMPATIBLE = "incompatible", "Shore installation incompatible with the ship's"
    EMERGENCY = "emergency", "On-board generation for a limited time in an emergency"
    TESTS = "tests", "On-board generation for tests, while connected"


class Technology(Labelled):
    """Annex III."""

    FUEL_CELL = "fuel-cell", "Fuel cells"
    STORAGE = "storage", "On-board electricity storage"
    WIND_OR_SOLAR = "wind-or-solar", "On-board wind or solar generation"


class OpsEquipment(Labelled):
    NONE = "none", "None"
    FITTED = "fitted", "Fitted"
    CERTIFIED = "certified", "Fitted and certified to Annex II of Regulation (EU) 2023/1804"


class Review(Labelled):
    PENDING = "pending", "Not yet reviewed"
    ACCEPTED = "accepted", "Accepted"
    REJECTED = "rejected", "Rejected"


class CiiType(Labelled):
    """The ship types of G2."""

    BULK_CARRIER = "bulk-carrier", "Bulk carrier"
    GAS_CARRIER = "gas-carrier", "Gas carrier"
    TANKER = "tanker", "Tanker"
    CONTAINER = "container-ship", "Container ship"
    GENERAL_CARGO = "general-cargo", "General cargo ship"
    REFRIGERATED_CARGO = "refrigerated-cargo", "Refrigerated cargo carrier"
    COMBINATION_CARRIER = "combination-carrier", "Combination carrier"
    LNG_CARRIER = "lng-carrier", "LNG carrier"
    VEHICLE_CARRIER = "vehicle-carrier", "Vehicle carrier"
    RO_RO_CARGO = "ro-ro-cargo", "Ro-ro cargo ship"
    RO_RO_PASSENGER = "ro-ro-passenger", "Ro-ro passenger ship"
    HIGH_SPEED_CRAFT = "high-speed-craft", "Ro-ro passenger high-speed craft"
    CRUISE = "cruise", "Cruise passenger ship"


class Adjustment(Labelled):
    """G5's voyage adjustments."""

    SAFETY = "safety", "Safe navigation in danger, MARPOL Annex VI regulation 3.1"
    ICE = "ice", "Inside the ice edge"


class SeaPassage(Labelled):
    """Full ahead on passage, or the end of the sea passage, at one end of a log entry."""

    BEGINS = "begins", "Begins at this entry's end"
    ENDS = "ends", "Ends at this entry's end"
    BEGAN = "began", "Began at this entry's start"
    ENDED = "ended", "Ended at this entry's start"

    @property
    def is_beginning(self) -> bool:
        return self in (SeaPassage.BEGINS, SeaPassage.BEGAN)

    @property
    def is_at_start(self) -> bool:
        return self in (SeaPassage.BEGAN, SeaPassage.ENDED)


class AbsenceReason(Labelled):
    """Why a period has no log, and rightly so."""

    LAID_UP = "laid-up", "Laid up, burning no fuel"
    OUTSIDE_SCOPE = "outside-scope", "Trading outside the EEA, with no call in it"
    NOT_YET_DELIVERED = "not-yet-delivered", "Not yet delivered by the yard"
    SCRAPPED = "scrapped", "Scrapped or lost"
    OTHER_COMPANY = "other-company", "With a company outside this installation"


class EstimateMethod(Labelled):
    """The surrogate data of Regulation (EU) 2024/2027, Article 11(1)(b)."""

    FUEL_ON_BOARD = "fuel-on-board", "Difference in fuel on board"
    NEIGHBOURING_DAYS = "neighbouring-days", "Neighbouring days"
    BERTH_DEMAND = "berth-demand", "Demand at berth"
    OWN = "own", "The monitoring plan's own method"
