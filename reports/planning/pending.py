"""What a ship-year has drafted or asked for, which has not taken effect."""

from dataclasses import replace

from fueleu.rules.figures import rounded
from fueleu.rules.fueleu_maritime import ledger
from fueleu.rules.fueleu_maritime.ledger import Standing
from reports.models import FlexibilityRequest, Pool, PoolMember, ShipYear
from reports.planning.settlement import Pending
from reports.workflow import pools
from ships.models import OutsideTrade


class PendingSteps:
    """Those of one fleet's year. A pool is checked once, whatever its number of ships."""

    def __init__(self, company_id: int, year: int) -> None:
        own = {"ship_year__company": company_id, "ship_year__year": year}
        members = PoolMember.objects.filter(**own).exclude(pool__state=Pool.State.VERIFIED)
        self.pools = {one.ship_year_id: one.pool for one in members.select_related("pool")}
        self.faults = {
            pool: pools.faults_of(pool, list(pool.members.all()))
            for pool in set(self.pools.values())
        }
        planned = OutsideTrade.objects.filter(year=year, verified_on=None)
        self.trades = {one.ship_id: one for one in planned.filter(ship__years__company=company_id)}
        asked = FlexibilityRequest.objects.filter(**own, state=FlexibilityRequest.State.REQUESTED)
        self.requests = dict(asked.values_list("ship_year", "kind"))

    def of(self, ship_year: ShipYear, standing: Standing) -> Pending:
        """`standing` has the balance that the plan works with, which may be a forecast."""
        kind, rules = self.requests.get(ship_year.pk), ship_year.rule_set
        pending = Pending(banks=kind == FlexibilityRequest.Kind.BANK)
        if kind == FlexibilityRequest.Kind.BORROW:
            return replace(pending, borrows=True, obstacle=ledger.why_not_borrow(standing, rules))
        if pool := self.pools.get(ship_year.pk):
            obstacle = " ".join(self.faults[pool][:2])
            return replace(pending, pool_name=pool.name, pool=pool.pk, obstacle=obstacle)
        if trade := self.trades.get(ship_year.ship_id):
            alone = replace(standing, leaves_pool_with_g=None)
            return replace(
                pending,
                pool_name=trade.pool_name,
                traded_g=trade.received_g,
                trade_eur=None if trade.cost_eur is None else rounded(trade.cost_eur, 2),
                obstacle=ledger.why_not_trade(alone, trade.received_g, rules),
            )
        return pending
