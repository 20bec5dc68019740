from dataclasses import replace
from datetime import date
from decimal import Decimal

import pytest

from fueleu.rules import records
from fueleu.rules.ets.assessment import assess_ets, ets_rules
from fueleu.rules.findings import Severity
from fueleu.rules.fuels.batches import Batch, Measured
from fueleu.rules.inputs import Inputs
from fueleu.rules.vocabulary import Consumer, ExemptionBasis, Feedstock, IceClass, Purpose, ShipType
from tests.support.figures import near
from tests.support.rules_input import entry, fame, line, note, route, ship, stop

RULES = ets_rules()
PER_100_T = 100 * (3.114 + 28 * 0.00005 + 265 * 0.00018)


def ets(ship_records, year=2026, handovers=()):
    return assess_ets(ship_records, year, RULES, handovers)[0]


def guidance_example(year):
    hvo = note((Batch("hvo", e=Decimal(16)), 200), delivered="2023-01-01")
    lines = [line(100), line(200, note_id=hvo.id), line(300, "lng", consumer_id=1)]
    return ship(
        **route("NLRTM", "USNYC", year=year, lines=lines),
        notes=[hvo],
        machines=[records.FuelConsumer(1, Consumer.LNG_OTTO_MEDIUM)],
        plans=[records.MonitoringPlan(ice_class=IceClass.IA, claims_ice=True)],
    )


def test_the_guidances_emissions():
    diesel = ets(ship(**route("NLRTM", "DEHAM", year=2026, lines=[line(200, "mdo")]))).gases
    mixed = ets(guidance_example(2026)).gases
    for gases, expected in (
        (diesel, "641.2 0.01 0.036 651.02"),
        (mixed, "1733.825 9.315 0.085977 2017.428905"),
    ):
        assert [gases.co2, gases.ch4, gases.n2o, gases.co2e(RULES)] == list(
            map(near, expected.split())
        )


@pytest.mark.parametrize(
    ("year", "allowances"),
    [(2024, 211.0568), (2025, 369.3493), (2026, 662.3537), (2031, 662.3537 / 0.95)],
)
def test_from_emissions_to_allowances(year, allowances):
    assert ets(guidance_example(year), year).allowances_t == near(allowances, 1e-4)


@pytest.mark.parametrize(
    ("origin", "destination", "year", "share"),
    [
        ("NOMON", "ISREY", 2026, 1),
        ("NOLYR", "NOTOS", 2026, 0.5),
        ("USNYC", "GBFXT", 2026, 0),
        ("ESVLC", "ESLPA", 2030, 0),
        ("ESVLC", "ESLPA", 2031, 1),
        ("PTLIS", "ESLPA", 2026, 1),
        ("GPPTP", "MQFDF", 2026, 0),
        ("FRLEH", "GPPTP", 2026, 0),
        ("GPPTP", "USMIA", 2026, 0.5),
    ],
)
def test_its_scope_is_not_fueleus(origin, destination, year, share):
    assert ets(ship(**route(origin, destination, year=year)), year).allowances_t == near(
        share * PER_100_T
    )


def test_an_exempt_voyage_takes_the_stays_at_its_ends_with_it():
    legs = route("NLRTM", "PTLIS", "PTFNC", year=2026)
    legs["entries"] = [replace(one, lines=(line(100),)) for one in legs["entries"]]
    assert [leg.share for leg in ets(ship(**legs)).legs] == [1, 1, 0, 0, 0]


@pytest.mark.parametrize(("ship_type", "share"), [(ShipType.RO_PAX, 0), (ShipType.CRUISE, 1)])
def test_a_listed_island(ship_type, share):
    island = records.RouteExemption(
        ExemptionBasis.ETS_ISLAND, "2023/2895", records.Period(), ("GRPIR", "GRJTR")
    )
    ferry = ship(
        ship_type,
        **route("GRPIR", "GRJTR", year=2026),
        decisions=records.Decisions(exemptions=(island,)),
    )
    assert ets(ferry).allowances_t == near(share * PER_100_T)


@pytest.mark.parametrize(
    ("batch", "co2"), [(fame(feedstock=Feedstock.FOOD_OR_FEED), 0), (fame(lacks="no proof"), 2.834)]
)
def test_zero_rating_needs_a_proof_but_allows_a_food_crop(batch, co2):
    bunkers = note((batch, 100))
    sailed = ship(
        **route("NLRTM", "DEHAM", year=2026, lines=[line(100, note_id=bunkers.id)]), notes=[bunkers]
    )
    assert ets(sailed).allowances_t == near(100 * (co2 + 28 * 0.00005 + 265 * 0.00018))


