"""The fuels of a year's working, in as few lines as tell them apart."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace

from fueleu.rules.figures import total
from fueleu.rules.fueleu_maritime.calculation import FuelUse
from fueleu.rules.vocabulary import Consumer

# Annex II gives these two the same factors, so naming them would only split a fuel's line.
ORDINARY_CONSUMERS = (Consumer.ENGINE, Consumer.BOILER)
DEFAULT_BASIS = "Default"


@dataclass(frozen=True)
class FuelLine:
    use: FuelUse
    details: tuple[str, ...]
    """What sets it apart from that fuel at its default factors, apart from its delivery note."""

    @property
    def label(self) -> tuple[str, ...]:
        return self.use.factors.name, *self.details, self.use.batch.label


def fuel_lines(uses: Iterable[FuelUse]) -> list[FuelLine]:
    alike: dict[object, list[FuelUse]] = defaultdict(list)
    for use in uses:
        alike[use.factors, _details(use), use.batch.label, use.batch.record].append(use)
    return _told_apart([FuelLine(_summed(same), _details(same[0])) for same in alike.values()])


def _details(use: FuelUse) -> tuple[str, ...]:
    consumer = "" if use.consumer in ORDINARY_CONSUMERS else use.consumer.label
    basis = "" if use.factors.basis == DEFAULT_BASIS else use.factors.basis
    return tuple(filter(None, (consumer, basis)))


def _summed(uses: list[FuelUse]) -> FuelUse:
    return replace(
        uses[0],
        eligible_t=total(use.eligible_t for use in uses),
        in_scope_t=total(use.in_scope_t for use in uses),
        allocated_mj=total(use.allocated_mj for use in uses),
    )


def _told_apart(lines: list[FuelLine]) -> list[FuelLine]:
    """Numbers the lines that differ only in their factors, as two parts of one blend can."""
    counts, seen = Counter(line.label for line in lines), Counter[tuple[str, ...]]()
    numbered = []
    for line in lines:
        seen[line.label] += 1
        if (count := counts[line.label]) > 1:
            line = replace(line, details=(*line.details, f"Part {seen[line.label]} of {count}"))
        numbered.append(line)
    return numbered
