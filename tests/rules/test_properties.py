from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from itertools import permutations

from hypothesis import assume, given, settings
from hypothesis import strategies as st

from fueleu.rules.fueleu_maritime.calculation import Burn, Calculation, calculate
from fueleu.rules.fueleu_maritime.factors import factors_of
from fueleu.rules.fuels.batches import Batch
from fueleu.rules.rulesets import rule_set
from fueleu.rules.vocabulary import Consumer, Purpose
from tests.support.figures import near
from tests.support.rules_input import assessed, entry, fame, line, note, ship, stop

seeded = settings(derandomize=True, deadline=None, max_examples=150, database=None)
RULES = rule_set()
tonnes = st.integers(1, 5000).map(Decimal)
certified = st.builds(
    Batch,
    st.sampled_from(["biodiesel", "bio-lng", "e-nh3", "e-methanol", "e-h2", "low-carbon-nh3"]),
    e=st.integers(-40, 28).map(Decimal),
)
fossil = st.sampled_from(["hfo", "mdo", "lng", "nh3", "lpg-propane"]).map(Batch)
shares = st.sampled_from(["0", "0.5", "1"]).map(Decimal)
burns = st.builds(Burn, certified | fossil, st.sampled_from(Consumer), tonnes, shares)
years = st.sampled_from([2025, 2033, 2034])


@seeded
@given(st.lists(burns, min_size=1, max_size=5), years)
def test_no_feasible_allocation_beats_the_chosen_one(lines, year):
    """A ratio of linear terms is lowest at a vertex, and each vertex is some order of filling."""
    assume(any(burn.share for burn in lines))
    fuels = [(factors_of(burn.batch, burn.consumer, RULES, year), burn) for burn in lines]
    energy = sum(Fraction(f.lcv * burn.tonnes * burn.share) for f, burn in fuels)
    vertices = []
    for order in permutations(fuels):
        left, emitted, divisor = energy, 0, 0
        for factors, burn in order:
            used = min(left, Fraction(factors.lcv * burn.tonnes))
            left -= used
            emitted += used * Fraction(factors.wtw)
            divisor += used * Fraction(factors.reward)
        vertices.append(emitted / divisor)
    result = calculate(Calculation(year, tuple(lines)), RULES)
    assert result.intensity == near(float(min(vertices)), 1e-9)


@seeded
@given(
    st.lists(burns, max_size=4),
    st.builds(Burn, certified, st.sampled_from(Consumer), tonnes, shares),
    years,
)
def test_removing_a_proof_never_improves_the_balance(others, proven, year):
    unproven = replace(proven, batch=replace(proven.batch, lacks="no proof"))
    with_proof, without = (
        calculate(Calculation(year, (*others, burn)), RULES) for burn in (proven, unproven)
    )
    assert without.balance_g <= with_proof.balance_g + Decimal("1e-6")


@st.composite
def logs(draw):
    """Five stops around New Year, with a blend that may run out."""
    blend = note((Batch("hfo"), 700), (fame(), 300))
    days = [
        "12-20",
        "12-22",
        "12-25",
        "12-26",
        "12-30",
        *(f"2026-01-0{n}" for n in (2, 4, 5, 8, 9)),
    ]
    ports = st.sampled_from(["NLRTM", "ESLPA", "GIGIB", "NOMON", "ITGOA"])
    purposes = st.sampled_from([Purpose.CARGO, Purpose.BUNKERING])
    stops = [stop(draw(ports), *days[n : n + 2], [draw(purposes)]) for n in range(0, 10, 2)]
    mass = st.integers(0, 300)
    entries = [
        entry(*days[n : n + 2], line(draw(mass), note_id=blend.id), line(draw(mass), "mdo"))
        for n in range(9)
    ]
    return ship(stops=stops, entries=entries, notes=[blend])


def assert_same_figures(one, other):
    for year in (2025, 2026):
        for rules in ("2023", "2021"):
            first, second = (assessed(log, year, rules).result for log in (one, other))
            assert first.energy_mj == near(second.energy_mj)
            assert first.balance_g == near(second.balance_g)


@seeded
@given(logs(), st.integers(0, 8), st.integers(1, 99))
def test_splitting_an_entry_changes_nothing(log, index, percent):
    whole = log.entries[index]
    cut = whole.start + (whole.end - whole.start) * percent / 100

    def part(share, **times):
        lines = tuple(replace(one, tonnes=one.tonnes * share / 100) for one in whole.lines)
        return replace(whole, lines=lines, **times)

    halves = part(percent, end=cut), part(100 - percent, start=cut)
    entries = (*log.entries[:index], *halves, *log.entries[index + 1 :])
    assert_same_figures(log, replace(log, entries=entries))


@seeded
@given(logs(), st.data())
def test_reordering_records_changes_nothing(log, data):
    def shuffled(items):
        return tuple(data.draw(st.permutations(items)))

    entries = shuffled([replace(one, lines=shuffled(one.lines)) for one in log.entries])
    assert_same_figures(log, replace(log, entries=entries, stops=shuffled(log.stops)))