def test_each_company_has_its_own_period():
    ends = [stop("NLRTM", departure="2026-10-29"), stop("ITGOA", "2026-11-08")]
    sailed = ship(stops=ends, entries=[entry("2026-10-29", "2026-11-08", line(100))])
    assert ets(sailed, handovers=[date(2026, 11, 1)]).periods == (
        (date(2026, 1, 1), near(0.3 * PER_100_T)),
        (date(2026, 11, 1), near(0.7 * PER_100_T)),
    )


def test_5000_gt_is_inside():
    assert ets(ship(gross_tonnage=5000, **route("NLRTM", "DEHAM", year=2026)))
    assert not ets(ship(gross_tonnage=4999, **route("NLRTM", "DEHAM", year=2026)))


def test_the_ice_derogation_starts_with_the_plan_that_claims_it():
    plan = records.MonitoringPlan(date(2026, 3, 4), ice_class=IceClass.IA, claims_ice=True)
    sailed = ship(**route("NLRTM", "FIHEL", "DEHAM", year=2026), plans=[plan])
    assert ets(sailed).allowances_t == near(1.95 * PER_100_T)


def test_a_certified_n2o_factor_counts():
    test = records.EmissionTest(1, "nh3", Measured(n2o=Decimal("0.002")), has_document=True)
    sailed = route("NLRTM", "DEHAM", year=2026, lines=[line(100, "nh3", consumer_id=1)])
    engine = records.FuelConsumer(1, Consumer.ENGINE, tests=(test,))
    assert ets(ship(**sailed, machines=[engine])).gases.n2o == near(0.2)


def findings(ship_records, year):
    return {
        one.code: one for one in Inputs.for_year(year, "2023", ship_records).assessed().findings
    }


def doubtful_ship(year, gross_tonnage=40_000):
    """Its cargo changes at a stop for stores, and its biofuel's proof is not attached."""
    bunkers = note((fame(), 500), delivered="2023-06-01")
    bunkers = replace(bunkers, components=(replace(bunkers.components[0], has_document=False),))
    ports = "MACAS", ("ESALG", Purpose.SUPPLIES), "ITGOA"
    legs = route(*ports, year=year, lines=[line(100, note_id=bunkers.id)])
    legs["entries"] = [
        replace(one, cargo_t=Decimal(9000 if n < 2 else 2000))
        for n, one in enumerate(legs["entries"])
    ]
    return ship(gross_tonnage=gross_tonnage, notes=[bunkers], **legs)


@pytest.mark.parametrize(("year", "gross_tonnage"), [(2024, 40_000), (2025, 5000)])
def test_doubts_are_raised_where_fueleu_does_not_apply(year, gross_tonnage):
    sailed = doubtful_ship(year, gross_tonnage)
    found = findings(sailed, year)
    purpose, proof = found["ets-purpose-contradicted"], found["ets-proof-incomplete"]
    assert (purpose.severity, purpose.record) == (Severity.WARNING, f"stop/{sailed.stops[1].id}")
    assert (proof.severity, proof.record) == (Severity.WARNING, f"note/{sailed.notes[0].id}")
    assert "ets-note-incomplete" not in found


def test_a_doubt_that_fueleu_raises_is_not_repeated():
    found = findings(doubtful_ship(2025), 2025).keys()
    assert found >= {"purpose-contradicted", "proof-incomplete"}
    assert not found & {"ets-purpose-contradicted", "ets-proof-incomplete"}


@pytest.mark.parametrize(("destination", "warns"), [("BEANR", True), ("USNYC", False)])
def test_a_charged_fuel_that_is_not_zero_rated_says_so(destination, warns):
    sailed = ship(**route("GBFXT", destination, year=2024, lines=[line(100, "hvo")]))
    assert ("ets-not-zero-rated" in findings(sailed, 2024)) is warns


@pytest.mark.parametrize(("year", "phase_in"), [(2024, 0.4), (2025, 0.7)])
@pytest.mark.parametrize(
    ("batch", "co2"),
    [
        (Batch("low-carbon-diesel", e=Decimal("28.2")), 0),
        (Batch("low-carbon-diesel", e=Decimal("28.3")), 3.206),
        (Batch("low-carbon-methanol", e=Decimal(12)), 0),
        (Batch("low-carbon-methanol", e=Decimal(12), lacks="no proof"), 1.375),
    ],
)
def test_proven_low_carbon_fuel_is_zero_rated(batch, co2, year, phase_in):
    bunkers = note((batch, 80), delivered="2023-12-01")
    sailed = route("BEANR", "DEHAM", year=year, lines=[line(80, note_id=bunkers.id)])
    assert ets(ship(**sailed, notes=[bunkers]), year).allowances_t == near(80 * co2 * phase_in)
