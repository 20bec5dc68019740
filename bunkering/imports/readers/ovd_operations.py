"""The columns of an OVD log abstract that CII's corrections, EU MRV and the IMO DCS need."""

import re
from decimal import Decimal
from typing import Any

from bunkering.imports.drafts import EntryDraft
from bunkering.imports.table import Row, Table
from fueleu.rules.figures import rounded, total
from fueleu.rules.vocabulary import Adjustment

SUMS = {
    "hours_under_way": "timeelapsedsailing",
    "passengers": "passengers",
    "teu": "cargototalteu",
    "full_teu": "cargototalfullteu",
    "hours_at_anchor": "timeelapsedanchoring",
    "deadweight_carried_t": "deadweightcarried",
    "displacement_t": "draftdisplacementactual",
    "cargo_m3": "cargom3",
    "ro_ro_m3": "cargororom3",
    "discharged_m3": "cargodischargedm3",
    "reefers": "reefer[24]0(chilled|frozen)",
    "reefer_kwh": "reeferwork",
    "cooling_kwh": "cargocoolingwork",
    "pump_kwh": "dischargepumpwork",
    "heating_t": "cargoheatingconsumption(?!otype).+",
    "pump_t": "dppcargopumpconsumption(?!otype).+",
}
METERS = ("reefer", "cargocooling", "dischargepump")


class OperationsReader:
    def __init__(self, table: Table) -> None:
        matches = {
            name: [key for key in table.index if re.fullmatch(pattern, key)]
            for name, pattern in SUMS.items()
        }
        self.sums = {name: keys for name, keys in matches.items() if keys}
        self.meters = [meter for meter in METERS if f"{meter}sfoc" in table.index]
        self.has_voyage_type = "voyagetype" in table.index
        self.keys = [key for keys in self.sums.values() for key in keys]
        self.keys += [f"{meter}sfoc" for meter in self.meters]

    def read(self, row: Row, entry: EntryDraft, ice_hours: Any) -> dict[str, Any]:
        found: dict[str, Any] = {}
        for name, keys in self.sums.items():
            if values := [value for key in keys if (value := row.number(key)) is not None]:
                found[name] = total(values)
        if self.meters and (sfoc := self._mean_sfoc(row)) is not None:
            found["sfoc"] = sfoc
        if self.has_voyage_type and "sts" in row.text("voyagetype").lower():
            found["is_sts"] = True
        if ice_hours and entry.hours and ice_hours >= entry.hours:
            found["adjustment"] = Adjustment.ICE.value
        return found

    def _mean_sfoc(self, row: Row) -> Decimal | None:
        metered = [(row.number(f"{m}work"), row.number(f"{m}sfoc")) for m in self.meters]
        pairs = [(kwh, sfoc) for kwh, sfoc in metered if kwh and sfoc and kwh > 0]
        grams = total(kwh * sfoc for kwh, sfoc in pairs)
        return rounded(grams / total(kwh for kwh, _ in pairs), 6) if pairs else None
