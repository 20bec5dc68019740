"""Which of a ship's records a year rests on, as `record_fields` declares for each kind."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace

from fueleu.rules.record_fields import Facts, record_fields
from fueleu.rules.records import ShipRecords
from fueleu.rules.vocabulary import Review
from fueleu.rules.year_window import YearWindow


def trimmed(records: ShipRecords, year: int) -> ShipRecords:
    """Leaves out the records that cannot affect the year."""
    window = YearWindow(records, year)
    return replace(records, **{field.name: field.frozen(window) for field in record_fields()})


def unreviewed(records: ShipRecords) -> ShipRecords:
    """The records as the operator wrote them, without the verifier's verdicts."""
    return replace(records, **{field.name: field.unreviewed(records) for field in record_fields()})


def with_settings_of(submitted: ShipRecords, records: ShipRecords) -> ShipRecords:
    """`records` under the company's and the administrator's settings at submission."""
    fields = {field.name: field.as_submitted(submitted, records) for field in record_fields()}
    return replace(records, **fields)


def own_records(records: ShipRecords, year: int) -> dict[str, object]:
    """What the year itself consists of, by "kind/id". What lies beyond its ends is left out."""
    window = YearWindow(records, year)
    return _by_reference(field.own(window) for field in record_fields())


def locked_records(records: ShipRecords, year: int) -> dict[str, object]:
    """What must stay as it was submitted, by "kind/id"."""
    window = YearWindow(records, year)
    return _by_reference(field.locked(window) for field in record_fields())


def verdicts(records: ShipRecords, year: int) -> dict[str, Review]:
    """The proofs and certificates that the year rests on, by "kind/id"."""
    window = YearWindow(records, year)
    return dict(verdict for field in record_fields() for verdict in field.verdicts(window))


def _by_reference(facts_of_fields: Iterable[Facts]) -> dict[str, object]:
    """Several fields can describe one record, as the ship's own do."""
    grouped = defaultdict(list)
    for facts in facts_of_fields:
        for reference, value in facts:
            grouped[reference].append(value)
    return dict(grouped)
