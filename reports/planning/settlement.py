"""A plan in whole grams, costed and checked by the rules that the ledger uses."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from decimal import Decimal

from fueleu.rules.figures import GRAMS_PER_TONNE, ZERO, rounded, total
from fueleu.rules.fueleu_maritime import balance, ledger
from fueleu.rules.fueleu_maritime.calculation import settled
from fueleu.rules.fueleu_maritime.ledger import Standing
from fueleu.rules.parameters import RuleSet
from reports.planning.outcome import Outcome
from reports.planning.prices import Prices


@dataclass(frozen=True, slots=True)
class FuelChange:
    offer: int
    name: str
    tonnes: Decimal
    cost_eur: Decimal
    """The premium over the fuel replaced, less the allowances saved."""


@dataclass(frozen=True, slots=True)
class Pending:
    """A draft pool, a planned trade or a request. Until it takes effect, the penalty is owed."""

    pool_name: str = ""
    pool: int | None = None
    """None for a pool outside this installation."""
    traded_g: int = 0
    trade_eur: Decimal | None = None
    """Negative for a sale, and None if the trade has no price."""
    borrows: bool = False
    banks: bool = False
    obstacle: str = ""
    """Why it cannot take effect as it stands."""

    def __bool__(self) -> bool:
        return bool(self.pool_name or self.borrows or self.banks)


@dataclass(frozen=True)
class Position:
    """A ship-year as the planner finds it."""

    ship_year: int
    imo: str
    ledger: Standing
    outcome: Outcome
    share_to_come: Decimal = ZERO
    fuels: tuple[FuelChange, ...] = ()
    ship: int | None = None
    pending: Pending = Pending()
    data_until: datetime | None = None
    is_forecast: bool = False

    @property
    def standing(self) -> Standing:
        return replace(self.ledger, result=self.outcome.result)

    @property
    def held_because(self) -> str:
        """Why the plan leaves the ship as it is; empty if it is free."""
        standing = self.ledger
        reasons = {
            "It has its Document of Compliance.": standing.has_document,
            "Its log lacks the part of the year with another company.": standing.not_whole_because,
            "It is in a pool already.": standing.leaves_pool_with_g is not None,
            "It has a request to bank or borrow already.": standing.banking_g or standing.borrowing,
            "Its penalty is undefined, and is not in the costs.": self.outcome.penalty_eur is None,
        }
        return next((reason for reason, holds in reasons.items() if holds), "")

    @property
    def may_bank_the_rest(self) -> bool:
        """Its pool stands, but what that leaves it would lapse."""
        standing = self.ledger
        is_closed = standing.has_document or standing.not_whole_because or self.pending.obstacle
        return standing.leaves_pool_with_g is not None and not (is_closed or standing.banking_g)

    @property
    def penalty_eur_per_t(self) -> Decimal | None:
        result, rules = self.outcome.result, self.outcome.rules
        if result.adjusted_balance_g < 0 and result.penalty_eur:
            return result.penalty_eur / -result.adjusted_balance_g * GRAMS_PER_TONNE
        penalty_years = result.carried.penalty_years_before
        return balance.penalty_eur(-GRAMS_PER_TONNE, result.intensity, rules, penalty_years)

    def borrowing_eur_per_t(self, prices: Prices) -> Decimal:
        """Borrowing ends a run of penalties, so next year's is a first one."""
        result, rules = self.outcome.result, self.outcome.rules
        first_eur = balance.penalty_eur(-GRAMS_PER_TONNE, result.intensity, rules) or ZERO
        next_year_eur = first_eur if prices.next_year_eur is None else prices.next_year_eur
        return rules.flexibility.repayment_factor * next_year_eur


@dataclass(frozen=True, slots=True)
class Action:
    ship_year: int
    imo: str
    name: str
    balance_g: int
    """After any change of fuel."""
    pooled_g: int | None
    """Received from the pool, or given to it if negative. None if the ship stays out."""
    borrowed_g: int
    banked_g: int
    penalty_eur: Decimal
    cost_eur: Decimal
    fuels: tuple[FuelChange, ...] = ()
    held_because: str = ""
    cannot_pool_because: str = ""
    ship: int | None = None
    lacks_document_for: int | None = None
    """The earlier year whose Document of Compliance would let it pool."""
    banks_the_rest: bool = False
    """It stays in the pool that it has, and the banking is new."""
    pending: Pending = Pending()
    data_until: datetime | None = None
    """Where its log ends, if that covers only a part of the year."""
    is_forecast: bool = False

    @property
    def unbanked_g(self) -> int:
        return max(self.balance_g + (self.pooled_g or 0) - self.banked_g, 0)

    @property
    def kinds(self) -> list[str]:
        if self.held_because:
            return ["keep", "bank"] if self.banks_the_rest else ["keep"]
        done = {
            "change-fuel": self.fuels,
            "pool": self.pooled_g is not None,
            "borrow": self.borrowed_g,
        }
        done |= {"bank": self.banked_g, "pay": self.penalty_eur}
        return [kind for kind, holds in done.items() if holds] or ["keep"]


