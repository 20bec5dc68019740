"""What follows verification: the ledger, the penalty, the document, and the allowances."""

from collections.abc import Iterator
from decimal import Decimal

from django.db.models import Sum
from django.urls import reverse

from fueleu.rules.figures import GRAMS_PER_TONNE, ZERO
from fueleu.web.templatetags.figures import number
from reports.models import (
    FlexibilityRequest,
    OutsideVerification,
    Payment,
    Pool,
    PoolMember,
    PoolParty,
    ShipYear,
)
from reports.models.ledger import ACTIVE
from reports.todo.fleet import Fleet
from reports.todo.task import Kind, Task, ship_task
from reports.workflow import surrender
from reports.workflow.deadlines import due, surrender_due
from reports.workflow.ledger import owed_eur
from ships.models import OutsideTrade

COVER = Kind("cover-deficit", "Pool or borrow for the {year} deficit", "penalty")
BANK = Kind("use-surplus", "Bank or pool the {year} surplus")
CONFIRM_POOL = Kind("confirm-pool", "Confirm the {year} pool")
DECISION = Kind("outside-decision", "Record the approval of {year}'s banking, borrowing or pool")
PAY = Kind("pay", "Pay the {year} penalty", "to pay")
DOCUMENT = Kind("document", "Record the {year} Document of Compliance")
SURRENDER = Kind("surrender", "Surrender {year}'s EU ETS allowances", "at your price")


def settling(fleet: Fleet) -> Iterator[Task]:
    """The next step of each verified year. One that waits for a decision here has none."""
    verified = [
        one
        for one in fleet.unfinished
        if one.stage == ShipYear.Stage.VERIFIED and not one.is_another_companys
    ]
    if not verified:
        return
    requests = FlexibilityRequest.objects.filter(ship_year__in=verified, state__in=ACTIVE)
    request_states = dict(requests.values_list("ship_year", "state"))
    members = PoolMember.objects.filter(ship_year__in=verified)
    pool_states = dict(members.values_list("ship_year", "pool__state"))
    trades = OutsideTrade.objects.filter(ship__in={one.ship_id for one in verified})
    outside_pools = {(trade.ship_id, trade.year): trade for trade in trades}
    payments = Payment.objects.filter(ship_year__in=verified).order_by().values_list("ship_year")
    paid, owed = dict(payments.annotate(Sum("amount_eur"))), _owed(verified)
    for result in verified:
        request, pool = request_states.get(result.pk), pool_states.get(result.pk)
        trade = outside_pools.get((result.ship_id, result.year))
        waits = request == FlexibilityRequest.State.REQUESTED or pool not in (None, "verified")
        if (trade and not trade.verified_on) or (waits and result.is_verified_outside):
            deadline = due(result.rule_set, "flexibility", result.year)
            yield ship_task(DECISION, result, "ship-year-settle", deadline)
        elif not waits:
            amounts = owed[result.pk], paid.get(result.pk, ZERO)
            yield _next_step(
                result, *amounts, has_request=bool(request), is_pooled=bool(pool or trade)
            )


def _owed(results: list[ShipYear]) -> dict[int, Decimal]:
    outside = OutsideVerification.objects.filter(
        ship_year__in=[one for one in results if one.is_verified_outside]
    )
    latest = {one.ship_year_id: one for one in outside.select_related("ship_year").order_by("pk")}
    owed = {result.pk: result.penalty_eur or ZERO for result in results}
    return owed | {pk: owed_eur(recorded.ship_year, recorded) for pk, recorded in latest.items()}


def _next_step(
    result: ShipYear, owed: Decimal, paid: Decimal, *, has_request: bool, is_pooled: bool
) -> Task:
    flexibility = due(result.rule_set, "flexibility", result.year)
    document = due(result.rule_set, "document", result.year)
    balance_g, page = result.balance_g or 0, "ship-year-settle"
    if balance_g < 0 and not (has_request or is_pooled or paid or flexibility.has_passed):
        return ship_task(COVER, result, page, flexibility, owed)
    if owed > paid:
        return ship_task(PAY, result, page, document, owed - paid)
    # The document ends banking, so a surplus that is not banked first is lost.
    if balance_g >= 1 and not has_request:
        deadline = document if is_pooled or flexibility.has_passed else flexibility
        detail = f"{number(balance_g / GRAMS_PER_TONNE)} t CO2eq"
        return ship_task(BANK, result, page, deadline, detail=detail)
    return ship_task(DOCUMENT, result, page, document)


def pools_to_confirm(fleet: Fleet) -> Iterator[Task]:
    parties = PoolParty.objects.filter(
        company__in=fleet.companies, confirmed_by="", pool__state=Pool.State.DRAFT
    )
    for party in parties.select_related("pool"):
        pool = party.pool
        deadline, path = due(pool.rule_set, "flexibility", pool.year), pool.get_absolute_url()
        yield Task(CONFIRM_POOL, party.company_id, pool.name, path, pool.year, deadline)


def allowances(fleet: Fleet) -> Iterator[Task]:
    for bill in surrender.bills(fleet.companies, leaving_out=fleet.stub_ids):
        if bill.outstanding_t and bill.year <= fleet.this_year:
            so_far = " so far" if bill.year == fleet.this_year else ""
            yield Task(
                SURRENDER,
                bill.company.pk,
                bill.company.name,
                reverse("surrender", args=[bill.company.pk, bill.year]),
                bill.year,
                surrender_due(bill.year),
                bill.outstanding_eur,
                f"{number(bill.outstanding_t)} t{so_far}",
            )
