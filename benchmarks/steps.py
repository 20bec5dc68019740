"""Each step runs in a process of its own, so that its peak memory is its own."""

import csv
import io
import resource
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from statistics import mean, median

import msgspec
from django.core.management import call_command
from django.db import connection, transaction
from django.test import Client
from django.test.utils import CaptureQueriesContext

from benchmarks.fleet import USUAL
from bunkering.models import FuelLine
from bunkering.rules_input import records_of
from fueleu.accounts.models import ApiToken, Company, Role, User
from fueleu.accounts.tokens import issue
from fueleu.jobs.models import Job
from fueleu.web.pdf import html_to_pdf, load_weasyprint
from reports.models import ShipYear, Statement
from reports.results.recomputation import recompute
from reports.statements import rendering
from reports.statements.service import rendered_ship_statement
from ships.models import LogEntry, Ship, Stop

COMPANY = "Invented Shipping"
Figures = dict[str, float | str]


def seconds(work: Callable[[], object], times: int = 1) -> float:
    def once() -> float:
        start = time.perf_counter()
        work()
        return time.perf_counter() - start

    return median(once() for _ in range(times))


def peak_mb() -> float:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def _nothing() -> None:
    """Only the usual size is held against bare work."""


@transaction.atomic
def _bare_import() -> None:
    with Path("log.csv").open(newline="") as file, connection.cursor() as cursor:
        rows = csv.reader(file)
        columns = next(rows)
        cursor.execute("DROP TABLE IF EXISTS bare")
        cursor.execute(f"CREATE TABLE bare ({', '.join(f'{name} text' for name in columns)})")
        cursor.executemany(f"INSERT INTO bare VALUES ({', '.join(['%s'] * len(columns))})", rows)  # type: ignore[arg-type]


def _import(file: str) -> None:
    call_command("import", file, company=COMPANY, stdout=io.StringIO())


def importing() -> Figures:
    _import("ships.csv")
    bare = _bare_import if Ship.objects.count() == USUAL else _nothing
    before, took = seconds(bare, 3), seconds(lambda: _import("log.csv"))
    return {"seconds": took, "mb": peak_mb(), "bare": mean([before, seconds(bare, 3)])}


def _bare_read() -> None:
    with connection.cursor() as cursor:
        for model in (LogEntry, FuelLine, Stop):
            cursor.execute(f"SELECT * FROM {model._meta.db_table}")
            cursor.fetchall()


def recomputing() -> Figures:
    with connection.cursor() as cursor:
        cursor.execute("ANALYZE")  # As PostgreSQL's autovacuum would within a minute.
    ids = list(Ship.objects.values_list("pk", flat=True))
    bare, took, reads = _bare_read if len(ids) == USUAL else _nothing, 0.0, []
    for number, ship_id in enumerate(ids, 1):
        took += seconds(partial(recompute, ship_id))
        if number == len(ids) // 5:
            early_mb = peak_mb()  # Before the bare read adds its own.
        if number % (len(ids) // 5) == 0:
            reads.append(seconds(bare))
    Job.objects.all().delete()
    assert ShipYear.objects.filter(year=2025, blocking=0).exclude(cii_rating="").count() == len(ids)
    return {
        "seconds": took,
        "mb": early_mb if len(ids) == USUAL else peak_mb(),
        "bare": mean(reads),
    }


def _signed_in() -> tuple[User, Client]:
    user = User.objects.create_user(f"user{User.objects.count()}@bench.example")
    Company.objects.get().members.create(user=user, role=Role.MANAGER)
    client = Client(HTTP_HOST="localhost")
    client.force_login(user)
    return user, client


def fleet_page_queries() -> int:
    client = _signed_in()[1]
    with CaptureQueriesContext(connection) as queries:
        assert client.get("/fleet/2025/").status_code == 200
        return len(queries)


def statement() -> Figures:
    """The two are timed in turn, so that both meet the same load."""
    ship_year, pages, own, bare = ShipYear.objects.all()[1], [], [], []
    rendering.html_to_pdf = lambda html, *more: pages.append(html) or html_to_pdf(html, *more)  # type: ignore[assignment,func-returns-value]
    for _ in range(16):
        Statement.objects.all().delete()
        own.append(seconds(lambda: rendered_ship_statement(ship_year)))
        bare.append(seconds(lambda: load_weasyprint().HTML(string=pages[-1]).write_pdf()))
    return {"seconds": median(own[1:]), "bare": median(bare[1:])}


def credentials() -> Figures:
    user, client = _signed_in()
    token = issue(ApiToken(user=user, may_write=True))
    return {"token": token, "session": client.cookies["sessionid"].value}


def every_ships_records() -> object:
    return msgspec.json.decode(msgspec.json.encode(list(map(records_of, Ship.objects.all()))))
