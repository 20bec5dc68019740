from collections import Counter
from dataclasses import replace
from decimal import Decimal
from hashlib import sha256

import pytest

from fueleu.rules.fuels.batches import Batch
from fueleu.rules.inputs import Inputs
from fueleu.rules.materiality import Quantity
from reports.verification.sample.drawing import BY_LOT, LARGE, LARGEST, draw
from reports.verification.sample.items import Item, Kind, items_of
from reports.verification.year_facts import YearFacts
from tests.support import rules_input as given
from tests.support.figures import FAME, HFO, at

SEEDS = [str(number) for number in range(200)]


def facts_of(notes, *lines):
    stops = [given.stop("NLRTM", None, "2025-01-01"), given.stop("ESBCN", "2026-01-01")]
    entry = given.entry("2025-01-01", "2026-01-01", *lines)
    inputs = Inputs.for_year(2025, "2023", given.ship(stops=stops, entries=[entry], notes=notes))
    return YearFacts(inputs, inputs.assessed())


def voyage(number, tonnes, **more):
    amounts = {Quantity.FUEL: Decimal(tonnes)}
    return Item(f"voyage/{number}", Kind.VOYAGE, "", at("01-01"), amounts, **more)


@pytest.mark.parametrize("typed_t", [15_000, 1_050, 15, "0.15"])
def test_an_error_planted_in_a_large_delivery_is_always_sampled(typed_t):
    """The ship took and burnt 1,500 t. A larger delivery and 60 small ones hide it."""
    wrong = given.note((Batch("hfo"), typed_t))
    others = [given.note((Batch("hfo"), t), delivered="02-01") for t in (16_000, *[100] * 60)]
    items = items_of(facts_of([*others, wrong], given.line(1_500, note_id=wrong.id)))
    for seed in SEEDS:
        sample = draw(items, seed, {"note": 1})
        assert sample[f"note/{wrong.id}"] == LARGE
        assert sum(key.startswith("note/") for key in sample) == 3


def test_the_documented_recipe_reproduces_the_draw_in_any_order():
    items = [voyage(number, 100 + number) for number in range(50)]

    def rank(number):
        return int(sha256(f"abc voyage/{number}".encode()).hexdigest()[:16], 16) / (100 + number)

    expected = {f"voyage/{number}": BY_LOT for number in sorted(range(49), key=rank)[:6]}
    expected["voyage/49"] = LARGEST
    assert draw(items, "abc", {"voyage": 6}) == expected
    assert draw(items[::-1], "abc", {"voyage": 6}) == expected
    assert draw(items, "abd", {"voyage": 6}) != expected


def test_size_and_doubt_raise_the_chance_and_nothing_has_none():
    items = [voyage(number, 100) for number in range(100)]
    items[:4] = voyage(0, 400), voyage(1, 300), replace(items[2], is_doubted=True), voyage(3, 0)
    drawn = Counter(key for seed in SEEDS for key in draw(items, seed, {"voyage": 20}))
    usual = sum(drawn[f"voyage/{number}"] for number in range(4, 100)) / 96
    assert 2.4 < drawn["voyage/1"] / usual < 3.6
    assert 2.4 < drawn["voyage/2"] / usual < 3.6
    assert 0 < drawn["voyage/3"] < usual


def test_fossil_fuel_beyond_what_the_notes_have_left_is_without_a_note():
    blend = given.note((Batch("hfo"), 700), (given.fame(), 300))
    facts = facts_of([blend], given.line(500, note_id=blend.id), given.line(1_000))
    assert facts.fossil_without_note_t == 1_000 - 0.7 * 500


def test_the_euros_on_a_proof_are_the_penalty_that_it_saves():
    proven = given.note((given.fame(), 10))
    facts = facts_of([proven], given.line(10, note_id=proven.id), given.line(10_000))
    without = given.note((given.fame(lacks="it has no proof"), 10))
    unproven = facts_of([without], given.line(10, note_id=without.id), given.line(10_000))
    oil_mj, fame_mj = 10_000 * 40_500, 10 * 37_000
    intensity = (HFO * oil_mj + FAME * fame_mj) / (oil_mj + fame_mj)
    penalty = (intensity - 89.3368) * (oil_mj + fame_mj) / (intensity * 41_000) * 2_400
    saved = float(unproven.assessment.result.penalty_eur) - penalty
    assert saved > 1_000
    assert float(facts.euros_on_proofs[proven]) == pytest.approx(saved, abs=1)
    assert not unproven.euros_on_proofs
