"""The events that begin and end a sea passage, from a file to the log and back."""

import pytest

from bunkering.exports.ovd_log import log_rows
from bunkering.imports.sea_passages import passage_event
from fueleu.rules.vocabulary import SeaPassage
from reports.workflow import review
from ships.models import LogEntry, Ship
from tests.support.files import IMO, SHIPS
from tests.support.own_files import suggested
from tests.support.records import ROOT, figures, imported, year_of

OVD = f"""\
IMO,Date_UTC,Time_UTC,Voyage_From,Voyage_To,Event,Purposes_Of_Call,Time_Since_Previous_Report,Distance,ME_Consumption_HFO
{IMO},2025-03-01,08:00,DEHAM,NLRTM,Departure,CargoOperations,,,
{IMO},2025-03-01,12:00,DEHAM,NLRTM,BOSP,,4,40,2
{IMO},2025-03-02,06:00,DEHAM,NLRTM,EOSP,,18,240,20
{IMO},2025-03-02,08:00,DEHAM,NLRTM,Arrival,CargoOperations,2,15,1
"""
WITHOUT_EVENTS = OVD.replace("BOSP", "Noon").replace("EOSP", "Noon")


def events():
    return list(LogEntry.objects.order_by("start").values_list("sea_passage", flat=True))


def load(company, log):
    return imported(company, {"ships.csv": SHIPS, "log.csv": log})


@pytest.mark.parametrize(
    ("event", "words"),
    [
        (SeaPassage.BEGINS, "BOSP|FAOP|beginofseapassage|fullaheadonpassage|DEPARTURE-SOSP|COSP"),
        (SeaPassage.BEGINS, "Begin of sea passage|BeginOfSeaPassage|Full away"),
        (SeaPassage.ENDS, "EOSP|endofseapassage|End of sea passage|ARRIVAL-EOSP|E.O.S.P."),
        (None, "Noon (Position) - Sea passage|Begin canal passage|End canal passage|Arrival|"),
    ],
)
def test_the_words_for_an_event(event, words):
    assert {passage_event(word) for word in words.split("|")} == {event}


def test_a_company_s_own_word_and_one_that_is_also_its_arrival():
    assert passage_event("Rung off", "passage-ends") is SeaPassage.ENDS
    assert passage_event("EOSP", "arrival") is SeaPassage.ENDS


def test_events_are_kept_change_no_figure_and_can_be_taken_back(company):
    load(company, WITHOUT_EVENTS)
    before = figures(IMO)
    load(company, OVD)
    assert (events(), figures(IMO)) == (["begins", "ends", ""], before)
    load(company, WITHOUT_EVENTS)
    assert events() == ["", "", ""]


def test_an_event_that_opens_the_log_is_kept_by_the_entry_after_it(company):
    header, _, _, *rest = OVD.splitlines()
    load(
        company,
        "\n".join([header, f"{IMO},2025-03-01,12:00,,,BOSP,,,,", *rest]).replace("EOSP", ""),
    )
    assert events() == ["began", ""]
    assert [row["Event"] for row in log_rows(Ship.objects.get())] == ["BOSP", "Noon", "Arrival"]


def test_an_own_spreadsheet_s_events_are_kept_even_without_ports(company):
    log = ["IMO,Date (UTC),Report type,Distance (nm),Steaming hours,HFO consumption (t)"]
    log += [f"{IMO},2025-03-01 12:00,Full away,40,4,2", f"{IMO},2025-03-02 06:00,EOP,240,18,20"]
    imported(company, {"ships.csv": SHIPS})
    assert not suggested(company, "\n".join(log)).errors
    assert events() == ["begins", "ends"]


def test_an_export_has_the_events(company):
    load(company, OVD)
    exported = [row["Event"] for row in log_rows(Ship.objects.get())]
    assert exported == ["Departure", "BOSP", "EOSP", "Arrival"]


def test_a_year_that_was_submitted_without_events_takes_the_same_log_again(company, monkeypatch):
    monkeypatch.setattr(review, "submission_blockers", lambda ship_year: [])
    load(company, WITHOUT_EVENTS)
    submission = review.submit(year_of(Ship.objects.get()), by=ROOT)
    assert not load(company, OVD).errors
    assert events() == ["begins", "ends", ""]
    submission.refresh_from_db()
    assert not any(entry.sea_passage for entry in submission.inputs.records.entries)
    assert "locked" in str(load(company, OVD.replace(",240,20", ",240,21")).errors)
