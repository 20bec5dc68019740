"""The operator's side of the review and the ledger."""

from django.db.models import Prefetch
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from fueleu.accounts.views import user_of
from fueleu.rules.fueleu_maritime.ledger import why_not_bank, why_not_borrow
from fueleu.web.actions import Action, act, chosen, posted, valid
from fueleu.web.exporting import exported
from fueleu.web.pages import page_of, visible_or_404
from fueleu.web.scoping import Access
from reports.filings.listing import to_hand_in
from reports.filings.subjects import ShipSubject
from reports.forms import DocumentForm, GramsField, HandoverForm, PaymentForm, VerificationForm
from reports.models import (
    ComplianceDocument,
    Handover,
    OutsideVerification,
    PartialReport,
    Payment,
    Pool,
    ShipYear,
)
from reports.models.review import BULKY
from reports.presentation.ship_trail import ShipTrail
from reports.presentation.verifiers_figures import beside_own
from reports.verification import register
from reports.verification.register_forms import answer_action
from reports.views.years import visible_year, year_context
from reports.workflow import handovers, ledger, review
from ships.models import Ship


def _has_verifier_here(ship_year: ShipYear) -> bool:
    verifier = ship_year.company.verifier
    return bool(verifier and verifier.addresses()) and not ship_year.is_verified_outside


def _outside_verification(ship_year: ShipYear) -> OutsideVerification | None:
    return ship_year.outside_verifications.first() if ship_year.is_verified_outside else None


def review_page(request: HttpRequest, pk: int, year: int) -> HttpResponse:
    found, by, text = (
        visible_year(request, pk, year),
        user_of(request),
        request.POST.get("text", ""),
    )
    verification = VerificationForm(
        *posted(request, "verified"),
        instance=OutsideVerification(ship_year=found),
        initial={"verifier": str(found.company.verifier or "")},
    )
    has_verifier = _has_verifier_here(found)
    entries = register.entries_for_company(found).for_user(by)
    actions: dict[str, Action] = {
        "submit": (
            lambda: review.submit(found, by=by, reason=text, seen=request.POST.get("seen", "")),
            "Submitted. The year's records are locked while it is under review."
            if has_verifier
            else "The year is locked. Send its statement and listings to your verifier yourself.",
        ),
        "verified": (
            lambda: review.record_verification(valid(verification).instance, by=by),
            "Recorded as verified outside. The year can now be settled.",
        ),
        "reopen": (lambda: review.reopen(found, text, by=by), "Reopened for correction."),
        "explain": (
            lambda: review.explain(found, request.POST.get("finding", ""), text, by=by),
            "The verifier will see your reason beside the finding.",
        ),
        "answer": (
            lambda: review.answer_query(
                chosen(request, found.queries.all()),
                text,
                by=by,
                document=request.FILES.get("document"),
            ),
            "Your answer has gone to the verifier.",
        ),
        "answer-entry": answer_action(request, entries),
    }
    if response := act(request, actions):
        return response
    found = visible_year(request, pk, year)
    recorded = _outside_verification(found)
    is_own = found.company.allows(by, Access.VIEW)
    context = {
        "handed_in": is_own and to_hand_in(ShipSubject(found)),
        "filed_by_another": not is_own,
        "has_verifier": has_verifier,
        "verification_form": verification,
        "verification": recorded,
        "beside": recorded and beside_own(recorded, found),
        "blockers": review.submission_blockers(found),
        "submissions": found.submissions.defer(*BULKY).prefetch_related("report"),
        "entries": register.ready_to_show(entries),
        "queries": found.queries.all(),
        "statements": found.statements.exclude(file=""),
    }
    return render(request, "reports/review.html", year_context(request, found) | context)


