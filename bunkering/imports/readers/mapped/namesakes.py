"""Tells which of two ports of one name a log means, by how far the ship sailed."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import accumulate, groupby, pairwise

from ships.whereabouts import least_distance_nm

MARGIN = 1.2


@dataclass(frozen=True, slots=True)
class Mention:
    """The ports that a row names, and the distance that it covers."""

    distance_nm: float
    here: str
    """Only where the row shows the ship to be in that port."""
    origin: str
    destination: str


def _visits(rows: Sequence[Mention]) -> Iterator[tuple[int, str]]:
    """Near which row the ship was in each port. The log's ends may cut a voyage short."""
    yield from ((n, row.here) for n, row in enumerate(rows) if row.here)
    for word, run in groupby(range(len(rows)), key=lambda n: rows[n].origin):
        if word and (first := next(run)) > 0:
            yield first, word
    for word, run in groupby(range(len(rows)), key=lambda n: rows[n].destination):
        if word and (last := max(run)) < len(rows) - 1:
            yield last, word


def only_one_in_reach(
    word: str, candidates: Sequence[str], clear: Mapping[str, str], rows: Sequence[Mention]
) -> str:
    """`clear` has the code of each of the log's other ports. Empty unless just one is left."""
    sailed = [0, *accumulate(row.distance_nm for row in rows)]
    visits = sorted(visit for visit in _visits(rows) if visit[1] == word or visit[1] in clear)
    limits = [
        (clear[a if b == word else b], sailed[min(last + 2, len(rows))] - sailed[max(first - 1, 0)])
        for (first, a), (last, b) in pairwise(visits)
        if (a == word) != (b == word)
    ]
    in_reach = [
        candidate
        for candidate in candidates
        if all(least_distance_nm(candidate, code) <= MARGIN * nm for code, nm in limits)
    ]
    return in_reach[0] if len(in_reach) == 1 and limits else ""
