"""No kind of record can go without its declaration."""

from dataclasses import replace

import pytest
from django.core.checks import run_checks
from django.core.exceptions import ImproperlyConfigured

from bunkering.models import ShoreConnection
from fueleu.rules import record_fields
from reports.templatetags.ship_tabs import ship_tabs
from ships.checks import check_record_kinds
from ships.models import Charter, Ship
from ships.registry import RECORD_KINDS, FrozenAs, Within, register


def failed_checks():
    return [(error.id, error.obj) for error in run_checks(tags=["models"])]


def test_everything_is_declared():
    assert failed_checks() == []


def test_an_undeclared_model_fails_the_system_check(monkeypatch):
    monkeypatch.setattr("ships.checks.RECORD_KINDS", without(Charter))
    assert failed_checks() == [("ships.E001", Charter)]


def test_an_undeclared_field_fails_the_system_check(monkeypatch):
    declared = {name: one for name, one in record_fields._DECLARED.items() if name != "plans"}
    monkeypatch.setattr(record_fields, "_DECLARED", declared)
    assert failed_checks() == [("ships.E002", None)]


@pytest.mark.parametrize("name", ["stops", "no_such_field"])
def test_a_kind_must_fill_a_field_of_its_own(monkeypatch, name):
    kind = replace(RECORD_KINDS[ShoreConnection], frozen=FrozenAs(name, tuple))
    monkeypatch.setitem(RECORD_KINDS, ShoreConnection, kind)
    assert failed_checks() == [("ships.E003", ShoreConnection)]


@pytest.mark.parametrize(
    ("fault", "message"),
    [
        ({"not_locked_because": ""}, "nothing locks it"),
        ({"frozen": FrozenAs("charters", tuple)}, "needs a reference"),
        ({"reference": "stop"}, "registered twice"),
    ],
)
def test_a_faulty_declaration_fails_at_import(monkeypatch, fault, message):
    monkeypatch.setattr("ships.registry.RECORD_KINDS", without(Charter))
    with pytest.raises(ImproperlyConfigured, match=message):
        register(replace(RECORD_KINDS[Charter], **fault))


def test_the_tabs_follow_the_declarations(ship):
    tabs = {group.label: [tab.label for tab in group.tabs] for group in ship_tabs(ship, "stop")}
    assert tabs["Voyages"] == ["Log", "Stops", "Charters", "Periods without a log"]
    assert tabs["Particulars"] == [
        "Ship",
        "Monitoring plan",
        "Audit trail",
        "Fuel consumers",
        "Technical facts",
        "Certified factors",
    ]


def without(model):
    return {other: kind for other, kind in RECORD_KINDS.items() if other is not model}


@pytest.mark.parametrize(
    ("fault", "error"),
    [
        ({"frozen": Within(Ship)}, "ships.E004"),
        ({"frozen": Within(ShoreConnection)}, "ships.E004"),
        ({"locked_by_date": "ship"}, "ships.E005"),
    ],
)
def test_a_declaration_that_would_lock_nothing_fails_the_checks(monkeypatch, fault, error):
    monkeypatch.setitem(RECORD_KINDS, Charter, replace(RECORD_KINDS[Charter], **fault))
    assert [found.id for found in check_record_kinds()] == [error]
