import ast
import shutil
import sys
from importlib.util import find_spec
from pathlib import Path

import pytest

from reports.results import rules_version
from reports.results.recomputation import recompute
from reports.results.rules_version import PRODUCT_ROOT, calculation_digest, feeding_files
from reports.results.staleness import mark_stale
from reports.workflow import ledger
from tests.support import records
from tests.support.records import ROOT, verified, with_balance

PACKAGES = ("fueleu", "ships", "bunkering", "reports")
ENTRY_POINTS = ("reports/results/*.py", "*/rules_input.py")
# They queue the recomputation or guard it, and have no part in it.
FEEDS_NO_FIGURE = {
    "fueleu/jobs/queue.py",
    "fueleu/web/locking.py",
    "fueleu/web/snapshots.py",
    "fueleu/web/write_lock.py",
}


def product_files(paths):
    inside = (path for path in map(Path, paths) if path.is_relative_to(PRODUCT_ROOT))
    names = (path.relative_to(PRODUCT_ROOT) for path in inside)
    return {name.as_posix() for name in names if name.parts[0] in PACKAGES}


def files_run_by(step):
    paths = set()
    previous = sys.getprofile()
    sys.setprofile(lambda frame, event, argument: paths.add(frame.f_code.co_filename))
    try:
        step()
    finally:
        sys.setprofile(previous)
    return product_files(paths)


def files_imported_by(path):
    """A module may feed a figure with a constant, without running."""
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.ImportFrom) and node.module.split(".")[0] in PACKAGES:
            spec = find_spec(node.module)
            for name in node.names:
                inner = spec.submodule_search_locations and find_spec(f"{spec.name}.{name.name}")
                yield (inner or spec).origin


def test_the_digest_covers_all_code_that_runs_in_a_recomputation(company, verifier):
    records.imported(company, records.fleet_files())
    banker = records.ship(company)
    ledger.bank_surplus(verified(with_balance(banker, 300), verifier), 10**6, by=ROOT)
    ships = list(company.ships.all())
    for ship in ships:
        mark_stale(ship)

    ran = files_run_by(lambda: [recompute(ship.pk) for ship in ships])
    assert {"ships/rules_input.py", "fueleu/rules/fueleu_maritime/ledger.py"} <= ran
    # The table of moved names is asked about every import, and the sea routes load lazily.
    # A lock changes no figure.
    assert ran - product_files(feeding_files()) <= {
        "fueleu/moved_names.py",
        "fueleu/web/locking.py",
    }


def test_the_digest_covers_what_the_recomputation_and_the_adapters_import():
    importers = [path for pattern in ENTRY_POINTS for path in PRODUCT_ROOT.glob(pattern)]
    imported = product_files(file for path in importers for file in files_imported_by(path))
    assert imported - product_files(feeding_files()) == FEEDS_NO_FIGURE


@pytest.mark.parametrize(
    "name",
    ["reports/results/ledger_history.py", "bunkering/rules_input.py", "fueleu/rules/data/ets.toml"],
)
def test_an_edit_changes_the_digest(name, tmp_path, monkeypatch):
    for file in product_files(feeding_files()):
        (tmp_path / file).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(PRODUCT_ROOT / file, tmp_path / file)
    released, uncached = calculation_digest(), calculation_digest.__wrapped__
    monkeypatch.setattr(rules_version, "PRODUCT_ROOT", tmp_path)
    assert uncached() == released
    with (tmp_path / name).open("a") as file:
        file.write("# Edited.\n")
    assert uncached() != released
