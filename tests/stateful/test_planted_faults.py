"""Each invariant fails when its fault is planted, and the same moves pass without it."""

from copy import deepcopy
from datetime import date

import pytest
from django.db import transaction

from bunkering.models import Component, DeliveryNote, Import
from fueleu.accounts.trail import note_in_trail
from reports.models import FlexibilityRequest, Handover, Pool, ShipYear, Submission
from ships.models import Ship
from tests.stateful import reading
from tests.stateful.machine import Installation

NORTHS = {"ship__company__name": "North"}


def proof():
    return Component.objects.get(note__ship__company__name="North", note__number="N2025")


def surplus():
    return ShipYear.objects.get(year=2025, **NORTHS)


def an_uncited_note_changes_after_submission():
    yield "import_a_note", (surplus().ship, date(2025, 6, 1))
    yield "submit", surplus()
    yield "edit_a_note", DeliveryNote.objects.latest("pk")


def an_undo_follows_a_rejection():
    yield "submit", surplus()
    yield "accept_a_proof", (Submission.objects.get(), proof())
    yield "send_back", Submission.objects.get()
    yield "import_a_correction", proof()
    yield "submit", surplus()
    yield "reject_a_proof", (Submission.objects.first(), proof())
    yield "send_back", Submission.objects.first()
    yield "undo", Import.objects.latest("pk")


def a_pooled_surplus_is_banked_too():
    yield "draft_a_pool", (surplus(), ShipYear.objects.get(year=2025, balance_g__lt=0))
    yield "allocate_and_confirm", Pool.objects.get()
    yield "verify_a_pool", Pool.objects.get()
    yield "bank_everything", surplus()
    yield "approve", FlexibilityRequest.objects.get()


def a_buyer_stops_for_fuel():
    ship = Ship.objects.get(company__name="North")
    yield "offer", (ship, date(2026, 1, 1))
    yield "take_over", Handover.objects.get()
    yield "add_a_stop", (Ship.objects.get(pk=ship.pk), date(2026, 1, 20))


FAULTS = [
    (
        an_uncited_note_changes_after_submission,
        {"reports.workflow.locks.ShipRecord": type(None)},
        "Submitted, yet changed",
    ),
    (
        an_undo_follows_a_rejection,
        {"ships.models.ship.Evidence.before_restore": lambda self, stored: None},
        "A verdict fell",
    ),
    (
        a_pooled_surplus_is_banked_too,
        {
            "fueleu.rules.fueleu_maritime.ledger.Standing.bankable_g": property(
                lambda self: max(self.adjusted_g, 0)
            ),
            "fueleu.rules.fueleu_maritime.ledger.banked_g": lambda result, approved_g: approved_g,
        },
        "Surplus is banked",
    ),
    (
        a_buyer_stops_for_fuel,
        {"reports.results.ledger_history.until_handover": lambda records, day, scope: records},
        r"A leak:\s+North reads \['AUBNE'\]",
    ),
    (
        a_buyer_stops_for_fuel,
        {"reports.workflow.handovers.note_among": lambda parties, *step: note_in_trail(*step)},
        r"A leak:\s+North reads \['south@",
    ),
]


def play(installation, story):
    for name, choice in story():
        is_accepted = installation.make(name, choice)
        assert is_accepted or name == "edit_a_note", installation.requests
        installation.check([])
    installation.check(reading.where_companies_meet())


@pytest.mark.parametrize(("story", "fault", "failure"), FAULTS)
def test_the_fault_is_caught(story, fault, failure, db, set_clock, monkeypatch):
    set_clock("2027-06-15")
    installation = Installation()
    marks, facts = deepcopy(installation.marks), installation.facts
    with transaction.atomic():
        play(installation, story)
        transaction.set_rollback(True)
    installation.marks, installation.facts = marks, facts
    for target, planted in fault.items():
        monkeypatch.setattr(target, planted)
    with pytest.raises(AssertionError, match=failure):
        play(installation, story)
