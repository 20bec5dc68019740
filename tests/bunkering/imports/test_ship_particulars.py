from decimal import Decimal

from ships.models import Ship
from tests.support import records

SHIP_LIST = """\
IMO,Name,Type,Flag,GT,NT,Registered owner,Owner IMO number,Owner country,EEDI,Attained EEXI
1922011,Both,Bulk carrier,MT,44000,27000,Invented Owners,1234567,Marshall Is.,4.5,3.9
1988259,Older,Bulk carrier,MT,44000,,,,,4.5,
1943663,Neither,Bulk carrier,MT,44000,,,,,,
"""


def test_the_ship_list_gives_the_filings_particulars(company):
    assert not records.imported(company, {"ships.csv": SHIP_LIST}).errors

    both = Ship.objects.get(name="Both")
    assert (both.net_tonnage, both.owner_imo, both.owner_country) == (27_000, "1234567", "MH")
    assert {
        ship.name: (ship.efficiency_index, ship.efficiency_value) for ship in company.ships.all()
    } == {
        "Both": ("eexi", Decimal("3.9")),
        "Older": ("eedi", Decimal("4.5")),
        "Neither": ("", None),
    }
