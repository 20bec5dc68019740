"""What has been submitted, approved, pooled and handed over for one ship."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date

from django.db.models import Q

from fueleu.accounts.models import Company
from fueleu.rules.assessment import Assessment
from fueleu.rules.checks.later_law import law_changed_since
from fueleu.rules.company_part import until_handover
from fueleu.rules.differences import differences
from fueleu.rules.figures import ZERO, rounded
from fueleu.rules.findings import Finding, Severity
from fueleu.rules.fueleu_maritime import ledger
from fueleu.rules.fueleu_maritime.calculation import Carried, undefined_penalty
from fueleu.rules.parameters import RuleSet
from fueleu.rules.records import ShipRecords
from fueleu.rules.rulesets import rule_set
from fueleu.rules.vocabulary import Review
from fueleu.rules.year_records import trimmed, verdicts
from fueleu.web.bulk import Rows
from reports.models import (
    FlexibilityRequest,
    Handover,
    OutsideVerification,
    Pool,
    PoolMember,
    ShipYear,
    Submission,
)
from reports.models.review import BULKY, FROZEN
from ships.holdings import Holdings
from ships.models import OpeningPosition, OutsideTrade, Ship

STORED_YEARS = Rows(
    ShipYear.objects.order_by(),
    "ship",
    "id",
    "year",
    "cii_rating",
    "submissions",
    "requests",
    "pooled",
)


class LedgerHistory:
    def __init__(self, ship: Ship) -> None:
        self.ship = ship
        completed = ship.handovers.filter(state=Handover.State.DONE)
        self.handovers = list(completed.select_related("giver").order_by("day", "id"))
        stored = list(STORED_YEARS.of(ship.pk))
        self.ship_year_ids = {year: pk for pk, year, *_ in stored}
        self.ratings = {year: rating for _, year, rating, *_ in stored}
        self.years_in_ledger = {year for _, year, _, *uses in stored if any(uses)}
        self.frozen: dict[int, Submission] = {}
        self.banking: dict[int, int] = {}
        self.borrowing: dict[int, int] = {}
        self.pooled: dict[int, PoolMember] = {}
        self.verified_outside: dict[int, OutsideVerification] = {}
        self.approved_outside: dict[int, FlexibilityRequest] = {}
        held = Holdings(ship)
        self.positions = {position.year: position for position in held.all(OpeningPosition)}
        self.trades = {trade.year: trade for trade in held.all(OutsideTrade)}
        self.computed: dict[int, ShipYear] = {}
        if self.years_in_ledger:
            self._load()

    def _load(self) -> None:
        own = Q(ship_year__ship=self.ship)
        years = {pk: year for year, pk in self.ship_year_ids.items()}
        frozen = Submission.objects.filter(own, state__in=FROZEN).defer(*BULKY)
        self.frozen = {years[submission.ship_year_id]: submission for submission in frozen}
        approved = FlexibilityRequest.objects.filter(own, state=FlexibilityRequest.State.APPROVED)
        for request in approved:
            year, is_banking = years[request.ship_year_id], request.kind == request.Kind.BANK
            (self.banking if is_banking else self.borrowing)[year] = request.amount_g
            if request.outside_verifier:
                self.approved_outside[year] = request
        in_force = OutsideVerification.objects.filter(own, submission__state__in=FROZEN)
        self.verified_outside = {years[one.ship_year_id]: one for one in in_force}
        members = PoolMember.objects.filter(own, pool__state=Pool.State.VERIFIED)
        self.pooled = {member.pool.year: member for member in members}

    def stored_year(self, year: int) -> ShipYear | None:
        if year not in self.ship_year_ids:
            return None
        return self.ship.years.defer("report_json", "projection_json").get(year=year)

    def company_on(self, day: date) -> Company:
        later = (handover.giver for handover in self.handovers if handover.day > day)
        return next(later, self.ship.company)

    def records_known_in(self, records: ShipRecords, year: int, rules_code: str) -> ShipRecords:
        """Without what came after the year's company handed the ship over."""
        day = next((one.day for one in self.handovers if one.day.year > year), None)
        return until_handover(records, day, rule_set(rules_code, year).scope)

    def rating_of(self, year: int) -> str:
        """A recorded rating outranks one from a log, which may hold only a part of the year."""
        positions = filter(None, map(self.positions.get, (year, year + 1)))
        recorded = (position.ratings.get(year) for position in positions)
        return next(filter(None, recorded), None) or self.ratings.get(year) or "-"

    def handovers_in(self, year: int) -> tuple[date, ...]:
        return tuple(
            one.day for one in self.handovers if date(year, 1, 1) < one.day <= date(year, 12, 31)
        )

    def carry_over_into(
        self, year: int, carried: Carried, rules: str
    ) -> tuple[Carried, list[Finding]]:
        """What the year may take from the one before, which has just been computed."""
        year_before = None if year - 1 in self.positions else self.computed.get(year - 1)
        if year_before and year_before.rules != rules and carried.banked_g:
            message = (
                f"The surplus banked in {year - 1} was worked out under the other rule set, so it "
                f"does not count. Reopen {year - 1} to compute it under this one."
            )
            finding = Finding("banked-under-other-rules", Severity.WARNING, message)
            return replace(carried, banked_g=ZERO), [finding]
        if (
            year_before
            and year_before.status == ShipYear.Status.NO_FIGURE
            and carried.penalty_years_before
        ):
            message = f"{year - 1} has no figure, so it is taken to continue the run of penalties."
            return carried, [Finding("earlier-year-unknown", Severity.WARNING, message)]
        return carried, []

    def settle(self, assessment: Assessment, rules: RuleSet) -> Assessment:
        member = self.pooled.get(assessment.year)
        pooled_g = member.received_g if member else 0
        if member and member.pool.rules != rules.code:
            pooled_g = min(pooled_g, 0)
        if (trade := self.trades.get(assessment.year)) and trade.verified_on and assessment.result:
            pooled_g += ledger.traded_g(assessment.result, trade.received_g)
        borrowed_g = self.borrowing.get(assessment.year, 0)
        if assessment.result is None or not (borrowed_g or pooled_g):
            return assessment
        result = ledger.after_flexibility(assessment.result, rules, borrowed_g, pooled_g)
        others = (finding for finding in assessment.findings if finding.code != "penalty-undefined")
        findings = (*undefined_penalty(result, rules), *others)
        return replace(assessment, result=result, findings=findings)

    def changes_since_settled(
        self, assessment: Assessment, records: ShipRecords, carried: Carried
    ) -> Iterator[Finding]:
        """Where the ledger, the evidence or the law has moved on since the year was settled."""
        year, result = assessment.year, assessment.result
        banking_g = self.banking.get(year, 0)
        if result and ledger.banked_g(result, banking_g) < banking_g:
            message = (
                "The surplus is now smaller than the approved banking. Only the surplus is banked."
            )
            yield Finding("banking-reduced", Severity.WARNING, message)
        if (
            result
            and year in self.borrowing
            and self.borrowing[year] != -rounded(result.adjusted_balance_g)
        ):
            message = (
                "The deficit has changed since borrowing was approved. Withdraw it and ask again."
            )
            yield Finding("borrowing-outdated", Severity.WARNING, message)
        if year in self.pooled and self.pooled[year].pool.rules != assessment.rules:
            message = "The ship's pool is under the other rule set, so it receives nothing from it."
            yield Finding("pool-under-other-rules", Severity.WARNING, message)
        if (frozen := self.frozen.get(year)) is None:
            return
        if result and any(differences(result.carried, carried)):
            yield Finding(
                "earlier-year-changed",
                Severity.BLOCKING,
                f"What {year - 1} hands to this year has changed since it was submitted. The "
                "figures are still the submitted ones; reopen the year and submit it again.",
            )
        decisions = trimmed(records, year).decisions
        if finding := law_changed_since(frozen.inputs, decisions, self.settle):
            yield finding
        submitted = verdicts(frozen.inputs.records, year)
        if any(
            (review is Review.REJECTED) != (submitted.get(key) is Review.REJECTED)
            for key, review in verdicts(records, year).items()
        ):
            yield Finding(
                "evidence-changed",
                Severity.BLOCKING,
                "A verdict on a proof or certificate has changed what counts since the year was "
                "submitted. The figures are still the submitted ones; it needs a new version.",
            )

    # The names that release 0.1.0 had.
    brought_in = carry_over_into
    flags = changes_since_settled
    ids = property(lambda self: self.ship_year_ids)
    years = property(lambda self: self.years_in_ledger)
