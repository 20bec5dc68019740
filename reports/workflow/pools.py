"""Pools, from draft to verification. Any change undoes every company's confirmation."""

from collections.abc import Iterable, Mapping

from django.core.exceptions import PermissionDenied, ValidationError
from django.db import transaction
from django.utils import timezone

from fueleu.accounts.models import Company, User
from fueleu.accounts.trail import note_among, note_in_trail
from fueleu.rules.fueleu_maritime.ledger import (
    pool_faults,
    suggested_allocation,
    why_not_pool,
)
from fueleu.rules.parameters import LAST_YEAR
from fueleu.web.locking import locked
from fueleu.web.mail import notify
from fueleu.web.scoping import Access
from reports.models import Pool, PoolMember, ShipYear
from reports.results.recomputation import locked_and_current, refresh
from reports.statements.service import request_pool_statement, request_ship_statement
from reports.workflow.ledger import cautious_standing_of, checked_verifier_name, standing_of
from reports.workflow.notifications import admin_path, required_text
from reports.workflow.periods import why_not_settle


def company_named(name: str) -> Company:
    """Matches the whole name only, because no one may browse the installation's companies."""
    company = Company.objects.filter(name__iexact=name.strip()).first()
    if company is None:
        raise ValidationError(f'There is no company "{name}" here. Give its name exactly.')
    return company


@transaction.atomic
def create_pool(pool: Pool, *, by: User) -> Pool:
    pool.company.require(by, Access.EDIT)
    pool.rules = pool.company.rules
    pool.full_clean()
    if not pool.rule_set.first_year <= pool.year <= LAST_YEAR:
        raise ValidationError({"year": [f"Pools start in {pool.rule_set.first_year}."]})
    pool.save()
    pool.parties.create(company=pool.company)
    note_in_trail(pool, "drafted", by)
    return pool


def _lock_for_change(pool: Pool) -> Pool:
    current = locked(Pool.objects.filter(pk=pool.pk)).first()
    if current is None or current.state == Pool.State.VERIFIED:
        raise ValidationError("This pool can no longer be changed.")
    return current


def _companies_in(pool: Pool) -> Iterable[Company]:
    return Company.objects.filter(pool_parties__pool=pool)


def _return_to_draft(pool: Pool, action: str, by: User, **details: object) -> None:
    pool.state, pool.version = Pool.State.DRAFT, pool.version + 1
    pool.save()
    pool.parties.update(confirmed_by="")
    note_among(_companies_in(pool), pool, action, by, **details)


def _current_members(pool: Pool) -> list[PoolMember]:
    members = list(pool.members.select_related("ship_year").order_by("ship_year__ship_id"))
    for member in members:
        member.ship_year = locked_and_current(member.ship_year)
    return members


def _tell_parties(pool: Pool, subject: str, text: str) -> None:
    addresses = [address for party in pool.parties.all() for address in party.company.addresses()]
    notify(addresses, f"Pool {pool}: {subject}", text, pool.get_absolute_url())


@transaction.atomic
def invite(pool: Pool, company_name: str, *, by: User) -> None:
    pool.require(by, Access.EDIT)
    pool, company = _lock_for_change(pool), company_named(company_name)
    if pool.parties.get_or_create(company=company)[1]:
        _return_to_draft(pool, "invited", by, company=company.name)
        text = f"{pool.company} invites {company} to pool. Partners see only the pooled balances."
        notify(company.addresses(), f"Pool {pool}: an invitation", text, pool.get_absolute_url())


@transaction.atomic
def add_ships(pool: Pool, ship_years: Iterable[ShipYear], *, by: User) -> None:
    """Each company brings its own ships, so no balance is shown without its consent."""
    pool, names, refusals = _lock_for_change(pool), [], []
    for ship_year in sorted(ship_years, key=lambda one: one.ship_id):
        ship_year.require(by, Access.EDIT)
        ship_year = locked_and_current(ship_year)
        if (
            ship_year.year != pool.year
            or not pool.parties.filter(company=ship_year.company).exists()
        ):
            raise ValidationError(f"{ship_year} is not of this pool's year and companies.")
        standing = standing_of(ship_year)
        if standing.leaves_pool_with_g is not None:
            article = pool.rule_set.flexibility.articles["pool"]
            raise ValidationError(f"{ship_year} is in a pool already ({article}).")
        if reason := why_not_pool(standing, pool.rule_set):
            refusals.append(reason)
        balance_g = standing.adjusted_g
        pool.members.create(ship_year=ship_year, entering_g=balance_g, leaving_g=balance_g)
        names.append(standing.name)
    if refusals:
        raise ValidationError(refusals)
    if names:
        _return_to_draft(pool, "added ships", by, ships=names)


@transaction.atomic
def remove_ship(member: PoolMember, *, by: User) -> None:
    if not (member.ship_year.allows(by, Access.EDIT) or member.pool.allows(by, Access.EDIT)):
        raise PermissionDenied("Only its own company or the organiser takes a ship out.")
    pool = _lock_for_change(member.pool)
    _return_to_draft(pool, "removed a ship", by, ship=str(member))
    member.delete()


