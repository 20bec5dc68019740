"""Keeps what a page has worked out from a whole year's log, for the next page that needs it.

Recomputation stores only the result. The rest, such as each leg's cost or a filing's tables, is
worked out when it is first asked for. It is kept with a note of its basis, and is given out again
only on the very same basis, so nothing has to expire it. It is kept in files, because a page that
only reads must not wait for the database's write lock.
"""

import hashlib
import logging
from collections.abc import Callable
from functools import cache
from typing import Any, TypeVar

import msgspec
from django.core.cache import caches

from fueleu.rules.inputs import Inputs
from reports.models import Revision, ShipYear
from reports.models.review import Submission
from reports.results.recomputation import inputs_of
from reports.results.rules_version import PRODUCT_ROOT, calculation_digest

logger = logging.getLogger(__name__)

PACKAGES = ("fueleu", "ships", "bunkering", "reports")
Working = TypeVar("Working")


def kept_for_year(
    ship_year: ShipYear, name: str, shape: Any, work: Callable[[], Working], *, given: object = None
) -> Working:
    """`work` may read the ship's records and results. Name whatever else it reads in `given`.

    `shape` is the type that it returns. Nothing is kept while the ship's results are stale.
    """
    revision = Revision.objects.filter(ship=ship_year.ship_id).first()
    if ship_year.pk is None or revision is None or revision.is_stale:
        return work()
    basis = revision.stamp, ship_year.computed_at, given
    return _kept(f"year {ship_year.pk} {name}", basis, shape, work)


def kept_for_submission(
    submission: Submission, name: str, shape: Any, work: Callable[[], Working]
) -> Working:
    """`work` may read only the inputs and the result that the submission froze."""
    return _kept(f"submission {submission.pk} {name}", submission.frozen_digest, shape, work)


def kept_inputs(ship_year: ShipYear) -> Inputs:
    """`inputs_of`, without reading the log again."""
    if ship_year.is_frozen:
        return inputs_of(ship_year)
    return kept_for_year(ship_year, "inputs", Inputs, lambda: inputs_of(ship_year))


def forget_workings(**signal: Any) -> None:
    """Nothing of a deleted ship stays behind in the data folder."""
    caches["workings"].clear()


def _kept(name: str, basis: object, shape: Any, work: Callable[[], Working]) -> Working:
    store, key = caches["workings"], name.replace(" ", "-")
    wanted = _code_digest(), calculation_digest(), msgspec.json.encode(basis)
    found, content = store.get(key, (None, b""))
    if found != wanted:
        content = msgspec.json.encode(work())
        try:
            store.set(key, (wanted, content))
        except OSError as error:
            logger.warning("A working could not be kept, so pages will be slow: %s", error)
    # Also the first time, so that every reader gets the same.
    return msgspec.json.decode(content, type=shape)


@cache
def _code_digest() -> str:
    """Of all the code, since far more of it shapes a working than feeds a result."""
    digest = hashlib.sha256()
    for path in sorted(path for name in PACKAGES for path in (PRODUCT_ROOT / name).rglob("*.py")):
        digest.update(path.read_bytes())
    return digest.hexdigest()
