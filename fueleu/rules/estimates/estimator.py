"""Tries each method on a gap.

Regulation (EU) 2015/757, Article 3(l): a conservative estimate does not understate emissions, and
does not overstate distance or cargo. So an estimate is of fuel alone.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from datetime import datetime
from decimal import Decimal
from functools import partial

from fueleu.rules.estimates.berth_demand import by_berth_demand
from fueleu.rules.estimates.fuel_choice import FuelChoice
from fueleu.rules.estimates.fuel_on_board import Soundings
from fueleu.rules.estimates.neighbouring_days import Neighbours
from fueleu.rules.estimates.pieces import Whereabouts
from fueleu.rules.estimates.proposal import NotUsable, Piece, Proposal, Surrogate
from fueleu.rules.figures import hours
from fueleu.rules.parameters import RuleSet
from fueleu.rules.records import FuelLine, LogEntry, ShipRecords
from fueleu.rules.vocabulary import EstimateMethod
from fueleu.rules.voyages.hours import Stretch

Method = Callable[[Sequence[Piece]], Iterable[Surrogate]]


class Estimator:
    """Give it all of a ship's records, since a gap's neighbours may lie in another year."""

    def __init__(self, records: ShipRecords, year: int, rules: RuleSet, now: datetime) -> None:
        self.now, self.whereabouts = now, Whereabouts(records, rules.scope)
        self.blanks = {f"entry/{entry.id}": entry for entry in records.entries if not entry.lines}
        neighbours = Neighbours(records, self.whereabouts, FuelChoice(records, year, rules))
        self.methods: dict[EstimateMethod, Method] = {
            EstimateMethod.FUEL_ON_BOARD: Soundings(records, neighbours).estimate,
            EstimateMethod.NEIGHBOURING_DAYS: neighbours.estimate,
            EstimateMethod.BERTH_DEMAND: partial(
                by_berth_demand, records=records, neighbours=neighbours
            ),
        }

    def proposals(self, gap: Stretch) -> list[Proposal]:
        """One for each method, the best founded first."""
        return [self.proposal(gap, method) for method in self.methods]

    def proposal(self, gap: Stretch, method: EstimateMethod) -> Proposal:
        blank = self.blanks.get(gap.record or "")
        if gap.record and not blank:
            return Proposal(method, why_not="Only the main engine's fuel is blank. Add it, or 0 t.")
        try:
            surrogates = tuple(self.methods[method](self._pieces(blank or gap)))
        except NotUsable as refusal:
            return Proposal(method, why_not=str(refusal))
        return Proposal(method, (_as_one(surrogates),) if blank else surrogates)

    def _pieces(self, gap: Stretch | LogEntry) -> list[Piece]:
        if gap.end > self.now:
            raise NotUsable("It has not ended yet. Wait for the ship's next report.")
        pieces = self.whereabouts.pieces_of_gap(gap.start, gap.end)
        if isinstance(gap, Stretch) or not gap.distance_nm:
            return pieces
        # By the whole entry's hours, so that a late departure time cannot make it absurd.
        knots = gap.distance_nm / hours(gap.end - gap.start)
        return [replace(piece, knots=knots) for piece in pieces]


def _as_one(surrogates: Sequence[Surrogate]) -> Surrogate:
    """An entry whose fuel is blank keeps its own times."""
    tonnes: dict[tuple[str, int | None], Decimal] = defaultdict(Decimal)
    for line in (line for surrogate in surrogates for line in surrogate.lines):
        tonnes[line.fuel, line.consumer_id] += line.tonnes
    lines = tuple(FuelLine(t, fuel, consumer_id=key) for (fuel, key), t in tonnes.items())
    working = " ".join(surrogate.working for surrogate in surrogates)
    return Surrogate(surrogates[0].start, surrogates[-1].end, lines, working)
