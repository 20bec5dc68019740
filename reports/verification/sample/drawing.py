"""Draws a sample. The same items, seed and sizes give the same sample on any machine."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from hashlib import sha256

from fueleu.rules.figures import total
from fueleu.rules.materiality import LEVEL_PERCENT
from reports.verification.sample.items import Item, Kind

LARGE, LARGEST, BY_LOT = f"{LEVEL_PERCENT} % of a total or more", "The largest", "By lot"
WEIGHT_OF_DOUBT = 3
LEAST_WEIGHT = Decimal("0.001")
"""An item that reports nothing may be the most understated, so it has a chance too."""


def totals_of(items: Iterable[Item]) -> dict[str, Decimal]:
    amounts = defaultdict(list)
    for item in items:
        for name, amount in item.stakes.items():
            amounts[name].append(amount)
    return {name: whole for name, parts in amounts.items() if (whole := total(parts))}


def draw(items: Sequence[Item], seed: str, sizes: Mapping[str, int]) -> dict[str, str]:
    """Why each item is in the sample, by its key.

    The lot is sequential Poisson sampling. An item's number depends only on the seed and its key,
    so correcting one record leaves the rest of the sample nearly as it was.
    """
    totals = totals_of(items)
    shares = {item.key: _greatest_share(item, totals) for item in items}

    def rank(item: Item) -> Decimal:
        weight = max(shares[item.key], LEAST_WEIGHT) * (WEIGHT_OF_DOUBT if item.is_doubted else 1)
        return int.from_bytes(sha256(f"{seed} {item.key}".encode()).digest()[:8]) / weight

    reasons = {key: LARGE for key, share in shares.items() if share * 100 >= LEVEL_PERCENT}
    for kind in Kind:
        if of_kind := [item for item in items if item.kind is kind]:
            reasons.setdefault(max(of_kind, key=lambda item: shares[item.key]).key, LARGEST)
            rest = sorted((item for item in of_kind if item.key not in reasons), key=rank)
            reasons |= {item.key: BY_LOT for item in rest[: sizes.get(kind, 0)]}
    return reasons


def _greatest_share(item: Item, totals: Mapping[str, Decimal]) -> Decimal:
    shares = (amount / totals[name] for name, amount in item.stakes.items() if name in totals)
    return max(shares, default=Decimal(0))
