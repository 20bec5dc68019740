"""Cuts known years short, and holds each forecast against the whole year.

Run it with `python -m benchmarks.forecast`. All the ships are invented.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from decimal import Decimal
from random import Random
from statistics import median, quantiles

import msgspec

from benchmarks.installation import installation, step
from fueleu.rules.inputs import Inputs
from fueleu.rules.records import ShipRecords, new_year
from fueleu.rules.year_records import trimmed
from reports.planning.cost import Bill, Bills, cost_of
from reports.planning.forecast import forecast_of
from reports.planning.projection import project
from tests.support import clean_years
from tests.support.clean_years import TRADES, YEAR, sailed
from tests.support.product import CHECKOUT

SAMPLE_FLEET = CHECKOUT / "tests" / "support" / "sample_fleet"
PRICES = {"ets": Decimal(75)}
CUTS = [datetime(YEAR, month, 3, tzinfo=UTC) for month in (1, 2, 4, 7, 10, 12)]
SEEDS, TRAMPS = 3, 18
ASIA = (("NLRTM", 8300), *[("SGSIN", 2200), ("CNSHA", 2200)] * 4, ("SGSIN", 8300))
ROUNDS = (clean_years.ATLANTIC, clean_years.GULF, clean_years.FAR_EAST, ASIA)


@dataclass(frozen=True)
class Trial:
    """Errors are shares of the whole year's cost, and positive if the forecast is too high."""

    cut: datetime
    error: float
    scaled_error: float
    """Of the year's own log, scaled by time."""
    penalty_error: float | None
    holds: bool
    width: float


def cut_short(records: ShipRecords, at: datetime) -> ShipRecords:
    """What the office had on that day."""
    stops = (
        stop if stop.end <= at else replace(stop, departure=None, bound_for=None)
        for stop in records.stops
        if stop.start <= at
    )
    return replace(
        records,
        entries=tuple(entry for entry in records.entries if entry.end <= at),
        stops=tuple(stops),
        notes=tuple(note for note in records.notes if note.delivered <= at),
        connections=tuple(one for one in records.connections if one.end <= at),
    )


def inputs_of(records: ShipRecords) -> Inputs:
    return Inputs.for_year(YEAR, "2023", trimmed(records, YEAR))


def trials(records: ShipRecords) -> Iterator[Trial]:
    truth = Bill.of(inputs_of(records).assessed())
    true_eur = truth.total_eur(PRICES)
    for cut in CUTS:
        known = cut_short(records, cut)
        inputs = inputs_of(known)
        so_far = inputs.assessed()
        if (filled := project(so_far, inputs, known)) is None:
            continue
        cost = cost_of(Bills(Bill.of(so_far), filled.likely, filled.extremes), PRICES)
        scaled_eur = Decimal(0)
        if scaled := forecast_of(so_far, inputs.rules):
            end = scaled.year_end
            scaled_eur = (end.penalty_eur or 0) + (end.allowances_t or 0) * PRICES["ets"]
        penalty_eur = truth.penalty_eur
        yield Trial(
            cut,
            float(cost.year_eur / true_eur - 1),
            float(scaled_eur / true_eur - 1),
            float((filled.likely.penalty_eur or 0) / penalty_eur - 1) if penalty_eur else None,
            cost.low_eur <= true_eur <= cost.high_eur,
            float((cost.high_eur - cost.low_eur) / true_eur),
        )


def sample_fleet() -> list[ShipRecords]:
    with installation("SQLite") as product:
        product.run("import", "--company", "Invented", *map(str, SAMPLE_FLEET.glob("*.csv")))
        return msgspec.convert(
            step(product, "every_ships_records"), list[ShipRecords], str_keys=True
        )


def steady_ships() -> Iterator[ShipRecords]:
    for name, trade in TRADES.items():
        for seed in range(SEEDS):
            yield sailed(trade, Random(f"{name} {seed}"), since=new_year(YEAR - 1))


def tramps() -> Iterator[ShipRecords]:
    """Each round from Rotterdam is drawn at random, and one of them stays in Asia for months."""
    for random in map(Random, range(TRAMPS)):
        ports = tuple(port for _ in range(20) for port in random.choice(ROUNDS))
        yield sailed(replace(TRADES["bulk carrier"], ports=ports), random, new_year(YEAR - 1))


def row(name: str, found: list[Trial]) -> str:
    def typical(errors: Iterable[float]) -> str:
        sizes = [abs(error) for error in errors]
        return f"{median(sizes):.1%}, {quantiles(sizes, n=10, method='inclusive')[-1]:.1%}"

    cells = [
        name,
        len(found),
        typical(one.error for one in found),
        typical(one.scaled_error for one in found),
        typical(one.penalty_error for one in found if one.penalty_error is not None),
        f"{sum(one.holds for one in found)} ({sum(one.holds for one in found) / len(found):.0%})",
        f"{median(one.width for one in found):.0%}",
    ]
    return f"| {' | '.join(map(str, cells))} |"


def main() -> None:
    print("| Ships | Forecasts | Error | By scaling | Penalty alone | In the range | Its width |")
    fleets = {"Sample fleet": sample_fleet(), "Steady trades": steady_ships(), "Tramps": tramps()}
    every = []
    for name, ships in fleets.items():
        found = [trial for records in ships for trial in trials(records)]
        print(row(name, found), flush=True)
        every += found
    for cut in CUTS:
        print(row(f"All, cut on {cut.day} {cut:%B}", [one for one in every if one.cut == cut]))
    print(row("All", every))


if __name__ == "__main__":
    main()
