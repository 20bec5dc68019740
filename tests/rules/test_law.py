from dataclasses import dataclass, replace
from decimal import Decimal

import msgspec
import pytest

from fueleu.rules.cii.parameters import cii_rules
from fueleu.rules.ets.assessment import ets_rules
from fueleu.rules.fueleu_maritime.calculation_json import CalculationRequest
from fueleu.rules.inputs import Inputs
from fueleu.rules.law import LawFileError, law_file, law_names
from fueleu.rules.records import Particulars
from fueleu.rules.rulesets import CODES, later_limits, rule_set, years_of_change
from fueleu.rules.vocabulary import ShipType
from fueleu.rules.voyages.territories import territories
from fueleu.rules.year_records import trimmed
from tests.support.figures import hfo_balance_g, near, penalty_of
from tests.support.law import editable_law
from tests.support.rules_input import line, route, ship, stop


@pytest.fixture
def law(tmp_path):
    with editable_law(tmp_path) as editable:
        yield editable


def container_ship(year, code="2023", lines=None):
    """100 t of HFO on each of Rotterdam to Damietta, Damietta to Piraeus and Piraeus to Bar."""
    log = route("NLRTM", "EGDAM", "GRPIR", "MEBAR", year=year, lines=lines)
    log["entries"] = [replace(e, distance_nm=Decimal(300 * len(e.lines))) for e in log["entries"]]
    records = ship(ShipType.CONTAINER, particulars=Particulars(50_000), **log)
    return Inputs.for_year(year, code, trimmed(records, year))


def thawed(frozen):
    return msgspec.json.decode(frozen, type=Inputs)


def test_the_law_of_every_year_loads():
    """A wrong amendment fails here, and not on the day that it comes into force."""
    laws = [law_file(name) for name in law_names()]
    for year in {act.from_year for one in laws for act in (one.enacted, *one.amendments)}:
        assert [rule_set(code, year).code for code in CODES] == list(CODES)
        assert cii_rules(year).types
        assert ets_rules(year).scope.territories == territories(year)


@pytest.mark.parametrize("year", [2025, 2027])
def test_an_amendment_from_2028_leaves_earlier_years_untouched(law, year):
    inputs = container_ship(year)
    assessment = inputs.assessed()
    law.amend_every_regime(from_year=2028)
    amended = Inputs.for_year(year, "2023", trimmed(inputs.records, year))
    assert amended == inputs
    assert amended.assessed() == assessment


@pytest.mark.parametrize("year", [2028, 2029])
def test_an_amendment_from_2028_changes_2028_and_later(law, year):
    other_gases = 0.00005 * 28 + 0.00018 * 265
    before = container_ship(year).assessed()
    assert before.result.penalty_eur == near(penalty_of(-hfo_balance_g(150)), 0.01)
    assert before.cii.totals.co2_t == near(300 * 3.114)
    assert before.ets.allowances_t == near(150 * (3.114 + other_gases))

    law.amend_every_regime(from_year=2028)
    after = container_ship(year).assessed()
    # Damietta no longer ends a voyage and Bar is in a Member State, so all 300 t count.
    assert after.result.penalty_eur == near(penalty_of(-hfo_balance_g(300)) * 3000 / 2400, 0.01)
    assert after.cii.totals.co2_t == near(300 * 3.2)
    # Damietta is on FuelEU's list only.
    assert after.ets.allowances_t == near(200 * (3.3 + other_gases))


@pytest.mark.parametrize("code", CODES)
def test_frozen_inputs_read_nothing_from_the_law_files(law, code):
    inputs = container_ship(2025, code, [line(100), line(10, "vlsfo"), line(10, "biodiesel")])
    frozen, assessment = msgspec.json.encode(inputs), inputs.assessed()
    law.amend_every_regime(from_year=2025)
    law.amend("2023", 2025, 'set.factors.fuels.biodiesel = { twin = "lfo", lcv = "0.03" }')
    assert thawed(frozen).under_current_law().assessed() != assessment
    assert thawed(frozen).assessed() == assessment

    # Nor does a file that is corrected in place reach them.
    for name, old, new in (("territories", '"GR", ', ""), ("2023", 'twin = "mdo"', 'twin = "hfo"')):
        file = law.folder / f"{name}.toml"
        assert old in file.read_text()
        file.write_text(file.read_text().replace(old, new))
        law.append(name, "")
    assert thawed(frozen).assessed() == assessment


def test_inputs_stored_without_territories_take_those_first_enacted(law):
    inputs = container_ship(2028)
    stored = msgspec.to_builtins(inputs)
    del stored["rules"]["scope"]["territories"], stored["ets_rules"]["scope"]["territories"]
    del stored["cii_rules"]["fueleu"], stored["ets_rules"]["fueleu"], stored["release"]
    law.amend_every_regime(from_year=2028)
    assert thawed(msgspec.json.encode(stored)).assessed() == inputs.assessed()


