from dataclasses import dataclass, replace
from decimal import Decimal

import msgspec
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fueleu.rules import record_fields
from fueleu.rules.differences import differences
from fueleu.rules.fuels.batches import Batch
from fueleu.rules.inputs import Inputs
from fueleu.rules.records import ShipRecords, ShoreConnection, Stop
from fueleu.rules.rulesets import rule_set
from fueleu.rules.vocabulary import Purpose, ShipType
from fueleu.rules.year_records import locked_records, trimmed
from tests.rules.test_properties import logs, seeded
from tests.support.figures import at, codes
from tests.support.rules_input import entry, line, note, ship, stop


@seeded
@given(logs())
def test_a_years_frozen_inputs_give_the_same_figures_as_all_the_records(log):
    for year in (2025, 2026):
        frozen = msgspec.json.encode(Inputs(year, rule_set(), trimmed(log, year)))
        thawed = msgspec.json.decode(frozen, type=Inputs)
        assert not list(differences(Inputs(year, rule_set(), log).assessed(), thawed.assessed()))


@seeded
@given(logs(), st.data())
def test_trimming_keeps_what_cargo_and_shore_power_say_of_the_year(log, data):
    cargo, kwh = st.sampled_from([None, Decimal(0), Decimal(900)]), st.sampled_from([0, 500])
    entries = tuple(
        replace(one, cargo_t=data.draw(cargo), shore_power_kwh=Decimal(data.draw(kwh)))
        for one in log.entries
    )
    connections = tuple(
        ShoreConnection(one.id, one.place.locode, one.start, one.end, Decimal(700))
        for one in log.stops
        if data.draw(st.booleans())
    )
    log = replace(log, ship_type=ShipType.CRUISE, entries=entries, connections=connections)
    whole, cut = (Inputs(2025, rule_set(), one).assessed() for one in (log, trimmed(log, 2025)))
    assert not list(differences(whole, cut))
    assert whole.findings == cut.findings


def test_a_voyage_over_new_year_brings_only_its_stops_and_cargo_from_the_next_year():
    february = note((Batch("hfo"), 500), delivered="2026-02-01")
    stops = [
        stop("NLRTM", "12-18", "12-20"),
        stop("GIGIB", "2026-02-01", "2026-02-02", [Purpose.BUNKERING]),
        stop("USNYC", "2026-02-10", "2026-02-12"),
    ]
    entries = [
        entry("12-20", "2026-01-01", line(100), cargo_t=900),
        entry("2026-01-01", "2026-01-20", line(200), cargo_t=900),
        entry("2026-01-20", "2026-02-01", line(50), cargo_t=900, distance_nm=70),
        entry("2026-02-02", "2026-02-10", line(80, note_id=february.id), cargo_t=400),
    ]
    power = ShoreConnection(1, "USNYC", at("2026-02-10"), at("2026-02-11"), Decimal(700))
    frozen = trimmed(
        ship(stops=stops, entries=entries, notes=[february], connections=[power]), 2025
    )
    assert (frozen.notes, frozen.connections, frozen.stops) == ((), (), tuple(stops))
    later = [(one.id, one.cargo_t, one.lines, one.distance_nm) for one in frozen.entries[1:]]
    assert later == [(entries[2].id, 900, (), 0), (entries[3].id, 400, (), 0)]
    assert "purpose-contradicted" in codes(Inputs(2025, rule_set(), frozen).assessed())


def test_an_undeclared_field_is_reported_and_is_frozen_and_locked_whole(monkeypatch):
    @dataclass(frozen=True)
    class WithSurveys(ShipRecords):
        surveys: tuple[str, ...] = ()

    assert record_fields.undeclared_fields() == []
    monkeypatch.setattr(record_fields, "ShipRecords", WithSurveys)
    surveyed = WithSurveys(ShipType.CRUISE, 9000, surveys=("hull",))
    assert record_fields.undeclared_fields() == ["surveys"]
    assert trimmed(surveyed, 2025) == surveyed
    assert locked_records(surveyed, 2025) != locked_records(replace(surveyed, surveys=()), 2025)


def test_a_field_added_to_a_record_is_locked_without_being_listed():
    @dataclass(frozen=True)
    class WithBerth(Stop):
        berth: str = ""

    call = WithBerth(1, stop("NLRTM").place, at("03-01"), at("03-02"))
    before, after = (ship(stops=[replace(call, berth=berth)]) for berth in "AB")
    assert locked_records(before, 2025) != locked_records(after, 2025)


@pytest.mark.parametrize("name", ["stops", "no_such_field"])
def test_a_repeated_or_misspelt_declaration_fails_at_import(name):
    with pytest.raises(TypeError, match=name):
        type("Declared", (record_fields.RecordField,), {}, names=(name,))
