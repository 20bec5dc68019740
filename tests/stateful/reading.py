"""Opens pages, API answers and documents as a company, and looks for what it may not know."""

from io import BytesIO
from itertools import product
from zipfile import ZipFile

from django.urls import reverse
from pypdf import PdfReader

from bunkering.models import DeliveryNote, Import
from fueleu.accounts.models import Company
from fueleu.jobs.models import Mail
from reports.filings.registry import all_filings
from reports.models import Handover, PartialReport, Pool, ShipYear, Statement, Submission
from ships.models import Ship
from tests.access import table
from tests.stateful.world import COMPANIES, address_of
from tests.support.every_record import KINDS

OF_EVERY_ROW = {
    "{company}": Company,
    "{ship}": Ship,
    "{sailing}": Ship,
    "{shipyear}": ShipYear,
    "{submission}": Submission,
    "{partialreport}": PartialReport,
    "{past_handover}": Handover,
    "{pool}": Pool,
    "{import}": Import,
}
OF_NO_COMPANY = ("calculator", "reference", "ports", "health", "invitation", "import-template")
OF_NO_COMPANY += ("api:schema", "api:docs", "api:port-list")


def every_address():
    """Whatever the access table lists is read, for every row, whoever's it is."""
    choices = {
        name: list(model.objects.order_by("pk").values_list("pk", flat=True))
        for name, model in OF_EVERY_ROW.items()
    }
    choices |= {2025: [2025, 2026], "20250302T000000Z": ["20251225T000000Z"]}
    choices["fueleu-report"] = choices["mrv-company-report"] = list(all_filings())
    for url in (*table.PAGES, *table.api()):
        if url.readers and url.name not in OF_NO_COMPANY and "{" not in url.query:
            known = (choices.get(one, [] if "{" in str(one) else [one]) for one in url.args)
            yield from (f"{reverse(url.name, args=args)}?{url.query}" for args in product(*known))
    yield from (f"/api/v1/{kind.endpoint}/" for kind in KINDS)
    yield from (note.get_absolute_url() for note in DeliveryNote.objects.order_by("pk"))
    yield from (f"/ships/{pk}/trail/?export=csv" for pk in choices["{ship}"])
    yield from (f"/api/v1/ship-years/{pk}/report/?rules=2021" for pk in choices["{shipyear}"])
    yield from (one.file.url for one in Statement.objects.exclude(file=""))


def where_companies_meet():
    """The addresses at which a leak is likeliest."""
    yield from (f"/api/v1/{name}/" for name in ("trail", "submissions", "requests", "pools"))
    for handover in Handover.objects.filter(state="done"):
        yield f"/ships/{handover.ship_id}/trail/?export=csv"
        for year in ShipYear.objects.filter(ship=handover.ship_id, company=handover.giver_id):
            yield f"/ships/{year.ship_id}/{year.year}/listings.xlsx"
            yield f"/ships/{year.ship_id}/{year.year}/review/"


def text_of(content):
    if content.startswith(b"PK"):
        with ZipFile(BytesIO(content)) as archive:
            return "".join(text_of(archive.read(name)) for name in archive.namelist())
    if content.startswith(b"%PDF"):
        pdf = PdfReader(BytesIO(content))
        attached = [text_of(file) for files in pdf.attachments.values() for file in files]
        return "".join([*attached, *(page.extract_text() for page in pdf.pages)])
    return content.decode(errors="replace")


def nobody_reads_anothers_marks(world, addresses):
    """Returns how many of the addresses opened."""
    opened, leaks = 0, []
    for address, company in product(addresses, COMPANIES):
        answer = world.browsers[company].get(address)
        assert answer.status_code < 500, address
        opened += answer.status_code == 200
        text = text_of(answer.getvalue())
        if found := [word for word in world.marks.hidden_from(company) if word in text]:
            leaks.append(f"{company} reads {found} at {address}")
    for company in COMPANIES:
        text = str(list(Mail.objects.filter(to=address_of(company)).values_list("subject", "body")))
        if found := [word for word in world.marks.hidden_from(company) if word in text]:
            leaks.append(f"{company} reads {found} in a mail")
    assert not leaks, "A leak:\n" + "\n".join(leaks)
    return opened
