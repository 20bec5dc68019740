"""What users of the running product meet."""

import random
import time
from concurrent.futures import ThreadPoolExecutor
from statistics import median, quantiles
from urllib.error import URLError
from urllib.request import Request

from tests.support.product import Api, eventually, fetch

USERS, REQUESTS_EACH, EDITS = 20, 25, 9


def _edit(api: Api, ship: int, dice: random.Random) -> None:
    entry = api(f"log-entries/?ship={ship}&page_size=1")["results"][0]
    api(f"log-entries/{entry['id']}/", "PATCH", {"cargo_t": dice.randrange(1, 50_000)})


def open_page(address: str, path: str, session: str) -> float:
    start = time.perf_counter()
    request = Request(f"{address}/{path}/", headers={"Cookie": f"sessionid={session}"})
    assert b"Sign out" in fetch(request, timeout=60).read()
    return time.perf_counter() - start


def edit_to_fresh_figure(api: Api) -> str:
    year, dice, waits = api("ship-years/?page_size=1")["results"][0], random.Random(0), []
    for _ in range(EDITS):
        start = time.perf_counter()
        _edit(api, year["ship"], dice)
        eventually(lambda: not api(f"ship-years/{year['id']}/")["is_stale"])
        waits.append(time.perf_counter() - start)
    return f"median {median(waits):.2f} s, longest {max(waits):.2f} s"


def many_users(api: Api, session: str) -> str:
    """With no pause between requests. Each user's fifth is an edit."""
    ships = [ship["id"] for ship in api(f"ships/?page_size={USERS}")["results"]]

    def use(ship: int) -> list[float | None]:
        dice, waits = random.Random(ship), list[float | None]()
        pages = ["fleet/2025", *(f"ships/{ship}/{page}" for page in ("2025", "2025/cii", "log"))]
        for number in range(REQUESTS_EACH):
            start = time.perf_counter()
            try:
                if number % 5 == len(pages):
                    _edit(api, ship, dice)
                else:
                    open_page(api.address, pages[number % 5], session)
                waits.append(time.perf_counter() - start)
            except (URLError, OSError):
                waits.append(None)
        return waits

    with ThreadPoolExecutor(USERS) as users:
        every = [wait for waits in users.map(use, ships) for wait in waits]
    good = [wait for wait in every if wait is not None]
    return (
        f"{len(every) - len(good)} errors in {len(every)}; median {median(good):.2f} s, "
        f"95th percentile {quantiles(good, n=20)[-1]:.2f} s"
    )


def plan(api: Api) -> str:
    body = {"company": api("companies/")["results"][0]["id"], "year": 2025}
    start = time.perf_counter()
    asked = api("fleet-plans/", "POST", body | {"prices": {"banked_eur": 150, "seconds": 20}})
    found = eventually(lambda: api(f"fleet-plans/{asked['id']}/")["result"], 300)
    return (
        f"{time.perf_counter() - start:.0f} s with a limit of 20 s; saves EUR "
        f"{int(found['saving_eur']):,} of {int(found['cost_without_plan_eur']):,}; "
        f"gap EUR {found['gap_eur']}"
    )
