from dataclasses import dataclass
from decimal import Decimal

import msgspec
import pytest

from fueleu.rules.differences import differences

ONE, TWO = Decimal(1), Decimal(2)


@dataclass(frozen=True)
class Line:
    tonnes: Decimal = ONE
    reason: str | None = None
    rating: str | None = None
    remarks: tuple[str, ...] = ()
    trials: tuple[tuple[str, Decimal], ...] = ()
    lines: tuple["Line", ...] = ()


def differing_paths(written, found):
    stated = msgspec.convert(written, Line)
    return [path for path, _, _ in differences(stated, found, written=written)]


@pytest.mark.parametrize(
    ("written", "found"),
    [
        ({"lines": [{"reason": "Old"}]}, Line(lines=(Line(TWO, "New words"),))),
        ({"reason": None}, Line(reason="Added later")),
        ({"remarks": ["One remark"]}, Line(remarks=("Reworded", "And another"))),
        ({"trials": [["EEOI", "1"]]}, Line(trials=(("New", TWO), ("EEOI, reworded", ONE)))),
    ],
)
def test_what_a_later_release_adds_or_rewords_is_no_difference(written, found):
    assert differing_paths(written, found) == []


@pytest.mark.parametrize(
    ("written", "found", "path"),
    [
        ({"lines": [{"tonnes": "1"}]}, Line(lines=(Line(TWO),)), "lines[0].tonnes"),
        ({"lines": []}, Line(lines=(Line(),)), "lines"),
        ({"rating": None}, Line(rating="E"), "rating"),
        ({"rating": "A+"}, Line(), "rating"),
        ({"trials": [["EEOI", "1"]]}, Line(trials=(("New", TWO), ("EEOI", TWO))), "trials"),
    ],
)
def test_a_changed_figure_is_named(written, found, path):
    assert differing_paths(written, found) == [path]