@transaction.atomic
def allocate(pool: Pool, leaving_g: Mapping[int, int] | None = None, *, by: User) -> None:
    """Sets each member's balance after pooling: from `leaving_g` by member id, or as suggested."""
    pool.require(by, Access.EDIT)
    pool = _lock_for_change(pool)
    members = _current_members(pool)
    standings = [standing_of(member.ship_year) for member in members]
    if leaving_g is None:
        suggested = suggested_allocation(standings, pool.rule_set)
        leaving_g = {member.pk: grams for member, grams in zip(members, suggested, strict=True)}
    if set(leaving_g) != {member.pk for member in members}:
        raise ValidationError("Give a balance for each of the pool's ships, and no others.")
    for member, standing in zip(members, standings, strict=True):
        member.entering_g, member.leaving_g = standing.adjusted_g, leaving_g[member.pk]
        member.save()
    _return_to_draft(
        pool, "allocated", by, leaving_g={str(member): member.leaving_g for member in members}
    )


def faults_of(pool: Pool, members: list[PoolMember]) -> list[str]:
    try:
        standings = [standing_of(member.ship_year) for member in members]
    except ValidationError as error:
        return error.messages
    outdated = [
        f"The balance of {standing.name} has changed. The organiser must allocate again."
        for member, standing in zip(members, standings, strict=True)
        if member.entering_g != standing.adjusted_g
    ]
    return outdated or pool_faults(standings, pool.verifier_id, pool.rule_set)


@transaction.atomic
def confirm(pool: Pool, company: Company, version: int, *, by: User) -> None:
    """Article 21(3): each company confirms the very version that it has seen."""
    company.require(by, Access.MANAGE)
    pool = _lock_for_change(pool)
    if version != pool.version:
        raise ValidationError("The pool has changed since you looked. Check it and confirm again.")
    members = _current_members(pool)
    if faults := faults_of(pool, members):
        raise ValidationError(faults)
    if not pool.parties.filter(company=company).update(confirmed_by=str(by)):
        raise ValidationError(f"{company} is not in this pool.")
    note_among([company], pool, "confirmed", by, company=company.name)
    concerned = {pool.company_id, *(member.ship_year.company_id for member in members)}
    if pool.parties.filter(company__in=concerned, confirmed_by="").exists():
        _tell_parties(pool, "please confirm", f"{company} has confirmed the allocation.")
    elif pool.state == Pool.State.DRAFT:
        pool.state = Pool.State.CONFIRMED
        pool.save()
        if pool.verifier:
            subject, text = f"Pool {pool}: ready to verify", "Every company has confirmed it."
            notify(pool.verifier.addresses(), subject, text, admin_path(pool))


def _why_overspent(member: PoolMember) -> str:
    if member.received_g >= 0 or not member.ship_year.is_verified_outside:
        return ""
    if (cautious_standing_of(member.ship_year).leaves_pool_with_g or 0) >= 0:
        return ""
    return f"{member} gives more than the surplus that its verifier found. Allocate less of it."


def verification_blockers(pool: Pool, members: list[PoolMember]) -> list[str]:
    if pool.state != Pool.State.CONFIRMED:
        return ["Every company must confirm the pool first."]
    unverified = [
        member
        for member in members
        if member.ship_year.stage != ShipYear.Stage.VERIFIED or member.ship_year.blocking
    ]
    blockers = [
        *(f"{member} must be verified first." for member in unverified),
        *filter(None, (why_not_settle(member.ship_year) for member in members)),
        *faults_of(pool, members),
        *filter(None, map(_why_overspent, members)),
    ]
    return list(dict.fromkeys(blockers))


@transaction.atomic
def decide(pool: Pool, *, approved: bool, by: User, remarks: str = "") -> None:
    pool.require(by, Access.REVIEW)
    pool = _lock_for_change(pool)
    pool.remarks = required_text(remarks, "the reasons") if remarks or not approved else ""
    pool.decided_by, pool.decided_at = str(by), timezone.now()
    if not approved:
        _return_to_draft(pool, "returned", by, remarks=pool.remarks)
        _tell_parties(pool, "returned", f"{by} has returned the pool: {pool.remarks}")
        return
    _take_effect(pool, by)
    _tell_parties(pool, "verified", f"{by} has verified the pool.")


@transaction.atomic
def record_approval(pool: Pool, verifier_name: str, *, by: User) -> None:
    """The verifier recorded the pool in the FuelEU database, and did not sign in here."""
    pool.require(by, Access.MANAGE)
    pool = _lock_for_change(pool)
    pool.outside_verifier = checked_verifier_name(verifier_name)
    pool.decided_by, pool.decided_at = str(pool.company), timezone.now()
    note_in_trail(pool, "approval recorded", by, verifier=pool.outside_verifier)
    _take_effect(pool, by)
    text = f"{pool.company} has recorded that {pool.outside_verifier} verified the pool."
    _tell_parties(pool, "verified outside", text)


def _take_effect(pool: Pool, by: User) -> None:
    members = _current_members(pool)
    if blockers := verification_blockers(pool, members):
        raise ValidationError(blockers)
    pool.state = Pool.State.VERIFIED
    pool.save()
    note_in_trail(pool, "verified", by)
    for member in members:
        # A partner learns which company acted, and not which of its people.
        is_partner = pool.outside_verifier and member.ship_year.company_id != pool.company_id
        actor = str(pool.company) if is_partner else by
        note_in_trail(
            member.ship_year, "pooled", actor, pool=str(pool), received_g=member.received_g
        )
        refresh(member.ship_year.ship)
        request_ship_statement(ShipYear.objects.get(pk=member.ship_year_id))
    request_pool_statement(pool)


@transaction.atomic
def delete_pool(pool: Pool, *, by: User) -> None:
    pool.require(by, Access.EDIT)
    pool = _lock_for_change(pool)
    note_in_trail(pool, "deleted", by)
    _tell_parties(
        pool, "cancelled", f"{pool.company} has cancelled the pool. Its ships are free again."
    )
    pool.delete()
