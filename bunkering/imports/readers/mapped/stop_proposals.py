"""Proposes stops for a log that has ports but no arrivals or departures."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime

from bunkering.imports.drafts import ProposedStop


@dataclass(frozen=True, slots=True)
class Whereabouts:
    """What one report says. It covers the time up to its end."""

    end: datetime
    is_sailing: bool
    here: str = ""
    origin: str = ""
    destination: str = ""

    @property
    def leg(self) -> tuple[str, str]:
        return self.origin, self.destination or self.here


def proposed_stops(reports: Sequence[Whereabouts]) -> list[ProposedStop]:
    """A stop lies between two days of sailing, where the ship lay still or its ports change."""
    stops: list[ProposedStop] = []
    sailing = [n for n, report in enumerate(reports) if report.is_sailing]
    for last, first in zip([-1, *sailing], [*sailing, len(reports)], strict=True):
        before = reports[last] if last >= 0 else None
        after = reports[first] if first < len(reports) else None
        still = reports[last + 1 : first]
        port = _port_between(before, still, after) if before or after else ""
        if (
            not port
            and still
            and last > 0
            and stops
            and stops[-1].arrival == stops[-1].departure == reports[last - 1].end
        ):
            port = stops.pop().port  # The log named its next port on the day that it came in.
        if port:
            arrival = before.end if before else None
            departure = (still[-1].end if still else arrival) if after else None
            reason = "The ship lies still there." if still else "Its ports change at this report."
            if stops and stops[-1].port == port:
                stops[-1].departure = departure
            else:
                stops.append(ProposedStop(port, arrival, departure, reason))
    return stops


def _port_between(
    before: Whereabouts | None, still: Sequence[Whereabouts], after: Whereabouts | None
) -> str:
    if here := next((one.here for one in still if one.here), ""):
        return here
    if before and after:
        has_changed = before.leg != after.leg and any(before.leg)
        return (before.leg[1] or after.origin) if has_changed else ""
    if not still:
        return ""
    return before.leg[1] if before else after.origin if after else ""
