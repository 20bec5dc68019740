"""The TEN-T seaports: in the readiness view from the start, and in a penalty once confirmed."""

from dataclasses import replace

import pytest
from django.template.loader import render_to_string
from django.urls import reverse

from fueleu.accounts.models import TrailEntry
from fueleu.rules import records
from fueleu.rules.fueleu_maritime.ten_t import seaports
from fueleu.rules.rulesets import rule_set
from reports.presentation.year_view import YearView
from ships.models import CoveredPort
from tests.rules.fueleu_maritime.test_shore_power import calls
from tests.support.rules_input import assessed, place

ADDRESS = "admin:ships_coveredport_ten_t"


def view_of(year):
    """Twelve hours at 2,000 kW each in Rotterdam, which is confirmed, Antwerp and Urk."""
    three = calls(12, 12, 12, year=year)
    codes = "NLRTM", "BEANR", "NLURK"
    stops = (replace(one, place=place(code)) for one, code in zip(three.stops, codes, strict=True))
    return YearView(assessed(replace(three, stops=tuple(stops)), year), rule_set("2023", year))


def test_the_list_has_the_annex_s_ports_and_each_code_can_be_confirmed():
    assert (len(seaports()), sum(port.network == "core" for port in seaports())) == (327, 97)
    for code in (code for port in seaports() for code in port.locodes):
        assert not list(CoveredPort(port=code).faults()), code


def test_the_readiness_view_counts_an_unconfirmed_port_and_says_so():
    view = view_of(2026)
    assert (view.assessment.berth.penalty_eur, view.berth_if_ten_t.penalty_eur) == (36_000, 72_000)
    assert ["unconfirmed" in call.reason for call in view.berth_calls] == [False, True, False]
    page = render_to_string("reports/parts/berth.html", {"view": view, "in_pdf": True})
    assert all(text in page for text in ("72,000", "36,000", "108,000", "model-labelled"))


def test_an_unconfirmed_port_never_creates_a_penalty():
    view = view_of(2030)
    assert (view.assessment.berth.penalty_eur, view.berth_if_ten_t) == (36_000, None)
    assert dict(view.verdicts) == {"In breach": 1, "Not covered": 2}


def test_a_call_at_anchor_has_no_duty_in_a_ten_t_port():
    anchored = calls(12, year=2026, stop_has={"at_anchorage": True}, decisions=records.Decisions())
    assert YearView(assessed(anchored, 2026), rule_set()).berth_if_ten_t.penalty_eur == 0


def test_the_administrator_confirms_many_ports_at_once(admin_client):
    address = reverse(ADDRESS)
    core = admin_client.get(address, {"tick": "core"}).context["form"].initial["ports"]
    assert ("BEANR" in core, "BEOST" in core) == (True, False)
    admin_client.post(address, {"ports": ["BEANR", "NLRTM"], "source": "Invented notice"})
    stored = CoveredPort.objects.values_list("port", "basis", "source")
    assert list(stored) == [(code, "afir", "Invented notice") for code in ("BEANR", "NLRTM")]
    assert TrailEntry.objects.count() == 2
    assert 'value="BEANR"' not in admin_client.get(address).text


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ({"source": "Invented"}, "Tick at least one port"),
        ({"source": "Invented", "ports": ["BEANR", "USNYC"]}, "USNYC is confirmed already, or"),
        ({"ports": ["BEANR"]}, "required"),
    ],
)
def test_a_faulty_confirmation_stores_nothing(admin_client, data, message):
    assert message in admin_client.post(reverse(ADDRESS), data).text
    assert not CoveredPort.objects.exists()