@dataclass(frozen=True, slots=True)
class Settlement:
    actions: tuple[Action, ...]
    bought_g: int
    """Negative if surplus is sold."""
    trade_eur: Decimal
    cost_without_plan_eur: Decimal = ZERO
    gap_eur: Decimal | None = None

    @property
    def cost_eur(self) -> Decimal:
        return total(action.cost_eur for action in self.actions) + self.trade_eur

    @property
    def saving_eur(self) -> Decimal:
        return self.cost_without_plan_eur - self.cost_eur

    @property
    def lacking_documents(self) -> list[Action]:
        return [action for action in self.actions if action.lacks_document_for]

    @property
    def with_pending(self) -> list[Action]:
        return [action for action in self.actions if action.pending]

    @property
    def obstructed(self) -> list[Action]:
        return [action for action in self.actions if action.pending.obstacle]

    @property
    def planned_trades(self) -> list[Pending]:
        steps = (action.pending for action in self.actions)
        return [step for step in steps if step.traded_g and not step.obstacle]

    @property
    def planned_trades_eur(self) -> Decimal:
        """It is part of the ships' own costs."""
        return total(trade.trade_eur or ZERO for trade in self.planned_trades)

    @property
    def unpriced_trades(self) -> int:
        return sum(trade.trade_eur is None for trade in self.planned_trades)

    @property
    def data_until(self) -> datetime | None:
        """The earliest end of a log that covers only a part of the year."""
        return min(filter(None, (action.data_until for action in self.actions)), default=None)


def action_of(
    ship: Position, prices: Prices, pooled_g: int | None, borrows: bool, banks: bool
) -> Action:
    standing, outcome = ship.standing, ship.outcome
    borrowed_g = max(-standing.adjusted_g, 0) if borrows else 0
    result = settled(outcome.result, outcome.rules, borrowed_g, pooled_g or 0)
    banked_g = ledger.banked_g(
        result, standing.adjusted_g + (pooled_g or 0) if banks else standing.banking_g
    )
    penalty_eur = rounded(result.penalty_eur or ZERO) + outcome.other_penalties_eur
    banked_g = max(banked_g, 0)
    next_year_eur = borrowed_g * ship.borrowing_eur_per_t(prices) - banked_g * prices.banked_eur
    fuel_eur = total(change.cost_eur for change in ship.fuels)
    trade_eur = ZERO if pooled_g is None else ship.pending.trade_eur or ZERO
    cannot_pool = "" if ship.held_because else ledger.why_not_pool(standing, outcome.rules)
    return Action(
        ship.ship_year,
        ship.imo,
        standing.name,
        standing.adjusted_g,
        pooled_g,
        borrowed_g,
        banked_g,
        penalty_eur,
        penalty_eur + trade_eur + rounded(next_year_eur / GRAMS_PER_TONNE + fuel_eur),
        ship.fuels,
        ship.held_because,
        cannot_pool,
        ship.ship,
        standing.earlier_year_without_document if cannot_pool else None,
        banks_the_rest=bool(ship.held_because and banks and banked_g),
        pending=ship.pending,
        data_until=ship.data_until,
        is_forecast=ship.is_forecast,
    )


def if_nothing_is_done(ship: Position, prices: Prices) -> Action:
    """What the ship owes if nothing more takes effect."""
    standing, pending = ship.ledger, ship.pending
    in_effect = replace(
        standing,
        leaves_pool_with_g=None if pending.pool_name else standing.leaves_pool_with_g,
        borrowing=standing.borrowing and not pending.borrows,
        banking_g=0 if pending.banks else standing.banking_g,
    )
    action = as_it_stands(replace(ship, ledger=in_effect, pending=Pending()), prices)
    return replace(action, held_because=ship.held_because, pending=pending)


def as_it_stands(ship: Position, prices: Prices, *, banks: bool = False) -> Action:
    """The action that keeps the ship's present pool and requests, and adds at most a banking."""
    if ship.pending.obstacle:
        return if_nothing_is_done(ship, prices)
    standing, leaves_g = ship.ledger, ship.ledger.leaves_pool_with_g
    pooled_g = None if leaves_g is None else leaves_g - standing.adjusted_g
    return action_of(ship, prices, pooled_g, standing.borrowing, banks)


def settlement_of(actions: Sequence[Action], prices: Prices) -> Settlement:
    bought_g = sum(action.pooled_g or 0 for action in actions if not action.held_because)
    price_eur = (prices.buy_eur if bought_g > 0 else prices.sell_eur) or ZERO
    return Settlement(tuple(actions), bought_g, rounded(bought_g * price_eur / GRAMS_PER_TONNE))


def refusals(
    plan: Settlement, ships: Sequence[Position], prices: Prices, rules: RuleSet
) -> list[str]:
    return [reason for reason in _refusals(plan, ships, prices, rules) if reason]


def _refusals(
    plan: Settlement, ships: Sequence[Position], prices: Prices, rules: RuleSet
) -> Iterator[str]:
    members = []
    for ship, action in zip(ships, plan.actions, strict=True):
        if action.held_because:
            continue
        standing = ship.standing
        if action.pooled_g is not None:
            yield ledger.why_not_pool(standing, rules)
            standing = replace(standing, leaves_pool_with_g=action.balance_g + action.pooled_g)
            members.append((action.name, action.balance_g, action.balance_g + action.pooled_g))
        if action.borrowed_g:
            yield ledger.why_not_borrow(standing, rules)
        if action.banked_g:
            yield ledger.why_not_bank(standing, action.banked_g, rules)
    if plan.bought_g:
        members.append(("The partner", plan.bought_g, 0))
        if (prices.buy_eur if plan.bought_g > 0 else prices.sell_eur) is None:
            yield "Surplus is traded without a price."
    if members:
        yield from ledger.allocation_faults(members, rules)
