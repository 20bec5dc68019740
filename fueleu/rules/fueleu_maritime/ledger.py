"""Articles 20 and 21: when a ship may bank, borrow or pool. Amounts are whole grams.

Each check returns the reason for a refusal, with its article, or nothing.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal

from fueleu.rules.figures import GRAMS_PER_TONNE, ONE, ZERO, grouped, rounded
from fueleu.rules.fueleu_maritime.balance import borrowing_limit_g, penalty_eur
from fueleu.rules.fueleu_maritime.calculation import Carried, Result, settled
from fueleu.rules.parameters import RuleSet

HALF_A_KG = 500


@dataclass(frozen=True, slots=True)
class Standing:
    """A ship-year as the ledger sees it. Requests count whether or not they are approved yet."""

    name: str
    result: Result
    banking_g: int = 0
    borrowing: bool = False
    borrows_in_adjacent_year: bool = False
    leaves_pool_with_g: int | None = None
    has_document: bool = False
    earlier_year_without_document: int | None = None
    verifier_id: int | None = None
    earlier_year_advice: str = ""
    not_whole_because: str = ""
    """Why the balance is only that of a part of the year, if it is."""

    @property
    def adjusted_g(self) -> int:
        return int(rounded(self.result.adjusted_balance_g))

    @property
    def bankable_g(self) -> int:
        pooled = self.leaves_pool_with_g
        return max(self.adjusted_g if pooled is None else pooled, 0)


def _t(grams: int | Decimal) -> str:
    return f"{grouped(grams / GRAMS_PER_TONNE, 3)} t"


def why_not_bank(ship: Standing, amount_g: int, rules: RuleSet) -> str:
    article = rules.flexibility.articles["banking"]
    if ship.not_whole_because:
        return ship.not_whole_because
    if ship.has_document:
        return f"Nothing can be banked once the Document of Compliance is issued ({article})."
    if not ship.bankable_g:
        return f"The ship has no surplus to bank ({article})."
    if not 0 < amount_g <= ship.bankable_g:
        return (
            f"Bank more than nothing, and no more than the {_t(ship.bankable_g)} left ({article})."
        )
    return ""


def why_not_borrow(ship: Standing, rules: RuleSet) -> str:
    """Borrowing is all or nothing: the amount is the whole deficit."""
    articles, result = rules.flexibility.articles, ship.result
    article, limit_g = (
        articles["borrowing"],
        borrowing_limit_g(result.limit, result.energy_mj, rules),
    )
    if ship.not_whole_because:
        return ship.not_whole_because
    if ship.adjusted_g >= 0:
        return f"The ship has no deficit to borrow against ({article})."
    if ship.has_document:
        return f"The year is closed by its Document of Compliance ({articles['document']})."
    if ship.leaves_pool_with_g is not None:
        return f"A ship in a pool cannot borrow ({articles['pool_or_borrow']})."
    if ship.borrows_in_adjacent_year or result.carried.borrowed_last_year_g:
        return f"A ship cannot borrow in two years running ({article}(b))."
    if -ship.adjusted_g > limit_g:
        return (
            f"The deficit of {_t(-ship.adjusted_g)} is above the limit of {_t(limit_g)}, and a "
            f"part of it cannot be borrowed ({article}(a))."
        )
    return ""


def why_not_pool(ship: Standing, rules: RuleSet) -> str:
    articles = rules.flexibility.articles
    if ship.result.rules != rules.code:
        return f"{ship.name} is not under {rules.title}, as the pool is."
    if ship.not_whole_because:
        return ship.not_whole_because
    # The Commission's guidance, section 11.3, admits a ship that only brings last year's amounts.
    if not ship.result.energy_mj and not ship.result.carried.has_amounts:
        return (
            f"{ship.name} used no energy in the scope and brings nothing from the year before, so "
            f"it has no balance to pool ({articles['pool']})."
        )
    if ship.borrowing:
        return f"{ship.name} borrows, so it cannot pool ({articles['pool_or_borrow']})."
    if ship.has_document:
        return f"{ship.name} has its document for the year already ({articles['pool_closed']})."
    if rules.flexibility.pool_needs_document and (year := ship.earlier_year_without_document):
        return (
            f"{ship.name} has no Document of Compliance for {year} ({articles['pool_document']}). "
            f"{ship.earlier_year_advice}"
        ).strip()
    return ""


def why_not_trade(ship: Standing, received_g: int, rules: RuleSet) -> str:
    """For a pool whose other ships are unknown. `ship` stands as it would without the trade."""
    articles = rules.flexibility.articles
    if ship.leaves_pool_with_g is not None:
        return f"{ship.name} is in a pool already ({articles['pool']})."
    if reason := why_not_pool(ship, rules):
        return reason
    surplus_g = max(ship.adjusted_g, 0)
    if -received_g > surplus_g:
        return (
            f"{ship.name} has only {_t(surplus_g)} of surplus to sell ({articles['allocation']})."
        )
    return why_not_keep_banking(ship, received_g, rules)


def why_not_keep_banking(ship: Standing, received_g: int, rules: RuleSet) -> str:
    if ship.banking_g <= max(ship.adjusted_g + received_g, 0):
        return ""
    return (
        f"{ship.name} is banking {_t(ship.banking_g)}, and would no longer have that much "
        f"({rules.flexibility.articles['banking']}). Withdraw the banking first."
    )


def allocation_faults(members: Sequence[tuple[str, int, int]], rules: RuleSet) -> Iterator[str]:
    """Each member is its name, and the balances that it enters and leaves with."""
    articles = rules.flexibility.articles
    article = articles["allocation"]
    entering_g = sum(enters_g for _, enters_g, _ in members)
    leaving_g = sum(leaves_g for _, _, leaves_g in members)
    if len(members) < 2:
        yield f"A pool needs two or more ships ({articles['pool']})."
    if leaving_g != entering_g:
        yield (
            f"The allocation adds up to {grouped(leaving_g / GRAMS_PER_TONNE, 6)} t, but the pool "
            f"holds {grouped(entering_g / GRAMS_PER_TONNE, 6)} t ({article})."
        )
    if not rules.flexibility.pool_protects_ships:
        return
    if entering_g < 0:
        yield f"The pool's total of {_t(entering_g)} is negative ({article})."
    for name, enters_g, leaves_g in members:
        if leaves_g < min(enters_g, 0):
            worse = "a larger deficit than it had" if enters_g < 0 else "a deficit, having had none"
            yield f"{name} would leave with {worse} ({article})."


def pool_faults(ships: Sequence[Standing], verifier_id: int | None, rules: RuleSet) -> list[str]:
    members = [(ship.name, ship.adjusted_g, ship.leaves_pool_with_g or 0) for ship in ships]
    faults = [*allocation_faults(members, rules), *(why_not_pool(ship, rules) for ship in ships)]
    articles = rules.flexibility.articles
    for ship in ships:
        if ship.banking_g > ship.bankable_g:
            banked = f"{ship.name} is banking {_t(ship.banking_g)}"
            faults.append(f"{banked}, which the pool cannot also spend ({articles['banking']}).")
        if rules.flexibility.pool_needs_one_verifier and ship.verifier_id != verifier_id:
            faults.append(f"{ship.name} does not have the pool's verifier ({articles['pool']}).")
    return [fault for fault in faults if fault]


def suggested_allocation(ships: Sequence[Standing], rules: RuleSet) -> list[int]:
    """Clears the dearest deficits first, and draws on each free surplus in proportion."""
    leaving = [ship.adjusted_g for ship in ships]
    free = [max(ship.adjusted_g - ship.banking_g, 0) for ship in ships]
    free_g = sum(free)

    def dearness(index: int) -> Decimal:
        result = ships[index].result
        rate = penalty_eur(-ONE, result.intensity, rules, result.carried.penalty_years_before)
        return ONE if rate is None else rate

    spent_g = 0
    for index in sorted(range(len(ships)), key=dearness, reverse=True):
        covered_g = min(max(-leaving[index], 0), free_g - spent_g)
        leaving[index] += covered_g
        spent_g += covered_g
    for index, own_g in enumerate(free):
        if own_g:
            given_g = spent_g * own_g // free_g
            leaving[index] -= given_g
            spent_g, free_g = spent_g - given_g, free_g - own_g
    return leaving


def after_flexibility(
    result: Result, rules: RuleSet, approved_borrowing_g: int = 0, pooled_g: int = 0
) -> Result:
    """After a correction a pool's transfers stand, but no more is borrowed than the deficit."""
    deficit_g = max(-int(rounded(result.adjusted_balance_g)), 0)
    return settled(result, rules, min(approved_borrowing_g, deficit_g), pooled_g)


def traded_g(result: Result, received_g: int) -> int:
    """Balances are quoted to the kilogram, and what that rounds off starts no run of penalties."""
    deficit_g = -int(rounded(result.adjusted_balance_g))
    return deficit_g if received_g > 0 and 0 < deficit_g - received_g <= HALF_A_KG else received_g


def banked_g(result: Result, approved_g: int) -> int:
    """After a correction no more is banked than the surplus."""
    return min(approved_g, max(int(rounded(result.verified_balance_g)), 0))


def carried_forward(result: Result, approved_banking_g: int, rules: RuleSet) -> Carried:
    """A surplus that is not banked lapses, and a deficit that is paid for ends."""
    misses_subtarget = result.subtarget is not None and result.subtarget.penalty_eur != ZERO
    penalised = (result.verified_balance_g < 0 or misses_subtarget) and result.energy_mj > ZERO
    return Carried(
        banked_g=Decimal(banked_g(result, approved_banking_g)),
        borrowed_last_year_g=Decimal(result.borrowed_g),
        penalty_years_before=result.carried.penalty_years_before + 1 if penalised else 0,
        avoided_penalty_eur=settled(result, rules).penalty_eur if result.borrowed_g else None,
    )
