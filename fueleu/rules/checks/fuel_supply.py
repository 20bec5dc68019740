"""Holds the year's fuel burnt against its delivery notes. The rest has to fit in the tanks."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from decimal import Decimal

from fueleu.rules.checks.logbook import Logbook, main_fuel
from fueleu.rules.findings import Finding, Severity
from fueleu.rules.fueleu_maritime.calculation import Burn, summed
from fueleu.rules.fuels.batches import Batch, listed_as, row_for
from fueleu.rules.records import DeliveryNote
from fueleu.rules.vocabulary import Consumer, FuelClass, ShipType

OIL, OILS = "oil", ("hfo", "lfo", "mdo")
# The stock can change by about two of the largest deliveries, or more if they come by lorry.
DELIVERIES_IN_THE_TANKS, LEAST_TANK_T_PER_GT = 2, 0.02
METERING = 0.03
LARGEST_UNLOGGED_PART = 0.02
NOTES_ARE_KEPT = 0.8  # Many operators enter only the notes of the fuels that need a proof.
BURN_THEIR_CARGO = (ShipType.LNG_CARRIER, ShipType.GAS_CARRIER)


@dataclass(slots=True)
class Account:
    """One family of fuels. Logs and notes name the oils too loosely to tell them apart."""

    notes: list[DeliveryNote] = field(default_factory=list)
    burnt_t: float = 0.0

    @property
    def supplied_t(self) -> float:
        return float(sum(note.tonnes - note.debunkered_t for note in self.notes))

    def slack_t(self, gross_tonnage: int) -> float:
        largest_t = float(max((note.tonnes for note in self.notes), default=0))
        tanks_t = max(DELIVERIES_IN_THE_TANKS * largest_t, LEAST_TANK_T_PER_GT * gross_tonnage)
        return tanks_t + METERING * self.burnt_t


def fuel_against_supply(book: Logbook) -> Iterator[Finding]:
    start, end = book.rows[0].entry.start, book.rows[-1].entry.end
    notes = [note for note in book.records.notes if start <= note.delivered <= end]
    logged_hours = sum(row.hours for row in book.rows if row.entry.lines or row.is_connected)
    if (
        not notes
        or logged_hours < (1 - LARGEST_UNLOGGED_PART) * (end - start).total_seconds() / 3600
    ):
        return
    accounts = _accounts(notes, book)
    supplied_t = sum(account.supplied_t for account in accounts.values())
    are_kept = supplied_t >= NOTES_ARE_KEPT * sum(one.burnt_t for one in accounts.values())
    share = sum(row.share * row.hours for row in book.rows) / sum(row.hours for row in book.rows)
    for family, account in accounts.items():
        name = "oil" if family == OIL else row_for(family, book.fuel_table).name
        spare_t = account.supplied_t - account.burnt_t
        if abs(spare_t) <= account.slack_t(book.records.gross_tonnage):
            continue
        facts = (
            f"Delivery notes supply {account.supplied_t:,.0f} t of {name} in {book.year}, and the "
            f"log burns {account.burnt_t:,.0f} t."
        )
        if spare_t > 0:
            oil_t = spare_t * (1 if family == OIL else book.oil_per_t(family))
            message = (
                f"{facts} The other {spare_t:,.0f} t would hardly fit in the tanks. Check that the "
                "log has all the fuel, and that no note is entered twice."
            )
            euros = book.euros_for(oil_t * share)
            yield Finding("supplied-not-burnt", Severity.WARNING, message, euros)
        elif are_kept and (family == OIL or book.records.ship_type not in BURN_THEIR_CARGO):
            message = f"{facts} Add the missing notes, or check which fuel the log names."
            euros = (
                None if family == OIL else _euros_if_oil(family, -spare_t / account.burnt_t, book)
            )
            yield Finding("burnt-not-supplied", Severity.WARNING, message, euros)


def _euros_if_oil(family: str, part: float, book: Logbook) -> Decimal | None:
    """If that part of the family's energy had come from heavy fuel oil."""
    if not book.stakes:
        return None
    now, burns = book.stakes.calculation, []
    for burn in now.burns:
        if _family(burn.batch.fuel, book) == family:
            moved_t = burn.tonnes * Decimal(f"{part:.4f}")
            oil_t = moved_t * Decimal(f"{book.oil_per_t(burn.batch.fuel):.4f}")
            burns.append(Burn(Batch("hfo"), Consumer.ENGINE, oil_t, burn.share))
            burn = replace(burn, tonnes=burn.tonnes - moved_t)
        burns.append(burn)
    return book.stakes.if_calculation_were(replace(now, burns=summed(b for b in burns if b.tonnes)))


def _accounts(notes: list[DeliveryNote], book: Logbook) -> dict[str, Account]:
    burnt_t: dict[str, float] = defaultdict(float)
    for row in book.rows:
        for line in row.entry.lines:
            burnt_t[book.fuel_of(line)] += float(line.tonnes)
    accounts: dict[str, Account] = defaultdict(Account)
    for fuel, tonnes in burnt_t.items():
        accounts[_family(fuel, book)].burnt_t += tonnes
    for note in notes:
        accounts[_family(main_fuel(note), book)].notes.append(note)
    return accounts


def _family(fuel: str, book: Logbook) -> str:
    table = book.fuel_table
    fossils = {
        code for code, row in table.factors.fuels.items() if row.fuel_class is FuelClass.FOSSIL
    }
    family = listed_as(Batch(fuel), fossils, table) or fuel
    return OIL if family in OILS else family
