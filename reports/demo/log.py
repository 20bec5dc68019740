"""Sails a trade, and writes what the ship would report as OVD rows."""

import csv
import io
import random
from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta
from itertools import cycle, pairwise

from reports.demo.trades import Call, Trade

Row = dict[str, str]
DAY = timedelta(days=1)
WEATHER = 0.06
B30_MARGIN = 1.1


class Logbook:
    """It starts with a departure. The same dates always give the same log."""

    def __init__(self, trade: Trade, start: datetime, until: datetime) -> None:
        self.trade, self.until, self.now = trade, until, start
        self.chance = random.Random(trade.imo)
        self.reports: list[Row] = []
        self.deliveries: list[Row] = []
        self.arrivals: list[datetime] = []
        for here, there in pairwise(cycle(trade.calls)):
            if self.now > until:
                break
            self._sail(here, there)

    def _sail(self, here: Call, there: Call) -> None:
        trade, voyage = self.trade, {"Voyage_From": here.port, "Voyage_To": there.port}
        departure = voyage | {"Event": "Departure", "Purposes_Of_Call": here.purpose}
        if self.reports:
            self._report(timedelta(hours=here.hours), self._in_port(here), {}, departure)
        else:
            self._write(self.now, departure)
        if self.now > self.until:
            return
        hours = round(here.onward_nm / self._varied(trade.knots))
        per_day, each = trade.at_sea | {"Distance": here.onward_nm / hours * 24}, dict(voyage)
        if here.bunkers_b30:
            per_day["ME_Consumption"] = per_day.pop("ME_Consumption_HFO")
            each["ME_Fuel_BDN"] = self._bunker(here, per_day["ME_Consumption"] * hours / 24)
        self._report(
            timedelta(hours=hours),
            per_day,
            each,
            {"Event": "Arrival", "Purposes_Of_Call": there.purpose},
        )
        if self.now <= self.until:
            self.arrivals.append(self.now)

    def _in_port(self, call: Call) -> dict[str, float]:
        if not call.shore_power_kw:
            return self.trade.in_port
        boiler = {name: t for name, t in self.trade.in_port.items() if name.startswith("Boiler")}
        return boiler | {"Shore_Side_Electricity_Reception": call.shore_power_kw * 24}

    def _report(self, length: timedelta, per_day: dict[str, float], each: Row, last: Row) -> None:
        """A report at every noon, and one at the end."""
        end = self.now + length
        for since, at in pairwise([self.now, *_noons(self.now, end), end]):
            days = (at - since) / DAY
            amounts = {
                name: f"{days * (rate if name == 'Distance' else self._varied(rate)):.2f}"
                for name, rate in per_day.items()
            }
            amounts["Time_Since_Previous_Report"] = f"{days * 24:.1f}"
            self._write(at, amounts | each | (last if at == end else {"Event": "Noon"}))
        self.now = end

    def _write(self, at: datetime, cells: Row) -> None:
        if at <= self.until:
            when = {"Date_UTC": f"{at:%Y-%m-%d}", "Time_UTC": f"{at:%H:%M}"}
            self.reports.append({"IMO": self.trade.imo, **when, **cells})

    def _bunker(self, call: Call, burnt_t: float) -> str:
        at, tonnes = self.now - timedelta(hours=6), round(burnt_t * B30_MARGIN)
        number = f"B30-{at:%y%m%d}"
        delivery = {
            "IMO": self.trade.imo,
            "Bunker_Delivery_Date": f"{at:%Y-%m-%d}",
            "Bunker_Delivery_Time": f"{at:%H:%M}",
            "Bunker_Port": call.port,
        }
        proof = {"EU_GHG_Intensity": "14.9", "Sustainability": f"POS-DEMO-{at:%y%m%d}"}
        for suffix, fuel, share, more in (
            ("", "Blend", 1, {"Density_At_15dg": "0.945"}),
            ("-F", "HFO", 0.7, {"Used_By_BDN": number}),
            ("-B", "FAME", 0.3, {"Used_By_BDN": number, "EU_Lower_Calorific_Value": "37", **proof}),
        ):
            part = {
                "BDN_Number": number + suffix,
                "Fuel_Type": fuel,
                "Mass": f"{tonnes * share:.1f}",
            }
            self.deliveries.append(delivery | part | more)
        return number

    def _varied(self, value: float) -> float:
        return value * self.chance.uniform(1 - WEATHER, 1 + WEATHER)


def _noons(start: datetime, end: datetime) -> Iterator[datetime]:
    noon = start.replace(hour=12, minute=0)
    while noon < end:
        if noon > start:
            yield noon
        noon += DAY


def as_csv(rows: Sequence[Row]) -> bytes:
    text = io.StringIO()
    writer = csv.DictWriter(text, list(dict.fromkeys(name for row in rows for name in row)))
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue().encode()
