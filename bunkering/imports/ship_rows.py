"""Sorts a table's rows by ship, for the formats in which several rows make one record."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from contextlib import closing
from itertools import chain
from typing import Any

from bunkering.imports import limits
from bunkering.imports.drafts import Drafts
from bunkering.imports.problems import Origin
from bunkering.imports.spill import Spill
from bunkering.imports.table import Row, Table

MOST_CELLS_HELD = 500_000
Kept = tuple[int, list[Any], bool]
"""A row's number, its cells, and whether it is sound so far."""


def rows_by_ship(table: Table, drafts: Drafts) -> Iterator[tuple[str, Iterator[Row]]]:
    """A ship's drafts must be finished before the next ship is asked for.

    The rows that name no ship come together, with an empty IMO number.
    """
    counts: Counter[str] = Counter()
    held: dict[str, list[Kept]] = defaultdict(list)
    with closing(Spill[list[Kept]]()) as spill:
        for number, row in enumerate(table.rows(), start=1):
            imo = drafts.resolver.imo(row)
            counts[imo] += 1
            limits.check_ships(len(counts))
            limits.check_ship(imo, counts[imo] if imo else 0)
            held[imo].append((row.origin.row, row.cells, row.ok))
            if number % max(MOST_CELLS_HELD // len(table.header), 1) == 0:
                while held:
                    spill.put(*held.popitem())
        for imo, count in counts.items():
            kept = chain(chain.from_iterable(spill.take(imo)), held.pop(imo, ()))
            yield imo, (Row(table, Origin(table.source, n), cells, ok) for n, cells, ok in kept)
            drafts.make_room(count)
