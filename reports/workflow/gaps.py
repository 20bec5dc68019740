"""A year's gaps, and closing them with estimates. The page and the API both use this."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from functools import cache

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone

from bunkering.models import FuelLine
from bunkering.rules_input import records_of
from fueleu.accounts.models import User
from fueleu.rules.estimates.estimator import Estimator
from fueleu.rules.estimates.proposal import Proposal
from fueleu.rules.figures import hours, moment
from fueleu.rules.parameters import ScopeRules
from fueleu.rules.records import ShipRecords
from fueleu.rules.vocabulary import EstimateMethod
from fueleu.rules.voyages.coverage import coverage_of, cut_by
from fueleu.rules.voyages.hours import Cover, Stretch, stretches_of
from fueleu.web.scoping import Access
from fueleu.web.writing import announce, write_record
from reports.models import ShipYear
from reports.results.recomputation import inputs_of, locked_and_current
from reports.workings import kept_for_year
from ships.models import LogEntry

COMPUTED_METHODS = [method for method in EstimateMethod if method is not EstimateMethod.OWN]


@dataclass(frozen=True)
class Gap:
    start: datetime
    end: datetime
    """Now, for a gap that is still running."""
    is_outside_scope: bool
    blank_entry_id: int | None
    proposals: Sequence[Proposal]

    @property
    def hours(self) -> Decimal:
        return hours(self.end - self.start)

    @property
    def best(self) -> Proposal | None:
        return next((proposal for proposal in self.proposals if proposal.surrogates), None)

    @property
    def refusals(self) -> dict[str, list[str]]:
        """Each reason, with the names of the methods that it rules out."""
        refusals: dict[str, list[str]] = {}
        for proposal in self.proposals:
            if proposal.why_not:
                refusals.setdefault(proposal.why_not, []).append(proposal.method.label)
        return refusals


def may_estimate(ship_year: ShipYear, user: User) -> bool:
    """An estimate draws on the ship's whole log, which an earlier company no longer sees."""
    return not ship_year.is_frozen and ship_year.ship.allows(user, Access.EDIT)


def gaps_of(ship_year: ShipYear, *, with_proposals: bool) -> list[Gap]:
    now = timezone.now().replace(second=0, microsecond=0)
    year, rules = ship_year.year, ship_year.rule_set

    @cache
    def records() -> ShipRecords:
        return inputs_of(ship_year).records if ship_year.is_frozen else records_of(ship_year.ship)

    unlogged = kept_for_year(
        ship_year,
        "gaps",
        list[tuple[Stretch, bool]],
        lambda: _unlogged(records(), year, rules.scope),
    )
    begun = [pair for pair in unlogged if pair[0].start < now]
    proposals: Sequence[Sequence[Proposal]] = [()] * len(begun)

    def proposed() -> list[list[Proposal]]:
        estimator = Estimator(records(), year, rules, now)
        return [estimator.proposals(stretch) for stretch, _ in begun]

    if begun and with_proposals:
        # The time decides which gaps have ended. A blank entry may end after its part of the year.
        ended = [stretch.end <= now for stretch, _ in begun]
        given = ended, now if any(stretch.record for stretch, _ in begun) else None
        proposals = kept_for_year(
            ship_year, "estimates", list[list[Proposal]], proposed, given=given
        )
    return [
        Gap(stretch.start, min(stretch.end, now), is_outside_scope, _blank_entry_id(stretch), own)
        for (stretch, is_outside_scope), own in zip(begun, proposals, strict=True)
    ]


def _unlogged(records: ShipRecords, year: int, scope: ScopeRules) -> list[tuple[Stretch, bool]]:
    """Each with whether it lies outside the scope. What the operator has declared is left out."""
    coverage = coverage_of(records, year, scope)
    abroad = [(one.start, one.end) for one in coverage.of(Cover.OUTSIDE_SCOPE) if not one.record]
    # The account joins what lies outside the scope, and so loses which entries are blank.
    holes = (one for one in stretches_of(records, year) if one.cover is Cover.MISSING)
    unlogged = [(stretch, False) for stretch in coverage.of(Cover.MISSING)]
    unlogged += [(part, True) for part, is_abroad in cut_by(holes, abroad) if is_abroad]
    return sorted(unlogged, key=lambda pair: pair[0].start)


def _blank_entry_id(stretch: Stretch) -> int | None:
    return int(stretch.record.removeprefix("entry/")) if stretch.record else None


@transaction.atomic
def estimate_gaps(
    ship_year: ShipYear,
    starts: Collection[datetime] | None,
    method: EstimateMethod | None,
    reason: str,
    *,
    by: User,
) -> list[LogEntry]:
    """All or nothing. Without `starts`, every gap in the scope that can be estimated.

    Without a method, each gap takes the best founded one that it can.
    """
    ship_year.ship.require(by, Access.EDIT)
    ship_year = locked_and_current(ship_year)
    if ship_year.is_frozen:
        raise ValidationError(f"{ship_year} is locked. Reopen it under Submit and settle first.")
    chosen = list(_chosen(gaps_of(ship_year, with_proposals=True), starts, method))
    if not chosen:
        raise ValidationError("There is no gap that can be estimated in this way.")
    # Two gaps can be parts of one blank entry, which is filled once.
    surrogates = {
        surrogate.start: (gap, proposal, surrogate)
        for gap, proposal in chosen
        for surrogate in proposal.surrogates
    }
    entries = []
    for gap, proposal, surrogate in surrogates.values():
        entry = LogEntry(ship=ship_year.ship, start=surrogate.start, end=surrogate.end)
        if gap.blank_entry_id:
            entry = ship_year.ship.entries.get(pk=gap.blank_entry_id)
        entry.estimate_method, entry.estimate_reason = proposal.method.value, reason.strip()
        entry.estimate_working = surrogate.working
        lines = [
            FuelLine(consumer_id=line.consumer_id, fuel=line.fuel, mass_t=line.tonnes)
            for line in surrogate.lines
        ]
        write_record(entry, by=by, parts=lines)
        entries.append(entry)
    announce(ship_year.ship)
    return entries


def _chosen(
    gaps: Sequence[Gap], starts: Collection[datetime] | None, method: EstimateMethod | None
) -> Iterator[tuple[Gap, Proposal]]:
    if gone := sorted(set(starts or ()) - {gap.start for gap in gaps}):
        raise ValidationError(
            f"No gap starts on {moment(gone[0])}. It may have been closed meanwhile."
        )
    for gap in gaps:
        if gap.is_outside_scope if starts is None else gap.start not in starts:
            continue
        tried = [proposal for proposal in gap.proposals if method in (None, proposal.method)]
        if usable := next((proposal for proposal in tried if proposal.surrogates), None):
            yield gap, usable
        elif starts is not None:
            why = " ".join(dict.fromkeys(proposal.why_not for proposal in tried))
            raise ValidationError(f"The gap from {moment(gap.start)} cannot be estimated. {why}")
