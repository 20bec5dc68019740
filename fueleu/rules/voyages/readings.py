"""Finds which doubtful stops would cost most, if they turned out to be no ports of call.

Stops act together: two in a row can each be harmless alone. Trying every set is out of reach, so
this is a longest path through the calls, on costs that add up leg by leg.
"""

from bisect import bisect_left
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from itertools import accumulate

from fueleu.rules.figures import ZERO
from fueleu.rules.records import EARLIEST, LATEST
from fueleu.rules.voyages.legs import Leg, Share

LONGEST_RUN_PASSED = 12
"""Keeps the search linear. A longer run is tried only from the last sure call."""
NEGLIGIBLE = Decimal("1e-6")


@dataclass(frozen=True, slots=True)
class Load:
    """What the fuel of one leg costs, in any unit, wherever that leg ends up."""

    start: datetime
    in_full_scope: Decimal
    if_eligible: Decimal = ZERO
    """What it adds, whatever its share, by being available to the allocation."""


class Readings:
    def __init__(
        self, legs: Sequence[Leg], doubtful: set[int], share_of: Callable[[Leg], Share]
    ) -> None:
        first = legs[0].stops[0].stop.came_from if legs[0].is_stay else legs[0].origin
        last = legs[-1].stops[0].stop.bound_for if legs[-1].is_stay else legs[-1].destination
        self.calls = [
            Leg(EARLIEST, EARLIEST, first, first, (), is_stay=True),
            *(leg for leg in legs if leg.is_stay),
            Leg(LATEST, LATEST, last, last, (), is_stay=True),
        ]
        self.stay_shares = [share_of(call) for call in self.calls]
        # To pass the call beside a delivery or last voyage would only lengthen what is left out.
        beside_yards = {leg.end for leg in legs[:1] if leg.yard_voyage}
        beside_yards |= {leg.start for leg in legs[-1:] if leg.yard_voyage}
        self.voyages_into: list[dict[int, Share]] = [{}]
        last_sure = 0
        for index, call in enumerate(self.calls[1:], start=1):
            nearest = range(index - 1, max(last_sure, index - 2 - LONGEST_RUN_PASSED), -1)
            self.voyages_into.append(
                {at: share_of(_voyage(self.calls[at], call)) for at in (*nearest, last_sure)}
            )
            is_doubtful = any(judged.stop.id in doubtful for judged in call.stops)
            if not is_doubtful or beside_yards & {call.start, call.end}:
                last_sure = index

    def costliest(self, loads: Iterable[Load]) -> frozenset[int]:
        """The ids of the stops to pass. Of readings that cost the same, it passes the fewer."""
        ordered = sorted(loads, key=lambda load: load.start)
        starts = [load.start for load in ordered]
        scoped = [ZERO, *accumulate(load.in_full_scope for load in ordered)]
        eligible = [ZERO, *accumulate(load.if_eligible for load in ordered)]
        arrivals = [bisect_left(starts, call.start) for call in self.calls]
        departures = [bisect_left(starts, call.end) for call in self.calls]

        def cost(first: int, last: int, share: Share) -> Decimal:
            offered = eligible[last] - eligible[first] if share.eligible else ZERO
            return share.value * (scoped[last] - scoped[first]) + offered

        highest, previous = [ZERO], [0]
        for index in range(1, len(self.calls)):
            costs = {
                at: highest[at] + cost(departures[at], arrivals[index], share)
                for at, share in self.voyages_into[index].items()
            }
            most = max(costs.values())
            previous.append(max(at for at in costs if costs[at] > most - NEGLIGIBLE))
            highest.append(most + cost(arrivals[index], departures[index], self.stay_shares[index]))

        passed: list[Leg] = []
        index = len(self.calls) - 1
        while index:
            passed += self.calls[previous[index] + 1 : index]
            index = previous[index]
        return frozenset(call.stops[0].stop.id for call in passed)


def _voyage(left: Leg, reached: Leg) -> Leg:
    return Leg(left.end, reached.start, left.origin, reached.origin, (), is_stay=False)
