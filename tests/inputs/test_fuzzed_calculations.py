"""`calculate/` answers with figures or with a refusal, whatever it is sent."""

import json
from decimal import Decimal

from hypothesis import example, given
from hypothesis import strategies as st

from tests.support.damaging import damaged_bytes, damaged_json
from tests.support.fuzzing import fuzzed

EVERY_KEY = {
    "year": 2035,
    "rules": "2023",
    "allocation": "best",
    "fuels": [
        {"fuel": "lng", "consumer": "lbsi", "tonnes": 900, "ch4": 0, "n2o": 0, "slip_percent": 1},
        {"fuel": "biodiesel", "tonnes": 300, "scope": 0.5, "e": 14.9, "lcv": 0.037},
    ],
    "shore_power_kwh": 40000,
    "wind_ratio": 0.1,
    "ice": {
        "class": "IA",
        "distance_nm": 900,
        "ice_distance_nm": 100,
        "voyage_energy_mj": 9000,
        "ice_energy_mj": 2000,
    },
    "banked_g": 5,
    "borrowed_last_year_g": 0,
    "penalty_years_before": 1,
    "gwp": {"ch4": 28, "n2o": 265},
    "rfnbo_subtarget": {"price_gap_eur": 900},
}
BODY = json.dumps(EVERY_KEY).encode()


def calculate(api, body):
    return api.post("/api/v1/calculate/", body, content_type="application/json")


def test_the_undamaged_body_is_calculated(api):
    assert calculate(api, BODY).status_code == 200


@fuzzed(80)
@given(body=damaged_json(BODY, most=3) | damaged_bytes(BODY))
@example(body=b"[" * 100_000)
@example(body=b'{"year": 2025, "fuels": [{"fuel": "hfo", "tonnes": 1e-99999999999999999999}]}')
def test_a_damaged_body(api, body):
    answer = calculate(api, body)
    assert answer.status_code in (200, 400)
    assert answer.json()["detail" if answer.status_code == 400 else "energy_mj"]


@fuzzed(15)
@given(kilograms=st.integers(1, 10**11), form=st.sampled_from(["{:f}", '"{:f}"', "{:e}", '"{:E}"']))
def test_tonnes_in_any_notation(api, kilograms, form):
    tonnes = form.format(Decimal(kilograms) / 1000)
    answer = calculate(api, f'{{"year": 2025, "fuels": [{{"fuel": "hfo", "tonnes": {tonnes}}}]}}')
    # Annex II gives HFO 0.0405 MJ/g.
    assert Decimal(answer.json()["energy_mj"]) == kilograms * Decimal("40.5")
