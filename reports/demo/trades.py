"""The round that each invented ship sails, again and again."""

from dataclasses import dataclass, field

CONTAINER_SHIP, BULK_CARRIER, FERRY, TANKER = "1922011", "1988259", "1943663", "1997822"
COASTER = "1955551"


@dataclass(frozen=True)
class Call:
    """A stay in a port, and the passage from it to the next."""

    port: str
    hours: int
    onward_nm: int
    purpose: str = "CargoOperations"
    shore_power_kw: int = 0
    bunkers_b30: bool = False


@dataclass(frozen=True)
class Trade:
    """Fuel is in tonnes a day, by OVD column."""

    imo: str
    knots: float
    at_sea: dict[str, float]
    calls: tuple[Call, ...]
    in_port: dict[str, float] = field(
        default_factory=lambda: {"AE_Consumption_MGO": 3.8, "Boiler_Consumption_MGO": 1.4}
    )


TRADES = (
    Trade(
        CONTAINER_SHIP,
        18,
        {"ME_Consumption_HFO": 82, "AE_Consumption_MGO": 3.9},
        (
            Call("SGSIN", 30, 7100),
            Call("MAPTM", 60, 1400),
            Call("NLRTM", 42, 310),
            Call("DEHAM", 34, 370, shore_power_kw=850),
            Call("GBFXT", 48, 1750),
            Call("ESVLC", 38, 6750),
        ),
    ),
    Trade(
        BULK_CARRIER,
        12.5,
        {"ME_Consumption_HFO": 25, "AE_Consumption_MGO": 3.8},
        (
            Call("BRSSZ", 96, 4500),
            Call("GIGIB", 12, 860, "TakingBunkers"),
            Call("ITGOA", 72, 2250, bunkers_b30=True),
            Call("NLRTM", 60, 5500),
        ),
    ),
    Trade(
        FERRY,
        19,
        {"ME_Consumption_HFO": 46, "AE_Consumption_MGO": 3.9},
        (
            Call("ESCAD", 14, 690, "PassengerMovement"),
            Call("ESLPA", 14, 55, "PassengerMovement"),
            Call("ESSCT", 12, 710, "PassengerMovement"),
        ),
    ),
    Trade(
        TANKER,
        12.3,
        {"ME_Consumption_LNG": 25, "ME_Consumption_MGO": 0.7, "AE_Consumption_LNG": 3.8},
        (Call("NOMON", 42, 560), Call("NLRTM", 60, 5100), Call("USHOU", 48, 4950)),
        {"AE_Consumption_LNG": 3.9, "Boiler_Consumption_MGO": 1.5},
    ),
    Trade(
        COASTER,
        11.5,
        {"ME_Consumption_HFO": 10, "AE_Consumption_MGO": 0.8},
        (
            Call("NLRTM", 70, 780, bunkers_b30=True),
            Call("ESBIO", 80, 2300),
            Call("TRIZM", 90, 2900),
        ),
        {"AE_Consumption_MGO": 0.9, "Boiler_Consumption_MGO": 0.3},
    ),
)
