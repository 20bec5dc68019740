"""Banking, borrowing, payments and the Document of Compliance.

Each step holds the ship's lock and works on fresh figures, so no surplus is spent twice.
"""

from dataclasses import replace
from decimal import Decimal

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone

from fueleu.accounts.models import User
from fueleu.accounts.trail import note_in_trail, trail_entry
from fueleu.rules.figures import ZERO, grouped, rounded, total
from fueleu.rules.fueleu_maritime.calculation import Result
from fueleu.rules.fueleu_maritime.ledger import Standing, why_not_bank, why_not_borrow
from fueleu.web.scoping import Access
from fueleu.web.templatetags.figures import number
from fueleu.web.writing import snapshot
from reports.models import (
    ComplianceDocument,
    FlexibilityRequest,
    OutsideVerification,
    Payment,
    Pool,
    PoolMember,
    ShipYear,
)
from reports.models.ledger import ACTIVE
from reports.results.outside import result_by_verifier
from reports.results.recomputation import locked_and_current, refresh
from reports.statements.service import request_ship_statement
from reports.workflow.earlier_years import first_unsettled_before
from reports.workflow.notifications import required_text, tell_company, tell_verifier
from reports.workflow.periods import why_not_settle, why_not_whole
from reports.workflow.released_surplus import why_surplus_is_spent

Kind, State = FlexibilityRequest.Kind, FlexibilityRequest.State
LONGEST_NAME = 200


def standing_of(ship_year: ShipYear) -> Standing:
    result = ship_year.assessment and ship_year.assessment.result
    if not result:
        raise ValidationError(f"{ship_year} has no FuelEU figure.")
    ship, year = ship_year.ship, ship_year.year
    active = FlexibilityRequest.objects.filter(ship_year__ship=ship, state__in=ACTIVE)
    requests = {
        (its_year, kind): amount_g
        for its_year, kind, amount_g in active.values_list("ship_year__year", "kind", "amount_g")
    }
    unsettled = first_unsettled_before(ship_year)
    member = PoolMember.objects.filter(ship_year=ship_year).first()
    leaves_pool_with_g = member.leaving_g if member else None
    if trade := ship.trades.filter(year=year).first():
        leaves_pool_with_g = int(rounded(result.adjusted_balance_g)) + trade.received_g
    borrowed_outside = ship.positions.filter(year__in=(year - 1, year + 1), borrowed_t__gt=0)
    spent = why_surplus_is_spent(ship, year) if result.adjusted_balance_g > 0 else ""
    return Standing(
        ship.name,
        result,
        banking_g=requests.get((year, Kind.BANK), 0),
        borrowing=(year, Kind.BORROW) in requests,
        borrows_in_adjacent_year=any(
            (adjacent, Kind.BORROW) in requests for adjacent in (year - 1, year + 1)
        )
        or borrowed_outside.exists(),
        leaves_pool_with_g=leaves_pool_with_g,
        has_document=ComplianceDocument.objects.filter(ship_year=ship_year).exists(),
        earlier_year_without_document=unsettled.year if unsettled else None,
        verifier_id=ship_year.company.verifier_id,
        earlier_year_advice=unsettled.advice if unsettled else "",
        not_whole_because=why_not_whole(ship_year) or spent,
    )


def _verifiers_result(
    ship_year: ShipYear, recorded: OutsideVerification | None = None
) -> Result | None:
    result = ship_year.is_verified_outside and ship_year.assessment and ship_year.assessment.result
    if not result:
        return None
    recorded = recorded or OutsideVerification.objects.filter(ship_year=ship_year).latest("pk")
    return result_by_verifier(result, recorded, ship_year.rule_set)


def cautious_standing_of(ship_year: ShipYear) -> Standing:
    """For banking and selling: a surplus that an outside verifier did not find does not exist."""
    standing, theirs = standing_of(ship_year), _verifiers_result(ship_year)
    if theirs is None or theirs.adjusted_balance_g >= standing.result.adjusted_balance_g:
        return standing
    lower = replace(standing, result=theirs)
    if standing.leaves_pool_with_g is None:
        return lower
    shortfall_g = standing.adjusted_g - lower.adjusted_g
    return replace(lower, leaves_pool_with_g=standing.leaves_pool_with_g - shortfall_g)


def _why_trade_is_open(ship_year: ShipYear) -> str:
    if ship_year.ship.trades.filter(year=ship_year.year, verified_on=None).exists():
        return "The ship's outside pool has no date of verification. Add it, or delete the trade."
    return ""


def _refuse_if(reason: str) -> None:
    if reason:
        raise ValidationError(reason)


