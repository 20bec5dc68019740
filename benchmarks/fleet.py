"""An invented fleet with one OVD row for each ship and day, from 2025."""

import random
from collections.abc import Iterator
from datetime import date, timedelta
from pathlib import Path

from stdnum import imo

SMALL, USUAL, PLANNED, LARGE = 10, 100, 500, 1000
PORTS = ("NLRTM", "DEHAM", "USNYC", "ESBCN", "SGSIN", "ITGOA", "BRSSZ", "FRLEH")
SHIP_COLUMNS = "imo,name,type,flag,gross_tonnage,deadweight"
LOG_COLUMNS = (
    "IMO,Date_UTC,Time_UTC,Voyage_From,Voyage_To,Event,Purposes_Of_Call,"
    "Time_Since_Previous_Report,Distance,ME_Consumption_HFO,ME_Consumption_LPGP,AE_Consumption_MGO"
)
DAYS_A_ROUND = 12
AT_THE_LIMIT = 4098
"""The most ships whose rows one file may have."""
FURTHER_COLUMNS = "Cargo_Mt,HFO_ROB,Latitude,Longitude,Draft_Actual_Fore,Wind_Force_Kn,Remarks"
REMARK = "Moderate sea and swell with good visibility; engines and auxiliaries without any defect"


def imo_of(number: int) -> str:
    return f"{100_000 + number}{imo.calc_check_digit(str(100_000 + number))}"


def _log(number: int, days: int) -> Iterator[str]:
    """Ten days at sea and two in port. One ship in nine burns propane, and has a surplus."""
    dice = random.Random(number)
    size = dice.uniform(15, 45)
    for day in range(days + 1):
        voyage, step = divmod(day, DAYS_A_ROUND)
        ports = ",".join(PORTS[(number + voyage + end) % len(PORTS)] for end in (0, 1))
        event = {0: "Departure,CargoOperations", 10: "Arrival,"}.get(step, "Noon,")
        main_t = f"{size * dice.uniform(0.9, 1.1):.2f}"
        main = f"{main_t}," if number % 9 else f",{main_t}"
        sailed = f"{dice.uniform(280, 340):.1f},{main}" if 0 < step <= 10 else "0,,"
        amounts = f"24,{sailed},{dice.uniform(1, 3):.2f}" if day else ",,,,"
        at = date(2025, 1, 1) + timedelta(day)
        yield f"{imo_of(number)},{at},00:00,{ports},{event},{amounts}\n"


def _write_ships(folder: Path, ships: int) -> Path:
    rows = (f"{imo_of(n)},Invented {n},Bulk carrier,MT,44000,82000" for n in range(ships))
    (listed := folder / "ships.csv").write_text("\n".join([SHIP_COLUMNS, *rows]))
    return listed


def write_fleet(folder: Path, ships: int, years: int = 1) -> list[Path]:
    days = (date(2025 + years, 1, 1) - date(2025, 1, 1)).days
    with (log := folder / "log.csv").open("w") as file:
        file.write(f"{LOG_COLUMNS}\n")
        for number in range(ships):
            file.writelines(_log(number, days))
    return [_write_ships(folder, ships), log]


def write_largest_fleet(folder: Path) -> list[Path]:
    """A log just within the limits on rows and on size. It is sorted by date, not by ship."""
    dice = random.Random(0)
    with (log := folder / "log.csv").open("w") as file:
        file.write(f"{LOG_COLUMNS},{FURTHER_COLUMNS}\n")
        for day in zip(*(_log(number, 365) for number in range(AT_THE_LIMIT)), strict=True):
            for row in day:
                figures = (f"{dice.uniform(0, most):.2f}" for most in (8e4, 2e3, 60, 180, 14, 40))
                file.write(f"{row.rstrip()},{','.join(figures)},{REMARK}\n")
    return [_write_ships(folder, AT_THE_LIMIT), log]
