"""Article 15(4): a change of company. The records and the ledger follow the ship."""

from datetime import date

from django.core.exceptions import PermissionDenied, ValidationError
from django.db import transaction
from django.db.models import F, Q
from django.urls import reverse

from fueleu.accounts.models import User
from fueleu.accounts.trail import note_among, note_in_trail
from fueleu.web.fields import plausible_year
from fueleu.web.locking import lock
from fueleu.web.mail import notify
from fueleu.web.scoping import Access
from reports.models import Handover, ShipYear
from reports.models.ledger import ACTIVE
from reports.monitoring.copying import hand_over_equipment_tables
from reports.results.recomputation import refresh
from reports.workflow.pools import company_named
from ships.models import Ship


def _check_handover(handover: Handover) -> None:
    lock(handover.giver, handover.taker, handover.ship)
    ship = Ship.objects.get(pk=handover.ship_id)
    plausible_year(handover.day)
    if ship.released_at:
        raise ValidationError(ship.why_released)
    if ship.company != handover.giver or handover.giver == handover.taker:
        raise ValidationError("A ship goes from the company that has it to another.")
    if later_handover := ship.handovers.filter(
        state=Handover.State.DONE, day__gte=handover.day
    ).first():
        raise ValidationError(
            f"The ship last changed company on {later_handover.day}. Give a later day."
        )
    is_settling = (
        Q(stage=ShipYear.Stage.VERIFIED) | Q(pooled__isnull=False) | Q(requests__state__in=ACTIVE)
    )
    blocks_handover = Q(stage=ShipYear.Stage.SUBMITTED) | (
        is_settling & Q(year__gte=handover.day.year)
    )
    if ship_year := ship.years.filter(blocks_handover).first():
        raise ValidationError(
            f"{ship_year} is under review or already being settled by {handover.giver}. Finish or "
            "withdraw that first."
        )


@transaction.atomic
def offer(ship: Ship, company_name: str, day: date, *, by: User) -> Handover:
    ship.require(by, Access.MANAGE)
    handover = Handover(ship=ship, giver=ship.company, taker=company_named(company_name), day=day)
    _check_handover(handover)
    if ship.handovers.filter(state=Handover.State.OFFERED).exists():
        raise ValidationError("The ship is on offer already. Cancel that first.")
    handover.save()
    _record_and_notify(handover, "offered", by)
    return handover


def _close_offer(handover: Handover, state: str) -> None:
    if not Handover.objects.filter(pk=handover.pk, state=Handover.State.OFFERED).update(
        state=state
    ):
        raise ValidationError("This handover is no longer on offer.")
    handover.state = state


@transaction.atomic
def accept(handover: Handover, *, by: User) -> None:
    handover.taker.require(by, Access.MANAGE)
    _check_handover(handover)
    _close_offer(handover, Handover.State.DONE)
    ships = Ship.objects.filter(pk=handover.ship_id)
    _take_back_prices(handover)
    handover.particulars = ships.get().particulars()
    handover.save(update_fields=["particulars"])
    ships.update(company=handover.taker, version=F("version") + 1)
    hand_over_equipment_tables(handover)
    _record_and_notify(handover, "accepted", by)
    note_in_trail(ships.get(), "taken over", by, giver=handover.giver.name, day=handover.day)
    refresh(ships.get())


def _take_back_prices(handover: Handover) -> None:
    """What the giver paid for surplus is its own affair. Its audit trail keeps the prices."""
    priced = handover.ship.trades.exclude(price_eur_per_t=None)
    for trade in priced:
        note_in_trail(trade, "price withheld", handover.giver.name, price=trade.price_eur_per_t)
    priced.update(price_eur_per_t=None)


@transaction.atomic
def cancel(handover: Handover, *, by: User) -> None:
    if not any(side.allows(by, Access.MANAGE) for side in (handover.giver, handover.taker)):
        raise PermissionDenied("Only a manager of either company can cancel a handover.")
    _close_offer(handover, Handover.State.CANCELLED)
    _record_and_notify(handover, "cancelled", by)


def _record_and_notify(handover: Handover, action: str, by: User) -> None:
    note_among((handover.giver, handover.taker), handover, action, by)
    managers = [
        address
        for side in (handover.giver, handover.taker)
        for address in side.addresses(Access.MANAGE)
    ]
    text = f"The handover of {handover.ship} from {handover.giver} has been {action}."
    if handover.needs_partial_report:
        transfer = handover.rule_set.transfer
        text += (
            f" {handover.giver} must have its partial report verified by "
            f"{transfer.report_due(handover.day)} ({transfer.source})."
        )
    notify(managers, f"{handover}: {action}", text, reverse("handovers"))