def test_a_new_regimes_file_is_dated_and_frozen_with_the_rest(law):
    @dataclass
    class Levy:
        eur_per_t: Decimal

    before_the_regime = msgspec.json.encode(container_ship(2028))
    law.append("levy", 'eur_per_t = "10"\nenacted = { from_year = 2025, source = "Test Act" }')
    law.amend("levy", 2028, 'set.eur_per_t = "20"')
    frozen = [msgspec.json.encode(container_ship(year)) for year in (2027, 2028)]
    law.amend("levy", 2025, 'set.eur_per_t = "99"')
    levies = [thawed(one).parameters("levy", Levy) for one in (before_the_regime, *frozen)]
    assert [levy.eur_per_t for levy in levies] == [10, 10, 20]


def test_a_year_keeps_the_stops_beyond_a_port_that_only_the_ets_passes_through(law):
    stops = [
        stop("NLRTM", "2027-12-01", "2027-12-02"),
        stop("EGDAM", "2027-12-20", "2027-12-21"),
        stop("GRPIR", "2028-01-05", "2028-01-06"),
    ]
    records = ship(ShipType.CONTAINER, stops=stops)
    assert trimmed(records, 2028).stops == tuple(stops[1:])
    law.amend("ets", 2028, 'add.scope.transhipment_ports = ["EGDAM"]')
    assert trimmed(records, 2028).stops == tuple(stops)


def test_the_calculator_uses_the_law_of_the_year_asked_for(law):
    def penalty_eur(year):
        body = {"year": year, "fuels": [{"fuel": "hfo", "tonnes": 100}]}
        return msgspec.convert(body, CalculationRequest).result().penalty_eur

    law.amend_every_regime(from_year=2028)
    at_2400 = penalty_of(-hfo_balance_g(100))
    assert penalty_eur(2027) == near(at_2400, 0.01)
    assert penalty_eur(2028) == near(at_2400 * 3000 / 2400, 0.01)


def test_amendments_apply_in_order_of_year_and_are_cited(law):
    law.amend("2023", 2032, 'set.penalty.eur_per_tonne_vlsfo = "4000"', "Second Act")
    law.amend("2023", 2028, 'set.penalty.eur_per_tonne_vlsfo = "3000"', "First Act")
    penalties = [rule_set("2023", year).penalty for year in (2027, 2028, 2031, 2032)]
    assert [penalty.eur_per_tonne_vlsfo for penalty in penalties] == [2400, 3000, 3000, 4000]
    assert penalties[0].source == "Article 23(2); Annex IV, Part B"
    assert penalties[1].source == "Article 23(2); Annex IV, Part B, as amended by First Act"
    assert rule_set("2021", 2032).penalty.eur_per_tonne_vlsfo == 2400
    assert years_of_change("2023")[:4] == [2025, 2028, 2030, 2032]


def test_an_amendment_removes_items_and_keys(law):
    law.amend("territories", 2028, 'remove = { eea_states = ["IS"], unclear_ports = ["CYFMG"] }')
    assert territories(2028).eea_states == {"LI", "NO"}
    assert territories(2027).unclear_ports.keys() - territories(2028).unclear_ports == {"CYFMG"}


def test_a_limit_added_at_the_end_of_the_file_takes_its_place_in_time(law):
    law.append("2023", '[[intensity_cut]]\nfrom_year = 2028\npercent = "4"\nsource = "Test Act"')
    assert [rule_set("2023", y).cut(y).percent for y in (2027, 2028, 2030)] == [2, 4, 6]
    law.amend("2023", 2029, 'set.penalty.repeat_step = "0.2"')
    law.amend("2023", 2032, 'set.reference_value = "90"')
    assert list(later_limits("2023", 2026).items())[:3] == [
        (2028, Decimal("91.16") * Decimal("0.96")),
        (2030, Decimal("91.16") * Decimal("0.94")),
        (2032, 90 * Decimal("0.94")),
    ]


@pytest.mark.parametrize(
    ("from_year", "changes", "complaint"),
    [
        (2028, 'set.penalty.eur_per_ton = "1"', "no parameter penalty.eur_per_ton"),
        (2028, 'set.penalty.repeat_step = "much"', "penalty.repeat_step"),
        (2028, 'penalty.repeat_step = "1"', "unknown field `penalty`"),
        (2028, 'add.scope.transhipment_ports = "EGDAM"', "is not a list"),
        (2028, 'remove.scope.transhipment_ports = ["EGDAM"]', "does not fit"),
        (2028, 'set.factors.fuels.coal.name = "Coal"', "cannot add or remove"),
        (2018, 'set.penalty.repeat_step = "1"', "from before 2025"),
    ],
)
def test_a_wrong_amendment_is_refused(law, from_year, changes, complaint):
    law.amend("2023", from_year, changes)
    with pytest.raises(LawFileError, match=complaint):
        rule_set("2023", 2028)


def test_an_amendment_needs_its_source(law):
    law.amend("ets", 2028, 'set.gwp_ch4 = "30"', source="")
    with pytest.raises(LawFileError, match="source"):
        ets_rules(2028)
