"""Every page of a busy ferry, against a nearly empty one. Pages are found by following links."""

import re
import sys
import time
from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from html import unescape
from shutil import rmtree
from statistics import median
from urllib.parse import parse_qs, urldefrag, urljoin, urlsplit
from urllib.request import Request

from benchmarks.installation import installation, step
from tests.support.product import fetch

MOST = 10
TURNS = 7
NEARLY_EMPTY = "/handovers/"
LINK = re.compile(r'<a\s[^>]*?href="([^"]+)"')
ID = re.compile(r"/(?!20\d\d/)\d[\dTZ]*(?=/)")
# Downloads, and pages that are the same whichever ships there are.
LEFT_OUT = re.compile(r"export|\.\w{3,4}$|/statement/|^/(files|api|accounts|static)/|/templates/")
# Other keys only sort a list, narrow it or turn its page.
KEYS_OF_ANOTHER_PAGE = {"all", "fuel", "item", "line", "q", "voyage"}
# What a form asks for, so that no link leads there.
ASKED_OF_A_YEAR = (
    "what-if/?fuel=biodiesel&e=14.9&percent=30&replaces=hfo",
    "what-if/?voyage=&origin=IEROS&destination=ESBIO",
    "voyages/?q=bilbao&kind=voyage",
)

Open = Callable[[str], str | None]
"""Gives the HTML at a path, or None for a download."""


@dataclass(frozen=True, order=True)
class Timed:
    ratio: float
    seconds: float
    name: str
    first_ratio: float
    """Of its first opening after a change, when nothing of the year is kept."""

    def __str__(self) -> str:
        return f"{self.name}, {self.seconds * 1000:.0f} ms, {self.ratio:.1f} times"


def starting_points(ship: int) -> dict[str, list[str]]:
    years = [f"/ships/{ship}/{year}/" for year in (2025, 2026)]
    asked = [year + page for year in years for page in ASKED_OF_A_YEAR]
    return {"operator": ["/", *years, *asked], "verifier": ["/admin/"]}


def kind_of(path: str) -> str:
    """Two addresses of one kind differ only in which record they show."""
    address = urlsplit(path)
    keys = parse_qs(address.query, keep_blank_values=True).keys() & KEYS_OF_ANOTHER_PAGE
    whole_list = "=All" if address.query.endswith("=All") else ""
    return f"{ID.sub('/N', address.path)}?{'&'.join(sorted(keys))}{whole_list}"


def pages_from(starts: list[str], open_page: Open, seen: set[str]) -> Iterator[str]:
    """One page of each kind that is not yet `seen`."""
    waiting = deque(starts)
    while waiting:
        path = waiting.popleft()
        if not path.startswith("/") or LEFT_OUT.search(path) or kind_of(path) in seen:
            continue
        seen.add(kind_of(path))
        if html := open_page(path):
            yield path
            waiting += (urldefrag(urljoin(path, unescape(to))).url for to in LINK.findall(html))


def _browser(address: str, session: str) -> Open:
    def open_page(path: str) -> str | None:
        request = Request(address + path, headers={"Cookie": f"sessionid={session}"})
        with fetch(request, timeout=60) as response:
            assert "/login/" not in response.url
            is_page = response.headers.get_content_type() == "text/html"
            return response.read().decode() if is_page else None

    return open_page


def _seconds(open_page: Open, path: str) -> float:
    start = time.perf_counter()
    open_page(path)
    return time.perf_counter() - start


def timed_pages(database: str) -> list[Timed]:
    """The slowest first. Each takes turns with the empty page, and the medians are compared."""
    timed, seen = [], set[str]()
    with installation(database) as product:
        ferry = step(product, "build", module="ferry")
        with product.serving():
            operator = _browser(product.address, ferry["operator"])
            for role, starts in starting_points(ferry["ship"]).items():
                user = _browser(product.address, ferry[role])
                for path in pages_from(starts, user, seen):
                    turns = [
                        (_seconds(user, path), _seconds(operator, NEARLY_EMPTY))
                        for _ in range(TURNS)
                    ]
                    own, empty = map(median, zip(*turns, strict=True))
                    rmtree(product.folder / "data" / "workings", ignore_errors=True)
                    timed.append(Timed(own / empty, own, path, _seconds(user, path) / empty))
    return sorted(timed, reverse=True)


def summary(timed: list[Timed]) -> str:
    misses = sum(page.ratio > MOST for page in timed)
    verdict = f"{misses} MISS {MOST}" if misses else f"all hold {MOST}"
    middle = median(page.ratio for page in timed)
    first = max(timed, key=lambda page: page.first_ratio)
    return (
        f"{len(timed)} pages, {verdict}; median {middle:.1f} times; worst {timed[0]}; "
        f"worst at its first opening after a change {first.name}, {first.first_ratio:.1f} times"
    )


if __name__ == "__main__":
    for name in sys.argv[1:] or ["SQLite", "PostgreSQL"]:
        pages = timed_pages(name)
        print(
            f"{name}: {summary(pages)}",
            *(f"{one}; at first {one.first_ratio:.1f}" for one in pages),
            sep="\n  ",
        )
