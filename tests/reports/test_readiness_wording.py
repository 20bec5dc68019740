from types import SimpleNamespace

from django.template.loader import render_to_string


def test_without_the_ships_power_readiness_is_given_in_hours():
    berth = SimpleNamespace(rule_year=2030, charged_hours=987, penalty_eur=None, calls=[1])
    view = {"berth": berth, "assessment": {"berth": berth}, "year": 2026}
    page = render_to_string("reports/parts/berth.html", {"view": view, "berth": berth})
    assert "would be in breach for <strong>987 hours</strong>" in " ".join(page.split())
    assert "would cost" not in page
