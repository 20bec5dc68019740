"""The demo company with the sample fleet, in the middle of settling 2025, whatever today is."""

from reports.demo import papers, seed
from reports.demo.trades import BULK_CARRIER, CONTAINER_SHIP, FERRY, TANKER
from reports.models import Pool
from reports.results.recomputation import recompute
from reports.workflow import pools, review
from tests.support.records import fleet_files


def prepare():
    operator, reviewer, ships = seed.start_company(fleet_files())
    papers.add_berth_records(ships[CONTAINER_SHIP], ships[FERRY], 2025, operator)
    papers.attach_proofs(ships[BULK_CARRIER].notes.all(), operator)
    for ship in ships.values():
        recompute(ship.pk)
    _settle_2025(ships, operator, reviewer)


def _settle_2025(ships, operator, reviewer):
    """Two verified years in a pool that waits for the verifier, one under review, and one open."""
    years = {imo: ship.years.get(year=2025) for imo, ship in ships.items()}
    for imo in (FERRY, TANKER):
        review.verify(review.submit(years[imo], by=operator), by=reviewer)
    review.submit(years[BULK_CARRIER], by=operator)
    company = ships[FERRY].company
    pool = Pool(company=company, name="Demo pool", year=2025, verifier=company.verifier)
    pools.add_ships(
        pools.create_pool(pool, by=operator), [years[FERRY], years[TANKER]], by=operator
    )
    pools.allocate(pool, by=operator)
    pool.refresh_from_db()
    pools.confirm(pool, company, pool.version, by=operator)