@transaction.atomic
def bank_surplus(ship_year: ShipYear, amount_g: int | None, *, by: User) -> FlexibilityRequest:
    """Asks to bank `amount_g`, or the whole surplus if that is None."""
    ship_year.require(by, Access.EDIT)
    ship_year = locked_and_current(ship_year)
    standing = cautious_standing_of(ship_year)
    amount_g = standing.bankable_g if amount_g is None else amount_g
    _refuse_if(why_not_bank(standing, amount_g, ship_year.rule_set))
    return _create_request(ship_year, Kind.BANK, amount_g, by)


@transaction.atomic
def borrow(ship_year: ShipYear, *, by: User) -> FlexibilityRequest:
    ship_year.require(by, Access.EDIT)
    ship_year = locked_and_current(ship_year)
    standing = standing_of(ship_year)
    _refuse_if(why_not_borrow(standing, ship_year.rule_set))
    return _create_request(ship_year, Kind.BORROW, -standing.adjusted_g, by)


def _create_request(ship_year: ShipYear, kind: str, amount_g: int, by: User) -> FlexibilityRequest:
    if ship_year.requests.filter(state__in=ACTIVE).exists():
        raise ValidationError("The year has a request already. Withdraw that one first.")
    request = ship_year.requests.create(kind=kind, amount_g=amount_g, requested_by=str(by))
    note_in_trail(request, "requested", by, amount_g=amount_g)
    text = f"{by} asks to {kind} {number(Decimal(amount_g) / 10**6, 3)} t CO2eq."
    tell_verifier(ship_year, f"a request to {kind}", text, request)
    return request


def approval_blocker(request: FlexibilityRequest) -> str:
    ship_year = request.ship_year
    if ship_year.stage != ShipYear.Stage.VERIFIED:
        return f"{ship_year} must be verified first, because the request rests on its figures."
    if ship_year.blocking:
        return f"{ship_year} has a finding that needs a new version."
    if too_early := why_not_settle(ship_year):
        return too_early
    if pool := Pool.objects.filter(members__ship_year=ship_year).exclude(state="verified").first():
        return f"The ship's pool, {pool}, must be verified first."
    if open_trade := _why_trade_is_open(ship_year):
        return open_trade
    if request.kind == Kind.BANK:
        return why_not_bank(cautious_standing_of(ship_year), request.amount_g, ship_year.rule_set)
    standing = standing_of(ship_year)
    if request.amount_g != -standing.adjusted_g:
        article = ship_year.rule_set.flexibility.articles["borrowing"]
        return f"The deficit has changed, and the amount must equal it ({article})."
    return why_not_borrow(standing, ship_year.rule_set)


def _lock_request(request: FlexibilityRequest, *states: str) -> FlexibilityRequest:
    current = locked_and_current(request.ship_year).requests.get(pk=request.pk)
    if current.state not in states:
        raise ValidationError(f"This request is {current.state} already.")
    return current


@transaction.atomic
def decide(request: FlexibilityRequest, *, approved: bool, by: User, remarks: str = "") -> None:
    request.require(by, Access.REVIEW)
    request = _lock_request(request, State.REQUESTED)
    if approved:
        _refuse_if(approval_blocker(request))
    request.remarks = required_text(remarks, "the reason") if remarks or not approved else ""
    request.decided_by = str(by)
    _set_request_state(request, State.APPROVED if approved else State.REFUSED, by)
    text = f"{by} has {request.state} it. {request.remarks}".strip()
    tell_company(
        request.ship_year, f"{request.get_kind_display().lower()} {request.state}", text, "settle"
    )


@transaction.atomic
def record_approval(request: FlexibilityRequest, verifier_name: str, *, by: User) -> None:
    """The verifier approved it in the FuelEU database, and did not sign in here to say so."""
    request.require(by, Access.MANAGE)
    request = _lock_request(request, State.REQUESTED)
    _refuse_if(approval_blocker(request))
    request.outside_verifier, request.decided_by = checked_verifier_name(verifier_name), str(by)
    note_in_trail(request, "approval recorded", by, verifier=request.outside_verifier)
    _set_request_state(request, State.APPROVED, by)


def checked_verifier_name(name: str) -> str:
    name = required_text(name, "the verifier's name")
    if len(name) > LONGEST_NAME:
        raise ValidationError(f"Give the verifier's name in at most {LONGEST_NAME} characters.")
    return name


