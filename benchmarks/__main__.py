"""Prints the figures of docs/performance.md. Each ratio's two sides are timed close together."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from statistics import mean, median
from typing import Any

from benchmarks import live, pages
from benchmarks.fleet import LARGE, PLANNED, SMALL, USUAL, write_fleet, write_largest_fleet
from benchmarks.installation import installation, step
from tests.support.product import Api, Product

WORK = ("importing", "recomputing")
MOST_MB = 1024


@dataclass
class Fleet:
    product: Product
    took: dict[str, Any]

    @contextmanager
    def online(self) -> Iterator[tuple[Api, str]]:
        keys = step(self.product, "credentials")
        with self.product.serving():
            yield Api(self.product.address, keys["token"]), keys["session"]


@contextmanager
def fleet(database: str, ships: int) -> Iterator[Fleet]:
    with installation(database) as product:
        write_fleet(product.folder, ships)
        yield Fleet(product, {work: step(product, work) for work in WORK})


def ratio(figure: float, against: float, most: float, unit: str = "s") -> str:
    verdict = "holds" if figure <= most * against else "MISSES"
    return f"{figure:.3f} {unit} / {against:.3f} {unit} = {figure / against:.2f}, {verdict} {most}"


def bulk_work(large: Fleet, *usual: Fleet) -> Iterator[str]:
    for work in WORK:
        one = {key: mean(run.took[work][key] for run in usual) for key in large.took[work]}
        ten = large.took[work]
        yield f"{work}: {ratio(one['seconds'], one['bare'], 10)}; {one['mb']:.0f} MB"
        yield f"{work}, tenfold: {ratio(ten['seconds'], one['seconds'], 12)}; {ten['mb']:.0f} MB"
        yield f"{work}, tenfold memory: {ratio(ten['mb'], one['mb'], 1.5, 'MB')}"


def largest_import(database: str) -> str:
    with installation(database) as product:
        file_mb = write_largest_fleet(product.folder)[1].stat().st_size / 2**20
        took = step(product, "importing")
    verdict = "holds" if took["mb"] <= MOST_MB else "MISSES"
    return f"{file_mb:.0f} MB in {took['seconds']:.0f} s; {took['mb']:.0f} MB, {verdict} {MOST_MB}"


def fleet_page(large: Fleet, small: Fleet) -> str:
    queries = [step(one.product, "fleet_page_queries") for one in (large, small)]
    with large.online() as first, small.online() as second:
        turns = [
            [live.open_page(api.address, "fleet/2025", session) for api, session in (first, second)]
            for _ in range(41)
        ]
    many, few = map(median, zip(*turns, strict=True))
    return f"{ratio(many, few, 3)}; {queries[0]} and {queries[1]} queries"


def edit_with_a_history(database: str) -> str:
    def edits(years: int) -> dict[str, float]:
        with installation(database) as product:
            write_fleet(product.folder, 1, years)
            return step(product, "edits", "history")

    before, ten, after = edits(1), edits(10), edits(1)
    one = mean([before["last"], after["last"]])
    return f"{ratio(ten['last'], one, 1.5)}; in the first of them, {ten['first'] / one:.1f}"


def lines(database: str) -> Iterator[str]:
    with (
        fleet(database, USUAL) as before,
        fleet(database, LARGE) as large,
        fleet(database, USUAL) as after,
        fleet(database, SMALL) as small,
    ):
        yield from bulk_work(large, before, after)
        yield f"fleet page: {fleet_page(large, small)}"
        statement = step(after.product, "statement")
        yield f"statement: {ratio(statement['seconds'], statement['bare'], 1.3)}"
        with after.online() as (api, session):
            yield f"edit to fresh figure: {live.edit_to_fresh_figure(api)}"
            yield f"{live.USERS} users: {live.many_users(api, session)}"
    yield f"edit in the last of ten years: {edit_with_a_history(database)}"
    yield f"a ferry with 600 legs: {pages.summary(pages.timed_pages(database))}"
    with fleet(database, PLANNED) as planned, planned.online() as (api, _):
        yield f"plan for {PLANNED} ships: {live.plan(api)}"
    yield f"importing a file at the limit: {largest_import(database)}"


if __name__ == "__main__":
    for name in sys.argv[1:] or ["SQLite", "PostgreSQL"]:
        print(name, flush=True)
        for line in lines(name):
            print(f"  {line}", flush=True)
