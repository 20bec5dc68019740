"""Ten writers and two workers at once. The seed fixes their choices, though not their timing."""

import os
from collections import Counter
from functools import partial
from random import Random

import pytest
from django.conf import settings
from django.db import connection

from fueleu.accounts.models import Company, Role
from fueleu.jobs.models import Job, Worker
from reports.models import Revision, ShipYear
from reports.results.recomputation import recompute
from tests.support import records
from tests.support.mixed_writers import ACTIVITIES, OPEN, Writer
from tests.support.product import Product, eventually
from tests.support.services import url_of_test_database
from tests.support.threads import together

ROUNDS = int(os.environ.get("FUELEU_TEST_WRITER_ROUNDS", 3))
MOST_FURTHER_ROUNDS = 40
SEED = os.environ.get("FUELEU_TEST_WRITER_SEED", "1")


def start_company(name, verifier):
    """Its ships' IMO numbers, by which an import goes, run against their ids."""
    company = Company.objects.create(name=name, verifier=verifier.verifier)
    imos = sorted((records.new_imo() for _ in range(3)), reverse=True)
    for imo, balance_t in zip(imos, (300, 200, -50), strict=True):
        ship = records.ship(company, imo=imo)
        records.voyage(ship, f"{OPEN}-03-01", f"{OPEN}-03-05", ("ESBCN", "NLRTM"))
        records.with_balance(ship, balance_t)
    return company.pk, records.member(company, Role.MANAGER)


def run_rounds(writers):
    """They depend on each other, so all go on for as long as one has met only refusals."""
    at_work = list(zip(ACTIVITIES, writers, strict=True))
    for number in range(1, ROUNDS + MOST_FURTHER_ROUNDS):
        together(*(partial(activity, writer) for (activity, _), writer in at_work))
        assert not [fault for writer in writers for fault in writer.faults]
        never_done = [proof for (_, proof), writer in at_work if not writer.done[proof]]
        if number >= ROUNDS and not never_done:
            return
    pytest.fail(f"These never succeeded: {never_done}")


def results():
    return list(ShipYear.objects.order_by("pk").values_list("pk", "company", "digest"))


def test_nothing_fails_and_every_result_ends_up_fresh(transactional_db, verifier, tmp_path):
    managers = dict(start_company(name, verifier) for name in ("First", "Second"))
    writers = [Writer(Random(f"{SEED}/{n}"), managers, verifier) for n in range(len(ACTIVITIES))]
    product = Product(
        tmp_path,
        DATABASE_URL=url_of_test_database(),
        FUELEU_DATA_DIR=str(settings.DATA_DIR),
        EMAIL_URL="dummymail://",
    )
    app = "tests.support.worker_without_pdfs"
    with product.worker(app), product.worker(app):
        eventually(lambda: Worker.objects.count() == 2)
        run_rounds(writers)
        eventually(lambda: not Job.objects.filter(state__in=["queued", "running"]).exists(), 240)
    print(dict(sum((writer.done for writer in writers), Counter())), Job.objects.count(), "jobs")

    assert not list(Job.objects.exclude(state="done").values("label", "error"))
    if connection.vendor == "postgresql":  # A deadlock's victim would have run again.
        assert not list(Job.objects.exclude(postponements=0))
    assert not Revision.objects.filter(Revision.stale()).exists()
    stored = results()
    Revision.objects.update(engine="")
    for ship_id in Revision.objects.values_list("ship", flat=True):
        recompute(ship_id)
    assert results() == stored
