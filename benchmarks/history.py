"""What an edit costs a ship with a long record: the request, and the recomputation after it."""

import time
from statistics import median

from benchmarks.steps import _import, _signed_in
from reports.results.recomputation import recompute
from ships.models import Ship

EDITS = 15


def edits() -> dict[str, float]:
    """The medians for an entry of July in the ship's last year, and in its first."""
    _import("ships.csv")
    _import("log.csv")
    ship, client = Ship.objects.get(), _signed_in()[1]
    recompute(ship.pk)
    in_july = ship.entries.filter(start__month=7, start__day=1).order_by("start")

    def edit(entry_id: int, cargo_t: int) -> float:
        start = time.perf_counter()
        url, body = f"/api/v1/log-entries/{entry_id}/", {"cargo_t": cargo_t}
        assert client.patch(url, body, content_type="application/json").status_code == 200
        recompute(ship.pk)
        return time.perf_counter() - start

    first, last = in_july[0].pk, in_july.reverse()[0].pk
    return {
        name: median(edit(entry_id, 1000 + number) for number in range(EDITS))
        for name, entry_id in (("last", last), ("first", first))
    }
