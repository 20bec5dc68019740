"""The TEN-T seaports, which may have the shore power duty of Article 6(1).

They are those of Regulation (EU) 2024/1679, Annex II, as enacted. It gives only names, so their
UN/LOCODEs are model-labelled. A port must also pass the traffic thresholds of Regulation (EU)
2023/1804, Article 9. So no assessment reads this list: it serves only the readiness view.
"""

import csv
from dataclasses import dataclass, replace
from functools import cache

from fueleu.rules.fueleu_maritime.shore_power import BerthCompliance, Call, Verdict, charge
from fueleu.rules.law import DATA
from fueleu.rules.parameters import ShorePowerRules


@dataclass(frozen=True, slots=True)
class Seaport:
    country: str
    name: str
    network: str
    """Core or comprehensive."""
    locodes: tuple[str, ...]


@cache
def seaports() -> tuple[Seaport, ...]:
    rows = csv.DictReader((DATA / "ten_t_seaports.csv").read_text("utf-8").splitlines())
    return tuple(
        Seaport(
            row["country"],
            f"{row['node']} ({row['harbours']})" if row["harbours"] else row["node"],
            row["network"],
            tuple(row["model_labelled_locodes"].split()),
        )
        for row in rows
    )


def with_ten_t_ports(
    confirmed: BerthCompliance, every_port: BerthCompliance, rules: ShorePowerRules
) -> BerthCompliance:
    """Both have the same calls, judged in the confirmed ports alone and in every port."""
    locodes = {locode for port in seaports() for locode in port.locodes}

    def judged(call: Call, if_covered: Call) -> Call:
        is_changed = call.verdict is Verdict.NOT_COVERED and if_covered.verdict is not call.verdict
        if not (is_changed and call.place.locode in locodes):
            return call
        return replace(if_covered, reason=f"{if_covered.reason}. TEN-T seaport, duty unconfirmed")

    result = replace(confirmed, calls=tuple(map(judged, confirmed.calls, every_port.calls)))
    charged_hours, penalty_eur = charge(result.breaches, rules)
    return replace(result, charged_hours=charged_hours, penalty_eur=penalty_eur)
