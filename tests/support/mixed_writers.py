"""People and programs at work on the same few ships, through the pages and the API.

Each method of `ACTIVITIES` is one round. They get in each other's way, so refusals are expected.
"""

from collections import Counter
from datetime import date, timedelta
from uuid import uuid4

from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.urls import reverse
from rest_framework.test import APIClient

from bunkering.models import Import
from fueleu.accounts.models import Company
from reports.models import FlexibilityRequest, Handover, Pool, ShipYear, Submission
from ships.models import LogEntry, Ship
from tests.support.product import eventually
from tests.support.records import parts

SETTLED, OPEN = 2025, 2026
YEAR_PAGES = ["", "voyages/", "review/", "settle/", "filings/", "ets/", "gaps/", "forecast/"]


class Writer:
    def __init__(self, random, managers, verifier):
        """`managers` are by company id."""
        self.random, self.done, self.faults = random, Counter(), []
        self.managers = {pk: self._signed_in(user) for pk, user in managers.items()}
        self.verifier = self._signed_in(verifier)

    def _signed_in(self, user):
        client = APIClient(raise_request_exception=False)
        client.force_login(user)
        return client

    def _noted(self, what, response, has_worked):
        # SQLite keeps no queue, so on a slow machine a writer may be told to try again.
        is_busy = response.status_code == 503 and connection.vendor == "sqlite"
        if response.status_code >= 500 and not is_busy:
            self.faults.append(f"{what}: {response.status_code} at {response.request['PATH_INFO']}")
        self.done[what] += has_worked
        return has_worked

    def api(self, what, company_id, path, body=None, method="post", **options):
        """Returns the answer, or None after a refusal."""
        send = getattr(self.managers[company_id], method)
        response = send(f"/api/v1/{path}", body, HTTP_IDEMPOTENCY_KEY=uuid4().hex, **options)
        if self._noted(what, response, response.status_code < 300) and response.content:
            return response.json()
        return None

    def form(self, what, client, path, **fields):
        response = client.post(path, fields, format="multipart")
        self._noted(what, response, response.status_code == 302)

    def one_of(self, rows):
        rows = list(rows.order_by("pk"))
        return self.random.choice(rows) if rows else None

    def shuffled(self, rows):
        rows = list(rows.order_by("pk"))
        return self.random.sample(rows, len(rows))

    def fill_in_forms(self):
        ship = self.one_of(Ship.objects)
        self.form(
            "form",
            self.managers[ship.company_id],
            f"/ships/{ship.pk}/delivery-notes/add/",
            number=f"N{self.random.getrandbits(40)}",
            delivered_at=f"{OPEN}-06-01T10:00",
            **parts({"fuel": "hfo", "mass_t": "30"}),
        )

    def save_companies(self):
        pk = self.one_of(Company.objects).pk
        # The price is part of no result, the allocation is, and the name is a unique key.
        change = self.random.choice(
            [
                {"allowance_price_eur": self.random.randint(50, 99)},
                {"allocation": self.random.choice(["best", "proportional"])},
                {"name": f"Company {pk}/{self.random.getrandbits(20)}"},
            ]
        )
        self.api("company", pk, f"companies/{pk}/", change, "patch")

    def write_in_bulk(self):
        pk = self.one_of(Company.objects).pk
        entries = LogEntry.objects.filter(ship__company=pk, start__year=OPEN, start__month=3)
        changes = [
            {"id": one.pk, "fuel_lines": [{"fuel": "hfo", "mass_t": self.random.randint(90, 110)}]}
            for one in self.shuffled(entries)
        ]
        self.api("bulk change", pk, "log-entries/bulk/", changes)
        notes = [
            {
                "ship": ship.pk,
                "number": f"B{self.random.getrandbits(40)}",
                "delivered_at": f"{OPEN}-06-02T10:00Z",
                "components": [{"fuel": "hfo", "mass_t": 20}],
            }
            for ship in self.shuffled(Ship.objects.filter(company=pk))
        ]
        self.api("bulk addition", pk, "delivery-notes/bulk/", notes)

    def import_and_undo(self):
        if batch := Import.objects.filter(state=Import.State.DONE).order_by("pk").last():
            self.api("undo", batch.company_id, f"imports/{batch.pk}/undo/")
        company = self.one_of(Company.objects)
        eventually(lambda: Import.objects.filter(state=Import.State.WRITING).count() < 2, 240)
        rows = ["IMO,BDN_Number,Bunker_Delivery_Date,Bunker_Delivery_Time,Fuel_Type,Mass"]
        rows += [
            f"{ship.imo},I{self.random.getrandbits(40)},{OPEN}-06-03,10:00,HFO,50"
            for ship in self.shuffled(company.ships)
        ]
        file = SimpleUploadedFile("bunkers.csv", "\n".join(rows).encode())
        upload = {"company": company.pk, "files": [file]}
        self.api("import", company.pk, "imports/", upload, format="multipart")

    def submit_and_bank(self):
        year = self.one_of(ShipYear.objects.filter(year=SETTLED))
        owner, version = year.company_id, year.submissions.first()
        if not (year.is_frozen and version):
            self.api("submission", owner, "submissions/", {"ship_year": year.pk, "reason": "New"})
        elif self.random.random() < 0.3:
            self.api("reopening", owner, f"submissions/{version.pk}/reopen/", {"text": "Wrong"})
        elif request := self.api(
            "banking", owner, "requests/", {"ship_year": year.pk, "kind": "bank"}
        ):
            self.api("withdrawal", owner, f"requests/{request['id']}/withdraw/")

    def give_verdicts(self):
        for what, waiting, verdicts in (
            (
                "verdict",
                Submission.objects.filter(state="submitted"),
                ["start", "verify", "return"],
            ),
            ("banking verdict", FlexibilityRequest.objects.filter(state="requested"), ["approve"]),
            ("pool verdict", Pool.objects.filter(state="confirmed"), ["approve", "refuse"]),
        ):
            if record := self.one_of(waiting):
                page = reverse(f"admin:reports_{record._meta.model_name}_change", args=[record.pk])
                self.form(what, self.verifier, page, do=self.random.choice(verdicts), text="So")
        self._noted("queue", self.verifier.get("/admin/"), True)

    def pool(self):
        organiser, partner = self.shuffled(Company.objects)
        for old in Pool.objects.exclude(state="verified"):
            self.api("pool deleted", old.company_id, f"pools/{old.pk}/", method="delete")
        draft = {"name": "Pool", "year": SETTLED, "verifier": organiser.verifier_id}
        if not (
            pool := self.api("pool", organiser.pk, "pools/", draft | {"company": organiser.pk})
        ):
            return
        path = f"pools/{pool['id']}"
        self.api("invitation", organiser.pk, f"{path}/invite/", {"company": partner.name})
        for company in (organiser, partner):
            years = self.shuffled(company.ship_years.filter(year=SETTLED))[:2]
            self.api("pooling", company.pk, f"{path}/add/", {"ship_years": [y.pk for y in years]})
        if pool := self.api("allocation", organiser.pk, f"{path}/allocate/"):
            for company in (organiser, partner):
                seen = {"company": company.pk, "version": pool["version"]}
                self.api("confirmation", company.pk, f"{path}/confirm/", seen)

    def hand_over(self):
        for offer in Handover.objects.filter(state=Handover.State.OFFERED):
            self.api("offer cancelled", offer.giver_id, f"handovers/{offer.pk}/cancel/")
        giver, taker = self.shuffled(Company.objects)
        if giver.ships.count() < 3:  # Each keeps enough for a bulk write to have an order.
            giver, taker = taker, giver
        day = date(OPEN, 1, 2) + timedelta(days=Handover.objects.filter(state="done").count())
        terms = {"ship": self.one_of(giver.ships).pk, "taker": taker.name, "day": day}
        if offer := self.api("offer", giver.pk, "handovers/", terms):
            self.api("handover", taker.pk, f"handovers/{offer['id']}/accept/")

    def read(self):
        year = self.one_of(ShipYear.objects)
        page = self.random.choice(YEAR_PAGES)
        for path in ("/", f"/ships/{year.ship_id}/{year.year}/{page}"):
            response = self.managers[year.company_id].get(path)
            self._noted("page", response, response.status_code == 200)


# Each with the step that shows that it did more than collect refusals.
ACTIVITIES = [
    (Writer.fill_in_forms, "form"),
    (Writer.save_companies, "company"),
    (Writer.write_in_bulk, "bulk change"),
    (Writer.write_in_bulk, "bulk addition"),
    (Writer.import_and_undo, "undo"),
    (Writer.submit_and_bank, "submission"),
    (Writer.give_verdicts, "verdict"),
    (Writer.pool, "allocation"),
    (Writer.hand_over, "handover"),
    (Writer.read, "page"),
]
