"""A digest of all the code and law that feed a stored figure."""

import hashlib
from functools import cache
from pathlib import Path

PRODUCT_ROOT = Path(__file__).parents[2]

# Files and folders. tests/reports/results/test_rules_version.py fails if one is left out.
FEEDING_CODE = (
    # The law and the calculation.
    "fueleu/rules",
    # The ledger's carry-over, and the stored columns.
    "reports/results",
    "reports/models",
    # The forecast and the cost.
    "reports/planning/cost.py",
    "reports/planning/last_twelve_months.py",
    "reports/planning/outcome.py",
    "reports/planning/projection.py",
    # From the database to the rules' plain records.
    "bunkering/models",
    "bunkering/record_kinds.py",
    "bunkering/rules_input.py",
    "ships/fields.py",
    "ships/holdings.py",
    "ships/models",
    "ships/ports.py",
    "ships/record_kinds.py",
    "ships/registry.py",
    "ships/rules_input.py",
    "fueleu/accounts/models.py",
    "fueleu/web/bulk.py",
    "fueleu/web/fields.py",
    "fueleu/web/records.py",
)


def feeding_files() -> list[Path]:
    files = []
    for path in (PRODUCT_ROOT / name for name in FEEDING_CODE):
        files += [*path.rglob("*.py"), *path.rglob("*.toml")] if path.is_dir() else [path]
    return sorted(files)


@cache
def calculation_digest() -> str:
    """Changes whenever that code does, so that an upgrade never passes old results as current."""
    digest = hashlib.sha256()
    for path in feeding_files():
        digest.update(path.read_bytes())
    return digest.hexdigest()[:16]
