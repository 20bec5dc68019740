"""A load test on the ships of EMSA's THETIS-MRV workbook for 2023, moved to 2025.

The workbook has no fuel types, tonnages or ports, so its figures say nothing about any ship.
"""

import csv
import os
import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack
from decimal import Decimal
from pathlib import Path
from typing import Any

import psycopg
from python_calamine import CalamineWorkbook

from benchmarks.installation import installation
from tests.support.product import Product
from tests.support.services import Redis

WORKBOOK = "data/emsa_mrv_2023_v85.xlsx"
FIRST_ROW, FUEL_T, CO2_BY_SCOPE = 3, 22, slice(25, 29)
TYPES = {"Passenger ship (Cruise Passenger ship)": "Passenger ship"}
# In the workbook's order: between Member States, outward, inward, at berth.
LEGS = (
    ("voyage", "DEHAM", "NLRTM", "2025-01-01", "2025-04-01", Decimal(1)),
    ("voyage", "NLRTM", "USNYC", "2025-04-01", "2025-07-01", Decimal("0.5")),
    ("voyage", "USNYC", "DEHAM", "2025-07-01", "2025-10-01", Decimal("0.5")),
    ("stay", "DEHAM", "", "2025-10-01", "2026-01-01", Decimal(1)),
)
HFO_MJ_PER_T = 40_500
STALE = "SELECT count(*) FROM reports_revision WHERE computed <> changed"
MARK_STALE = (
    "from reports.staleness import mark_all_stale; from ships.models import Ship;"
    "mark_all_stale(Ship.objects.all())"
)


def _tonnes(row: list[Any]) -> Iterator[Decimal]:
    co2 = [max(cell, 0) if isinstance(cell, float) else 0 for cell in row[CO2_BY_SCOPE]]
    for part in co2:
        yield round(Decimal(row[FUEL_T] * part / sum(co2) if part else 0), 3)


def write_files(workbook: Path, folder: Path) -> Decimal:
    """Returns the energy in scope, by plain arithmetic."""
    rows = CalamineWorkbook.from_path(workbook).get_sheet_by_index(0).to_python()[FIRST_ROW:]
    in_scope_t = Decimal(0)
    with (folder / "ships.csv").open("w") as listed, (folder / "voyages.csv").open("w") as log:
        ships, voyages = csv.writer(listed), csv.writer(log)
        ships.writerow(["imo", "name", "type", "flag", "gross_tonnage", "deadweight"])
        times = "start", "end", "from_purposes", "to_purposes", "distance_nm", "fuel", "mass_t"
        voyages.writerow(["imo", "kind", "from_port", "to_port", *times])
        for row in rows:
            ships.writerow([row[0], row[1], TYPES.get(str(row[2]), row[2]), "MT", 40_000, 60_000])
            for (kind, *ports, start, end, share), tonnes in zip(LEGS, _tonnes(row), strict=True):
                span, nm = (f"{start} 00:00", f"{end} 00:00"), 0 if kind == "stay" else 10_000
                voyages.writerow([row[0], kind, *ports, *span, "cargo", "cargo", nm, "hfo", tonnes])
                in_scope_t += tonnes * share
    return in_scope_t * HFO_MJ_PER_T


def _one(database: Any, query: str) -> Any:
    return database.execute(query).fetchone()[0]


def recompute(product: Product, database: Any, workers: int) -> float:
    database.execute("ANALYZE")
    start = time.perf_counter()
    with ExitStack() as running:
        for _ in range(workers):
            running.enter_context(product.worker())
        while _one(database, STALE):
            assert not _one(database, "SELECT count(*) FROM jobs_job WHERE state = 'failed'")
            time.sleep(1)
    return time.perf_counter() - start


def main() -> None:
    if not (reference := os.environ.get("FUELEU_REFERENCE_DATA")):
        print(
            f"Skipped: set FUELEU_REFERENCE_DATA to the folder that holds {WORKBOOK}.",
            file=sys.stderr,
        )
        return
    with (
        Redis() as redis,
        installation("PostgreSQL", REDIS_URL=redis.url) as product,
        psycopg.connect(product.environment["DATABASE_URL"], autocommit=True) as database,
    ):
        energy_mj = write_files(Path(reference) / WORKBOOK, product.folder)
        start = time.perf_counter()
        product.run("import", "--company", "Load test", "ships.csv", "voyages.csv")
        ships = _one(database, "SELECT count(*) FROM ships_ship")
        print(f"Imported {ships:,} ships in {time.perf_counter() - start:.0f} s", flush=True)
        for workers in (1, 2):
            if workers > 1:
                product.run("shell", "-c", MARK_STALE)
            print(f"{workers} at work: {recompute(product, database, workers):.0f} s", flush=True)
            assert _one(database, "SELECT sum(energy_mj) FROM reports_shipyear") == energy_mj


if __name__ == "__main__":
    main()