def settle_page(request: HttpRequest, pk: int, year: int) -> HttpResponse:
    found, by = visible_year(request, pk, year), user_of(request)
    payment = PaymentForm(
        *posted(request, "pay"), instance=Payment(ship_year=found), prefix="payment"
    )
    document = DocumentForm(
        *posted(request, "document"), instance=ComplianceDocument(ship_year=found)
    )
    amount, has_verifier = GramsField(required=False), _has_verifier_here(found)
    asked = (
        "The request has gone to the verifier."
        if has_verifier
        else "Noted. Enter it in the EU's FuelEU database, and record its approval here."
    )

    def record_approval() -> None:
        pending = chosen(request, found.requests.all())
        ledger.record_approval(pending, request.POST.get("verifier", ""), by=by)

    actions: dict[str, Action] = {
        "bank": (
            lambda: ledger.bank_surplus(found, amount.clean(request.POST.get("tonnes")), by=by),
            asked,
        ),
        "borrow": (lambda: ledger.borrow(found, by=by), asked),
        "approved": (record_approval, "Recorded as approved outside."),
        "withdraw": (
            lambda: ledger.withdraw(chosen(request, found.requests.all()), by=by),
            "Withdrawn.",
        ),
        "pay": (lambda: ledger.record_payment(valid(payment).instance, by=by), "Recorded."),
        "document": (lambda: ledger.record_document(valid(document).instance, by=by), "Recorded."),
        "unpay": (lambda: ledger.remove(chosen(request, found.payments.all()), by=by), "Removed."),
        "undocument": (
            lambda: ledger.remove(chosen(request, found.documents.all()), by=by),
            "Removed.",
        ),
    }
    if response := act(request, actions):
        return response
    context = year_context(request, found := visible_year(request, pk, year))
    if found.assessment and found.assessment.result and found.status not in found.NOT_OWED_HERE:
        standing, requests = ledger.cautious_standing_of(found), list(found.requests.all())
        verification = _outside_verification(found)
        context |= {
            "has_verifier": has_verifier,
            "outside_verifier": verification.verifier if verification else found.company.verifier,
            "trade": found.ship.trades.filter(year=year).first(),
            "owed": ledger.owed_eur(found),
            "standing": standing,
            "no_banking": why_not_bank(standing, standing.bankable_g, found.rule_set),
            "no_borrowing": why_not_borrow(standing, found.rule_set),
            "lapsing_g": max(standing.bankable_g - standing.banking_g, 0),
            "requests": requests,
            "has_request": any(one.is_active for one in requests),
            "pool": Pool.objects.for_user(by).filter(members__ship_year=found).first(),
            "unpaid": ledger.unpaid_eur(found),
            "payment_form": payment,
            "document_form": document,
            "document": found.documents.first(),
        }
    return render(request, "reports/settle.html", context)


def offer_ship(request: HttpRequest, pk: int) -> HttpResponse:
    ship, by = visible_or_404(Ship, request, pk=pk), user_of(request)
    ship.require(by, Access.MANAGE)
    form = HandoverForm(*posted(request, "offer"))

    def offer() -> HttpResponse:
        data = valid(form).cleaned_data
        handovers.offer(ship, data["company"], data["day"], by=by)
        return redirect("handovers")

    response = act(request, {"offer": (offer, "Offered. It takes effect when they accept it.")})
    context = {"ship": ship, "section": "years", "form": form}
    return response or render(request, "reports/handover.html", context)


def handover_list(request: HttpRequest) -> HttpResponse:
    by = user_of(request)
    visible = Handover.objects.for_user(by).select_related("ship", "giver", "taker")
    actions: dict[str, Action] = {
        "accept": (lambda: handovers.accept(chosen(request, visible), by=by), "The ship is yours."),
        "cancel": (lambda: handovers.cancel(chosen(request, visible), by=by), "Cancelled."),
    }
    versions = Prefetch("partial_reports", PartialReport.objects.only("handover", "state"))
    context = {
        "page": page_of(request, visible.prefetch_related(versions)),
        "own": by.companies(),
        "managed": by.companies(Access.MANAGE),
    }
    return (
        act(request, actions)
        or exported(request, visible)
        or render(request, "reports/handovers.html", context)
    )


def trail(request: HttpRequest, pk: int) -> HttpResponse:
    ship = visible_or_404(Ship, request, pk=pk)
    ship_trail = ShipTrail(ship, user_of(request))
    if response := exported(request, ship_trail.entries(), ship_trail.as_shown):
        return response
    page = page_of(request, ship_trail.entries())
    entries = map(ship_trail.as_shown, page)
    context = {"ship": ship, "section": "trail", "page": page, "entries": entries}
    return render(request, "reports/trail.html", context)
