"""Each point of Article 16(2), with as much of it as can be computed."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from decimal import Decimal

from bunkering.imports.reconciliation import TOLERANCE, Reconciliation
from fueleu.rules.figures import grouped, total
from fueleu.rules.fueleu_maritime.calculation import calculate
from fueleu.rules.vocabulary import Review
from fueleu.rules.voyages.hours import Cover
from reports.verification.provenance import Provenance
from reports.verification.year_facts import OTHER, counted, first_few


@dataclass(frozen=True)
class Computed:
    passes: bool
    text: str
    record: str | None = None


@dataclass(frozen=True)
class Point:
    letter: str
    title: str
    compute: Callable[[Provenance], Iterator[Computed]]
    by_hand: str = ""
    """What no computation can settle. Such a point always needs the verifier's tick."""


def _findings(origin: Provenance, about: str, *topics: str) -> Iterator[Computed]:
    doubts = origin.facts.doubts(*topics)
    yield from (Computed(False, finding.message, finding.record) for finding in doubts)
    if not doubts:
        yield Computed(True, f"There is no finding on {about}.")


def _verdicts(origin: Provenance, name: str, *kinds: str) -> Iterator[Computed]:
    papers = [one for reference, one in origin.verdicts.items() if reference.startswith(kinds)]
    accepted = papers.count(Review.ACCEPTED)
    text = f"{name} accepted: {accepted} of {len(papers)}." if papers else f"{name}: none."
    yield Computed(accepted == len(papers), text)


def _attribution(origin: Provenance) -> Iterator[Computed]:
    logged_t = origin.outline.logged_t
    on_legs = total(leg.fuel_t for leg in origin.facts.assessment.legs)
    yield Computed(
        abs(on_legs - logged_t) <= TOLERANCE,
        f"The log has {grouped(logged_t, 3)} t of fuel, and the voyages and stays "
        f"{grouped(on_legs, 3)} t.",
    )
    yield from _findings(origin, "ports of call or shares", "attribution")


def _consumption(origin: Provenance) -> Iterator[Computed]:
    return _findings(origin, "the amounts of fuel", "fuel")


def _factors(origin: Provenance) -> Iterator[Computed]:
    yield from _findings(origin, "grades, calorific values or factors", "factors")
    yield from _verdicts(origin, "Certificates of tested factors", "test/")


def _shore_power(origin: Provenance) -> Iterator[Computed]:
    yield from _findings(origin, "shore power or its exceptions", "substitutes")
    name = "Electricity notes, exception certificates and technologies"
    yield from _verdicts(origin, name, "connection/", "certificate/", "technology/")
    if origin.facts.assessment.berth_duty_in_force:
        yield Computed(False, "Compare its exceptions with those in the FuelEU database.")


def _certification(origin: Provenance) -> Iterator[Computed]:
    yield from _findings(origin, "the fuels' papers", "proofs")
    yield from _verdicts(origin, "Proofs of sustainability", "component/")


def _consumers(origin: Provenance) -> Iterator[Computed]:
    fault = origin.plan_fault
    yield Computed(not fault, fault or "Its monitoring plan is assessed as in compliance.")
    listed = len(origin.facts.inputs.records.machines)
    yield Computed(bool(listed), f"The ship lists {counted(listed, 'fuel consumer')}.")
    yield from _findings(origin, "fuel consumers", "consumers")


def _completeness(origin: Provenance) -> Iterator[Computed]:
    if coverage := origin.facts.assessment.coverage:
        missing, estimated = coverage.hours(Cover.MISSING), coverage.hours(Cover.ESTIMATED)
        yield Computed(
            not (missing or estimated),
            f"Hours of the year without data: {grouped(missing, 1)}. "
            f"Hours estimated: {grouped(estimated, 1)}.",
        )
    yield from _findings(origin, "gaps in the log", "gaps")


def _aggregation(origin: Provenance) -> Iterator[Computed]:
    facts = origin.facts
    calculation, result = facts.assessment.calculation, facts.assessment.result
    if calculation and result:
        again = calculate(calculation, facts.inputs.rules)
        is_same = abs(again.balance_g - result.balance_g) < Decimal(1)
        text = f"Worked out again from the year's totals, the balance {_agrees(is_same)}."
        yield Computed(is_same, text)
    for batch in origin.imports:
        found = Reconciliation.of(batch)
        accounts = [one for one in found.ships if one.imo == origin.submission.identity.imo]
        adds_up = all(balance.adds_up for one in accounts for balance in one.balances)
        text = f"{batch}: what was stored {_agrees(adds_up)} with its files."
        yield Computed(adds_up, text) if accounts else Computed(False, f"{batch} kept no sums.")
    if typed := origin.entries.filter(source_file_id=None).count():
        text = f"{counted(typed, 'log entry', 'log entries')} came from no file. Use the logbook."
        yield Computed(False, text)
    if changed := origin.entries.filter(source_file_id__isnull=False, version__gt=1).count():
        text = f"{counted(changed, 'log entry', 'log entries')} changed after the first import."
        yield Computed(False, text)


def _agrees(does: bool) -> str:
    return "agrees" if does else "does not agree"


def _supply(origin: Provenance) -> Iterator[Computed]:
    unnoted_t, logged_t = origin.outline.uncovered_t, origin.outline.logged_t
    yield Computed(
        not unnoted_t,
        f"The log burns {grouped(logged_t, 1)} t. Fossil fuel that no delivery note covers: "
        f"{grouped(unnoted_t, 1)} t.",
    )
    if numbers := origin.unscanned_notes:
        yield Computed(False, f"Delivery notes without a scan: {first_few(numbers)}.")
    yield from _findings(origin, "deliveries or stock", "supply")


def _reliability(origin: Provenance) -> Iterator[Computed]:
    return _findings(origin, "distances, speeds or anything else", "distance", OTHER)


POINTS = (
    Point("a", "Attribution of fuel and energy to voyages and berths", _attribution),
    Point(
        "b",
        "Fuel consumption, its measurement and its calculation",
        _consumption,
        "Look at the meters' or tanks' readings, and at their calibration.",
    ),
    Point("c", "Choice and use of emission factors", _factors),
    Point("d", "Use of shore power, or its exceptions", _shore_power),
    Point("e", "The fuels' certified data, under FuelEU's Article 10(3)", _certification),
    Point(
        "f",
        "Completeness of the list of fuel consumers",
        _consumers,
        "Compare the plan's list with the ship's certificates or drawings.",
    ),
    Point(
        "g",
        "Completeness of the data and the voyages",
        _completeness,
        "Compare the voyages with outside data, such as ship tracking.",
    ),
    Point("h", "Consistency of the totals with their sources", _aggregation),
    Point("i", "Consistency of fuel burnt with fuel supplied", _supply),
    Point(
        "j",
        "Reliability and accuracy of the data",
        _reliability,
        "Judge this from the sample and the other checks.",
    ),
)
