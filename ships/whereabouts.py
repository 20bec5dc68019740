"""How far apart two ports are at the least, by UN/LOCODE's coordinates."""

import re
from collections import defaultdict
from functools import cache, lru_cache
from math import acos, cos, radians, sin

from ships.code_list import bundled_files, read_rows, subdivision_of

COORDINATES = re.compile(r"([0-9]{2})[0-9]{2}([NS]) ([0-9]{3})[0-9]{2}([EW])")
NM_PER_RADIAN = 3440
SLACK_NM = 170  # Places are known to the whole degree.
Point = tuple[int, int]


@cache
def _points() -> dict[tuple[str, str], set[Point]]:
    """Of each country, and of each of its subdivisions."""
    points = defaultdict(set)
    for path in bundled_files():
        for row in read_rows(path.read_bytes()):
            if match := COORDINATES.fullmatch(row[10]):
                north, east = (1 if side in "NE" else -1 for side in (match[2], match[4]))
                for region in ("", row[5]):
                    points[row[1], region].add((north * int(match[1]), east * int(match[3])))
    return dict(points)


def _around(code: str) -> set[Point]:
    """A third of ports have no coordinates and some have wrong ones, so its region stands in."""
    return _points().get((code[:2], subdivision_of(code))) or _points().get((code[:2], ""), set())


def _great_circle_nm(first: Point, second: Point) -> float:
    lat_a, lon_a, lat_b, lon_b = map(radians, (*first, *second))
    cosine = sin(lat_a) * sin(lat_b) + cos(lat_a) * cos(lat_b) * cos(lon_a - lon_b)
    return NM_PER_RADIAN * acos(max(-1, min(1, cosine)))


@lru_cache(maxsize=1024)
def least_distance_nm(first: str, second: str) -> float:
    """No ship gets from one to the other in less. 0 where the list does not place them."""
    distances = (_great_circle_nm(a, b) for a in _around(first) for b in _around(second))
    return max(min(distances, default=0) - SLACK_NM, 0)