@transaction.atomic
def withdraw(request: FlexibilityRequest, *, by: User) -> None:
    request.require(by, Access.EDIT)
    request = _lock_request(request, *ACTIVE)
    if request.ship_year.documents.exists():
        raise ValidationError("The year is closed by its Document of Compliance.")
    ship_year = request.ship_year
    following = ship_year.ship.years.filter(year=ship_year.year + 1).first()
    if request.state == State.APPROVED and following and following.is_frozen:
        raise ValidationError(f"{following} was submitted with this amount. Reopen it first.")
    _set_request_state(request, State.WITHDRAWN, by)
    tell_verifier(request.ship_year, "a request withdrawn", f"{by} withdrew {request}.", request)


def _set_request_state(request: FlexibilityRequest, state: str, by: User) -> None:
    request.state = state
    request.save()
    note_in_trail(request, state, by, amount_g=request.amount_g)
    refresh(request.ship_year.ship)
    ship_year = ShipYear.objects.get(pk=request.ship_year_id)
    if ship_year.stage == ShipYear.Stage.VERIFIED:
        request_ship_statement(ship_year)


def owed_eur(ship_year: ShipYear, recorded: OutsideVerification | None = None) -> Decimal:
    """The State's penalty follows the verifier's figures, where those differ from the records'."""
    owed, theirs = ship_year.penalty_eur or ZERO, _verifiers_result(ship_year, recorded)
    own = theirs and ship_year.assessment and ship_year.assessment.result
    if theirs and own and theirs.penalty_eur is not None and own.penalty_eur is not None:
        return max(owed - rounded(own.penalty_eur) + rounded(theirs.penalty_eur), ZERO)
    return owed


def unpaid_eur(ship_year: ShipYear) -> Decimal:
    paid = total(payment.amount_eur for payment in ship_year.payments.all())
    return max(owed_eur(ship_year) - paid, ZERO)


def _lock_verified_year(record: Payment | ComplianceDocument, by: User) -> ShipYear:
    record.require(by, Access.EDIT)
    ship_year = locked_and_current(record.ship_year)
    if ship_year.stage != ShipYear.Stage.VERIFIED:
        raise ValidationError(f"{ship_year} must be verified first.")
    _refuse_if(why_not_settle(ship_year))
    return ship_year


def _save_with_trail(record: Payment | ComplianceDocument, by: User) -> None:
    record.full_clean()
    record.save()
    trail_entry(record, by, after=snapshot(record)).save()


@transaction.atomic
def record_payment(payment: Payment, *, by: User) -> Payment:
    if payment.amount_eur > (owed := unpaid_eur(_lock_verified_year(payment, by))):
        raise ValidationError(f"Only EUR {grouped(owed, 2)} is left to pay.")
    if payment.paid_on > timezone.now().date():
        raise ValidationError({"paid_on": ["Record a payment once it has been made."]})
    _save_with_trail(payment, by)
    return payment


@transaction.atomic
def record_document(document: ComplianceDocument, *, by: User) -> ComplianceDocument:
    ship_year = _lock_verified_year(document, by)
    article = ship_year.rule_set.flexibility.articles["document"]
    if ship_year.documents.exists():
        raise ValidationError("The year has its Document of Compliance already.")
    if ship_year.blocking:
        raise ValidationError(f"{ship_year} has a finding that must be fixed first ({article}).")
    if ship_year.requests.filter(state=State.REQUESTED).exists():
        raise ValidationError("A request is still with the verifier; the document would end it.")
    if Pool.objects.filter(members__ship_year=ship_year).exclude(state="verified").exists():
        raise ValidationError("The ship's pool is not verified yet; the document would end it.")
    _refuse_if(_why_trade_is_open(ship_year))
    if owed := unpaid_eur(ship_year):
        raise ValidationError(f"Record the payment of EUR {grouped(owed, 2)} first ({article}).")
    if earlier := first_unsettled_before(ship_year):
        raise ValidationError(
            f"{ship_year.ship} {earlier.year} has no Document of Compliance ({article}). "
            f"{earlier.advice}"
        )
    if document.issued_on.year <= ship_year.year:
        raise ValidationError({"issued_on": ["It is issued after the reporting period has ended."]})
    if document.issued_on > timezone.now().date():
        message = "The date of issue is in the future. Record the document once it has been issued."
        raise ValidationError({"issued_on": [message]})
    _save_with_trail(document, by)
    return document


@transaction.atomic
def remove(record: Payment | ComplianceDocument, *, by: User) -> None:
    """Deletes a payment or document that was recorded by mistake. The audit trail keeps it."""
    record.require(by, Access.MANAGE)
    if locked_and_current(record.ship_year).documents.exists() and isinstance(record, Payment):
        raise ValidationError("The Document of Compliance rests on this payment.")
    trail_entry(record, by, before=snapshot(record)).save()
    record.delete()
