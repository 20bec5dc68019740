"""Two companies and their verifier, who reach the product only through its addresses.

Whatever a company writes holds a mark: a word that appears nowhere else.
"""

from dataclasses import dataclass, field
from datetime import date

from django.contrib.messages import ERROR, get_messages
from django.core.files.uploadedfile import SimpleUploadedFile
from rest_framework.test import APIClient

from fueleu.accounts.models import Company, Membership, Role, User, Verifier
from fueleu.jobs import runner
from fueleu.jobs.models import Job
from reports.models import Handover
from reports.results.staleness import RECOMPUTE
from ships.models import Ship
from tests.support import records

COMPANIES = ("North", "South")
VERIFIER, ADMINISTRATOR = "verifier", "administrator"
PRICES = {"North": "71.4321", "South": "83.8765"}
SHIPS = """imo,name,ship_type,flag,gross_tonnage,deadweight
{imo},Ship {imo},bulk-carrier,MT,30000,50000
"""
NOTES = "imo,number,delivered_at,supplier,fuel,mass_t,e,certificate,feedstock\n"
NOTE = "{imo},{number},{day} 00:00,{supplier},{fuel},{tonnes},{proof}\n"
# The second voyage is under way at New Year. Diesel leaves a deficit small enough to borrow.
VOYAGES = """imo,from_port,to_port,start,end,from_purposes,to_purposes,fuel,note,mass_t
{imo},NLRTM,ESBCN,2025-01-01 00:00,2025-12-20 00:00,cargo,cargo,,N2025,300
{imo},ESBCN,DEHAM,2025-12-20 00:00,2026-02-10 00:00,cargo,cargo,mdo,,52
{imo},DEHAM,NLRTM,2026-02-10 00:00,2027-01-01 00:00,cargo,cargo,,N2026,300
"""


@dataclass
class Mark:
    word: str
    readers: set[str]
    """The companies that may know it."""
    ship_id: int | None = None
    """If the word is in a record that goes with this ship."""


@dataclass
class Marks:
    made: list[Mark] = field(default_factory=list)

    def private(self, company, word=""):
        word = word or f"mark{len(self.made)}x"
        self.made.append(Mark(word, {company}))
        return word

    def in_record(self, ship, day, word=""):
        """A former company may also know what is dated before it handed the ship over."""
        word = word or f"mark{len(self.made)}x"
        later = ship.handovers.filter(state=Handover.State.DONE, day__gt=day)
        readers = {ship.company.name, *later.values_list("giver__name", flat=True)}
        self.made.append(Mark(word, readers, ship.pk))
        return word

    def pass_on(self, ship_id, company):
        for mark in self.made:
            if mark.ship_id == ship_id:
                mark.readers.add(company)

    def hidden_from(self, company):
        return [mark.word for mark in self.made if company not in mark.readers]


def address_of(who):
    return f"{who.lower()}@people.example"


class World:
    def __init__(self):
        self.marks, self.requests = Marks(), []
        body = Verifier.objects.create(name="Test Verification")
        User.objects.create_user(address_of(VERIFIER), verifier=body)
        User.objects.create_superuser(address_of(ADMINISTRATOR))
        for name in COMPANIES:
            company = Company.objects.create(
                name=name,
                verifier=body,
                allowance_price_eur=self.marks.private(name, PRICES[name]),
            )
            manager = User.objects.create_user(self.marks.private(name, address_of(name)))
            Membership.objects.create(company=company, user=manager, role=Role.MANAGER)
        self.sign_in()
        for name, fuel in (("North", "biodiesel"), ("South", "mdo"), ("South", "biodiesel")):
            assert self.register(name, records.new_imo(), fuel), self.requests
        self.compute()

    def sign_in(self):
        self.browsers = {who: APIClient() for who in (*COMPANIES, VERIFIER, ADMINISTRATOR)}
        for who, browser in self.browsers.items():
            browser.force_login(User.objects.get(email=address_of(who)))

    def send(self, who, path, body=None, method="post", kind="json"):
        """To the API. Gives its answer, or None for a refusal."""
        answer = getattr(self.browsers[str(who)], method)(f"/api/v1/{path}/", body, format=kind)
        refusal = answer.text[:300] if answer.status_code >= 400 else ""
        self.requests.append(f"{who}: {method} {path} {body or ''} {refusal}")
        assert answer.status_code < 500
        return None if refusal else (answer.data or True)

    def press(self, who, path, button, **fields):
        """On a page of the admin. A refusal shows the page again."""
        browser = self.browsers[who]
        answer = browser.post(f"/admin/{path}/", {"do": button, **fields}, format="multipart")
        said = [one.message for one in get_messages(answer.wsgi_request) if one.level == ERROR]
        browser.cookies.pop("messages", None)
        self.requests.append(f"{who}: {button} on {path} {fields or ''} {said or ''}")
        assert answer.status_code in (200, 302)
        return answer.status_code == 302

    def run_jobs(self, kind, **which):
        for job in Job.objects.filter(kind=kind, state=Job.State.QUEUED, **which).order_by("id"):
            runner.run(job.pk)

    def compute(self):
        self.run_jobs(RECOMPUTE)

    def upload(self, company, *contents):
        """Imports the files, and tells whether they were stored."""
        names = [f"{self.marks.private(company.name)}.csv" for _ in contents]
        files = map(SimpleUploadedFile, names, (content.encode() for content in contents))
        body = {"company": company.pk, "files": list(files)}
        batch = self.send(company, "imports", body, kind="multipart")
        self.run_jobs("import")
        found = self.browsers[company.name].get(f"/api/v1/imports/{batch['id']}/").json()
        self.requests += found["errors"]
        return found["state"] == "done"

    def register(self, name, imo, fuel):
        """A ship with a whole log for 2025 and 2026."""
        company = Company.objects.get(name=name)
        notes = [
            note_row(imo, number, day, "First supplier", fuel)
            for number, day in (("N2025", date(2025, 1, 1)), ("N2026", date(2026, 2, 10)))
        ]
        files = SHIPS.format(imo=imo), NOTES + "".join(notes), VOYAGES.format(imo=imo)
        if not self.upload(company, *files):
            return False
        for note in Ship.objects.get(imo=imo, released_at=None).notes.all():
            if fuel == "biodiesel":
                proof = {"component": note.components.get().pk, "proof": records.scan()}
                self.send(company, f"delivery-notes/{note.pk}/proof", proof, kind="multipart")
        return True


def note_row(imo, number, day, supplier, fuel, e="14.9"):
    proof = f"{e},POS-1,other" if fuel == "biodiesel" else ",,"
    values = {"number": number, "day": day, "supplier": supplier, "fuel": fuel}
    return NOTE.format(imo=imo, tonnes=400, proof=proof, **values)
