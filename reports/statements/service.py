"""Asks for statements, renders each once, and says whether one is still current."""

import hashlib
from tempfile import TemporaryFile
from typing import IO, Any
from zipfile import ZipFile

from django.core.exceptions import ValidationError
from django.core.files import File
from django.db import transaction
from django.db.models import QuerySet

from fueleu.accounts.models import Company
from fueleu.jobs.progress import Progress
from fueleu.jobs.queue import enqueue
from reports.models import Pool, Revision, ShipYear, Statement
from reports.presentation.costs import prices_of
from reports.results.reading import current_results
from reports.results.recomputation import bring_up_to_date
from reports.statements import rendering
from reports.statements.rendering import digest_of
from ships.models import Ship

RENDER = "statement"
Kind = Statement.Kind


def _ship_years_of(statement: Statement) -> Any:
    return ShipYear.objects.filter(company=statement.company_id, year=statement.year)


def current_digest(statement: Statement) -> str | None:
    """None if its subject is gone, or has changed and is waiting to be computed."""
    if statement.kind == Kind.POOL:
        pool = Pool.objects.filter(pk=statement.pool_id or 0).first()
        return digest_of(pool.version, pool.state == Pool.State.VERIFIED) if pool else None
    years = _ship_years_of(statement)
    if statement.kind == Kind.SHIP:
        years = years.filter(pk=statement.ship_year_id)
    unfrozen = years.exclude(stage__in=ShipYear.FROZEN_STAGES)
    rows = list(years.order_by("pk").values_list("digest", "blocking"))
    if not rows or unfrozen.filter(Revision.stale("ship__revision__")).exists():
        return None
    return digest_of(rows, *(() if statement.is_issued else _cost_basis(statement, years)))


def _cost_basis(statement: Statement, years: Any) -> list[object]:
    """A draft shows the cost, which moves with the prices and the forecast."""
    prices = prices_of(Company.objects.get(pk=statement.company_id))
    return [prices, list(years.order_by("pk").values_list("bills_json", "ship__company"))]


def is_current(statement: Statement) -> bool:
    return bool(statement.file) and statement.digest == current_digest(statement)


def latest_statement(**subject: Any) -> Statement | None:
    """One that is waiting to be rendered, or else the one that is current."""
    statements = Statement.objects.filter(**subject)
    if (latest := statements.first()) is None or not latest.file:
        return latest
    return statements.filter(digest=current_digest(latest)).first()


def _existing_or_new(name: str, **subject: Any) -> Statement:
    return latest_statement(**subject) or Statement.objects.create(subject=name[:300], **subject)


@transaction.atomic
def _request(name: str, **subject: Any) -> Statement:
    statement = _existing_or_new(name, **subject)
    if not statement.file:
        enqueue(RENDER, statement.pk, company_id=statement.company_id, label=str(statement))
    return statement


def ship_subject(ship_year: ShipYear) -> dict[str, Any]:
    company, year = ship_year.company, ship_year.year
    return {"kind": Kind.SHIP, "ship_year": ship_year, "company": company, "year": year}


def _ship_name(ship_year: ShipYear) -> str:
    return f"{ship_year.ship}, IMO {ship_year.ship.imo}"


def request_ship_statement(ship_year: ShipYear) -> Statement:
    return _request(_ship_name(ship_year), **ship_subject(ship_year))


def request_pool_statement(pool: Pool) -> Statement:
    if not pool.members.exists():
        raise ValidationError("The pool has no ships yet.")
    return _request(pool.name, kind=Kind.POOL, pool=pool, company=pool.company, year=pool.year)


def request_fleet_statement(company: Company, year: int, kind: str) -> Statement:
    if kind not in (Kind.FLEET, Kind.BUNDLE) or not company.ship_years.filter(year=year).exists():
        raise ValidationError(f"{company} has no figures for {year}.")
    return _request(company.name, kind=kind, company=company, year=year)


def rendered_ship_statement(ship_year: ShipYear) -> Statement:
    """At once, without the worker."""
    statement = _existing_or_new(_ship_name(ship_year), **ship_subject(ship_year))
    render(statement.pk)
    return Statement.objects.get(pk=statement.pk)


def render(statement_id: int) -> None:
    statement = Statement.objects.filter(pk=statement_id, file="").first()
    if statement is None:
        return
    with TemporaryFile() as content:
        if statement.kind == Kind.BUNDLE:
            _fill_bundle(statement, content)
        elif draft := _draft(statement):
            content.write(draft.pdf(statement.check_url))
        else:
            statement.delete()
            return
        _store_file(statement, content)


def _ships_of(statement: Statement) -> QuerySet[Ship]:
    years = _ship_years_of(statement)
    if statement.kind == Kind.SHIP:
        years = years.filter(pk=statement.ship_year_id)
    elif statement.kind == Kind.POOL:
        years = ShipYear.objects.filter(pooled__pool=statement.pool_id)
    return Ship.objects.filter(pk__in=years.values("ship"))


def _draft(statement: Statement) -> rendering.Draft | None:
    """All is read at one moment, so the digest belongs to what the pages say."""
    draft = None
    with current_results(_ships_of(statement)):
        if statement.kind == Kind.FLEET:
            draft = rendering.fleet_draft(statement.company, statement.year)
        elif statement.pool_id:
            if pool := Pool.objects.filter(pk=statement.pool_id).first():
                draft = rendering.pool_draft(pool)
        elif statement.ship_year_id:
            ship_year = _ship_years_of(statement).filter(pk=statement.ship_year_id).first()
            draft = ship_year and rendering.ship_draft(ship_year)
        if draft:
            statement.is_issued, statement.shows_prices = draft.is_issued, draft.shows_prices
        statement.digest = current_digest(statement) or ""
    return draft


def _fill_bundle(statement: Statement, content: IO[bytes]) -> None:
    progress, years = Progress(RENDER, statement.pk), _ship_years_of(statement).defer("report_json")
    bring_up_to_date(_ships_of(statement))
    statement.digest = current_digest(statement) or ""
    with ZipFile(content, "w") as archive:
        for done, ship_year in enumerate(years := list(years)):
            progress.report("Rendering", done, len(years), "ships")
            with rendered_ship_statement(ship_year).file as pdf:
                archive.writestr(pdf.filename, pdf.open("rb").read())


def _store_file(statement: Statement, content: Any) -> None:
    content.seek(0)
    sha256 = hashlib.file_digest(content, "sha256").hexdigest()
    what = statement.ship_year.ship.imo if statement.ship_year else statement.kind
    ending = "zip" if statement.kind == Kind.BUNDLE else "pdf"
    statement.file.save(f"fueleu-{what}-{statement.year}.{ending}", File(content), save=False)
    facts = {"sha256": sha256, "digest": statement.digest, "is_issued": statement.is_issued}
    if not Statement.objects.filter(pk=statement.pk, file="").update(
        file=statement.file.name, shows_prices=statement.shows_prices, **facts
    ):
        statement.file.delete(save=False)  # Another worker was first.
