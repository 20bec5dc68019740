"""Paragraph 37: an operator's claims for sustainable fuel, which take its CO2 off the total."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal

from fueleu.rules.ets.assessment import EtsRules, gases_per_tonne, with_eea_inside
from fueleu.rules.figures import ZERO, plain, rounded, total
from fueleu.rules.fuels.batches import Batch, is_fossil, listed_as
from fueleu.rules.records import ShipRecords
from fueleu.rules.uk_ets.parameters import UkEtsRules
from fueleu.rules.voyages.activity import activity_of

ELIGIBILITY = (
    "Which fuels are eligible is set by a direction to the regulator, which has not been checked "
    "here. The verifier must verify each claim."
)


@dataclass(frozen=True, slots=True)
class Claim:
    """For one fuel of one delivery note."""

    id: int
    year: int
    fuel: str
    tonnes: Decimal
    purchased: date
    delivered: date
    batch_t: Decimal
    """What the note has of that fuel, less what was taken off the ship again."""
    claimed_before_t: Decimal = ZERO
    """By earlier claims on the batch, of any year and any operator."""
    has_certificate: bool = True
    credited_in_eu_t: Decimal = ZERO

    @property
    def free_t(self) -> Decimal:
        return max(self.batch_t - self.credited_in_eu_t - self.claimed_before_t, ZERO)


@dataclass(frozen=True, slots=True)
class JudgedClaim:
    claim: Claim
    counted_t: Decimal
    co2_factor: Decimal
    warnings: tuple[str, ...]

    @property
    def co2_t(self) -> Decimal:
        return self.counted_t * self.co2_factor

    @property
    def uses_fuel_twice(self) -> bool:
        """It is counted, though the EU credits some of the same fuel."""
        return bool(self.counted_t) and self.claim.tonnes > self.claim.free_t


def claim_faults(claim: Claim, rules: UkEtsRules, eu: EtsRules) -> Iterator[tuple[str, str]]:
    """Each condition that the claim fails, with the field that it is about."""
    if is_fossil(claim.fuel, eu.fueleu):
        yield "fuel", "A fossil fuel cannot be claimed (paragraph 37(1)(a))."
    earliest = _months_before(date(claim.year, 1, 1), rules.months_bought_ahead)
    if not earliest <= claim.purchased <= date(claim.year, 12, 31):
        yield (
            "purchased_on",
            f"Fuel claimed for {claim.year} must have been bought from {earliest} to the end of "
            f"{claim.year} (paragraph 37(1)(b)).",
        )
    if claim.delivered > (last := rules.due("claim_delivery", claim.year)):
        yield (
            "note",
            f"The fuel was delivered on {claim.delivered}. The last day for {claim.year} is {last} "
            "(paragraph 37(1)(c)).",
        )
    if claim.tonnes > claim.batch_t:
        yield (
            "tonnes",
            f"The note has only {_t(claim.batch_t)} of this fuel that was not taken off again "
            "(paragraph 37(1)(e)).",
        )
    elif claim.tonnes > claim.batch_t - claim.claimed_before_t:
        yield (
            "tonnes",
            f"{_t(claim.claimed_before_t)} of the batch's {_t(claim.batch_t)} is claimed already, "
            "and no fuel can be claimed twice (paragraph 37(1)(d)).",
        )


def judge_claims(
    claims: Sequence[Claim], fuel_used_t: Decimal, rules: UkEtsRules, eu: EtsRules
) -> list[JudgedClaim]:
    """In their order, up to the fuel that the operator used in UK activities (paragraph 37(4)).

    A claim fails here if its delivery note was changed after it was made.
    """
    judged, room_t = [], fuel_used_t
    for claim in claims:
        faults = [f"It is not counted. {text}" for _, text in claim_faults(claim, rules, eu)]
        counted_t = ZERO if faults else min(claim.tonnes, room_t)
        room_t -= counted_t
        factor = rules.fuels[listed_as(Batch(claim.fuel), rules.fuels, eu.fueleu) or ""].co2
        warnings = faults or _warnings(claim, counted_t, fuel_used_t, rules)
        judged.append(JudgedClaim(claim, counted_t, factor, tuple(warnings)))
    return judged


def _warnings(
    claim: Claim, counted_t: Decimal, fuel_used_t: Decimal, rules: UkEtsRules
) -> Iterator[str]:
    if counted_t < claim.tonnes:
        yield (
            f"Only {_t(counted_t)} is counted: all claims together cannot exceed the "
            f"{_t(fuel_used_t)} of fuel used in UK activities (paragraph 37(4))."
        )
    if claim.credited_in_eu_t:
        verdict = (
            f"Only {_t(claim.free_t)} is free, so this claim would use the same fuel twice. "
            "Reduce it."
            if claim.tonnes > claim.free_t
            else "The rest covers this claim, as long as no more of it is burnt there."
        )
        yield (
            f"{_t(claim.credited_in_eu_t)} of the batch was burnt where FuelEU or the EU ETS "
            f"credits it, and paragraph 37(1)(d) bars fuel used in another scheme. {verdict}"
        )
    if not claim.has_certificate:
        yield "The delivery note gives no certificate for this fuel. Add its reference there."
    if claim.purchased < _months_before(rules.in_force_from, rules.months_bought_ahead):
        yield (
            f"It was bought more than {rules.months_bought_ahead} months before the scheme began "
            "for shipping. The scheme year is taken to start on 1 January; ask the regulator."
        )


def credited_in_eu_t(
    records: ShipRecords, year: int, eu: EtsRules, note_id: int, fuel: str
) -> Decimal:
    """The batch's tonnes with a proof that were burnt on a leg with an end in the EEA.

    All of them count, because FuelEU may allocate all the fuel of a leg that is half in scope.
    """
    law = replace(eu.fueleu, scope=eu.scope)
    return total(
        tonnes
        for part in activity_of(with_eea_inside(records, eu), year, law).legs
        if part.leg.share.eligible
        for key, tonnes in part.tonnes.items()
        if (key[0].record, key[0].fuel) == (f"note/{note_id}", fuel)
        and gases_per_tonne(key, eu).zero_rated_co2
    )


def _months_before(day: date, months: int) -> date:
    year, month = divmod(day.year * 12 + day.month - 1 - months, 12)
    return date(year, month + 1, 1)


def _t(tonnes: Decimal) -> str:
    return f"{plain(rounded(tonnes, 3))} t"
