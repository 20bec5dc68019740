"""Writes a known log in a layout that a seed chooses."""

from dataclasses import dataclass, field
from datetime import datetime, timedelta
from decimal import Decimal
from itertools import accumulate
from random import Random

from tests.support.own_files import csv_of, workbook

GRADES = {"hfo": ["HFO", "H.F.O.", "IFO 380", "HSFO"], "mdo": ["MGO", "M.D.O.", "LSMGO", "Gas oil"]}
CONSUMERS = {
    "main": ["ME", "M/E", "Main engine"],
    "auxiliary": ["AE", "D/G", "Diesel generator", "Aux engines"],
    "boiler": ["Boiler", "BLR", "Aux boiler"],
    "odd": ["Incinerator", "Cargo pump", "Hotel set", "Framo"],
}
BURNT = ["cons", "consumption", "burnt", "used", ""]
STOCK = ["ROB", "remaining", "on board", "Closing balance", ""]


@dataclass
class Report:
    start: datetime
    end: datetime
    distance: Decimal
    tonnes: dict[tuple[str, str], Decimal]
    delivered: dict[str, Decimal] = field(default_factory=dict)

    def of(self, grade=None, consumer=None):
        return sum(
            (
                t
                for (g, c), t in self.tonnes.items()
                if grade in (None, g) and consumer in (None, c)
            ),
            Decimal(0),
        )


def known_log(random: Random) -> list[Report]:
    def about(mean, places=1):
        return round(Decimal(mean * random.uniform(0.8, 1.2)), places)

    log, end = [], datetime.fromisoformat(f"2025-{random.randint(2, 9):02}-13 12:00")
    for day in range(random.choice([4, 9, 25, 45])):
        hours = random.choice([24] * 6 + [23, 25, 7.5])
        start, end, part = end, end + timedelta(hours=hours), hours / 24
        at_sea = day < 2 or random.random() < 0.75
        in_eca = at_sea and random.random() < 0.2
        tonnes = {
            ("mdo" if in_eca else "hfo", "main"): about(26 * part) if at_sea else Decimal(0),
            ("hfo" if at_sea and not in_eca else "mdo", "auxiliary"): about(3 * part),
            ("mdo", "boiler"): about(0.5 if at_sea else 1.6),
            ("mdo", "odd"): about(0.7) if day % 3 == 1 else Decimal(0),
        }
        report = Report(start, end, about(300 * part, 0) if at_sea else Decimal(0), tonnes)
        if not at_sea and random.random() < 0.4:
            report.delivered = {"hfo": about(400), "mdo": about(80)}
        log.append(report)
    return log


class Layout:
    """Each column is its heading's two levels, its unit, and a cell for each report."""

    def __init__(self, random: Random, log: list[Report]) -> None:
        self.random, self.log, self.pick = random, log, random.choice
        self.grades = {grade: self.pick(words) for grade, words in GRADES.items()}
        self.consumers = {name: self.pick(words) for name, words in CONSUMERS.items()}
        self.burnt, self.stock = self.pick(BURNT), self.pick(STOCK)
        self.is_in_kg = random.random() < 0.15
        self.columns = [*self.times(), *self.clutter()]
        self.summed = len(self.columns)
        self.columns += self.fuels()
        self.columns += self.other_figures()

    def maybe(self, share=0.5):
        return self.random.random() < share

    def column(self, group, name, unit, cell):
        return group, name, unit, [cell(report) for report in self.log]

    def mass(self, group, name, tonnes):
        factor, unit = (1000, "kg") if self.is_in_kg else (1, "t")
        return self.column(group, name, unit, lambda report: tonnes(report) * factor)

    def times(self):
        style = self.pick(["one", "two", "period", "local"])
        spelt = self.pick(["%Y-%m-%d", "%d.%m.%Y", "%d-%b-%y", "%m/%d/%Y"])
        if style == "period":
            yield self.column("", "Start (UTC)", "", lambda r: f"{r.start:{spelt} %H:%M}")
            yield self.column("", "End (UTC)", "", lambda r: f"{r.end:{spelt} %H:%M}")
        elif style == "two":
            yield self.column("", "Date", "", lambda r: f"{r.end:{spelt}}")
            yield self.column("", "Time UTC", "", lambda r: f"{r.end:%H:%M}")
        elif style == "local":
            yield self.column("", "Local time", "", lambda r: r.end + timedelta(hours=2))
            yield self.column("", "Time zone", "", lambda r: "+2")
        else:
            yield self.column("", "Report date (UTC)", "", lambda r: r.end)
        if self.maybe():
            hours = lambda r: (r.end - r.start) / timedelta(hours=1)  # noqa: E731
            as_clock = lambda r: f"{int(hours(r))}:{int(hours(r) % 1 * 60):02}"  # noqa: E731
            yield self.column("", "Hours since last report", "", self.pick([hours, as_clock]))

    def clutter(self):
        name = self.pick(["Distance", "Distance since last report", "Obs. dist", "Miles"])
        yield self.column("", name, "nm", lambda r: r.distance)
        if self.maybe():
            yield self.column("", "Distance to go", "nm", lambda r: self.after(r, "distance"))
        if self.maybe():
            yield self.column("", "ME RPM", "", lambda r: self.random.randint(70, 90))
        if self.maybe():
            yield self.column("", "Fresh water cons", "t", lambda r: self.random.randint(4, 12))
        if self.maybe():
            yield self.column("", "Cyl oil cons", "ltr", lambda r: self.random.randint(90, 200))

    def after(self, report, name):
        return sum(getattr(later, name) for later in self.log if later.end > report.end)

    def fuels(self):
        shape = self.pick(["parts", "parts and totals", "grades", "consumers and grades"])
        columns = []
        for grade, word in self.grades.items():
            used = [c for c in CONSUMERS if any(report.of(grade, c) for report in self.log)]
            group = f"{word} {self.burnt}".strip()
            for consumer in used if "parts" in shape else ():
                tonnes = lambda r, g=grade, c=consumer: r.of(g, c)  # noqa: E731
                columns.append(self.mass(group, self.consumers[consumer], tonnes))
            if shape != "parts":
                name = self.pick(["Total", "all consumers", "daily"])
                columns.append(self.mass(group, name, lambda r, g=grade: r.of(g)))
        for consumer, word in self.consumers.items() if "consumers" in shape else ():
            columns.append(self.mass("Consumption", word, lambda r, c=consumer: r.of(consumer=c)))
        if self.maybe(0.3):
            columns.append(self.mass("Fuel", "Total consumption", lambda r: r.of()))
        return columns

    def other_figures(self):
        columns, has_stock, has_sum = [], self.maybe(0.7), self.maybe(0.3)
        is_opening, running = self.maybe(0.3), self.pick(["cumulative", "to date", "voyage"])
        for grade, word in self.grades.items():
            burnt = list(accumulate(report.of(grade) for report in self.log))
            flows = (report.delivered.get(grade, 0) - report.of(grade) for report in self.log)
            stock = list(accumulate(flows, initial=Decimal(1500 if grade == "hfo" else 400)))
            if has_stock:
                name, levels = ("Opening stock", stock) if is_opening else (self.stock, stock[1:])
                columns.append(self.mass(word, name, lambda r, s=levels: s[self.log.index(r)]))
                if self.maybe():
                    got = lambda r, g=grade: r.delivered.get(g, Decimal(0))  # noqa: E731
                    columns.append(self.mass(word, self.pick(["Bunkered", "Received"]), got))
            if has_sum:
                columns.append(self.mass(word, running, lambda r, s=burnt: s[self.log.index(r)]))
        if self.maybe(0.2):
            columns.append(self.column("", "CO2", "t", lambda r: r.of() * Decimal("3.1")))
        return columns

    def heading_rows(self):
        style = self.pick(["flat", "units", "levels"])
        groups, names, units, _ = zip(*self.columns, strict=True)
        flat = [f"{group} {name}".strip() for group, name in zip(groups, names, strict=True)]
        if style == "flat":
            return [[f"{h} ({unit})" if unit else h for h, unit in zip(flat, units, strict=True)]]
        if style == "units":
            return [flat, list(units)]
        top = [group or name for group, name in zip(groups, names, strict=True)]
        below = [name if group else "" for group, name in zip(groups, names, strict=True)]
        merged = ["" if n and top[n - 1] == one and below[n] else one for n, one in enumerate(top)]
        return [merged, below, list(units)]

    def total_row(self, rows, label):
        sums = [sum(row[n] for row in rows) for n in range(self.summed, len(self.columns))]
        return [label, *[""] * (self.summed - 1), *sums]

    def file(self):
        rows = [list(row) for row in zip(*(cells for *_, cells in self.columns), strict=True)]
        if self.maybe(0.25):
            rows.reverse()
        title = [["Noon reports"], []] if self.maybe() else []
        headings, half = self.heading_rows(), len(rows) // 2
        if self.maybe(0.15):
            sheets = {"First": rows[:half], "Second": rows[half:]}
            return workbook(**{name: [*title, *headings, *part] for name, part in sheets.items()})
        if self.maybe(0.15) and len(rows) > 4:
            across = zip(*headings, *rows, strict=True)
            return workbook(Log=[*title, *map(list, across)])
        body = list(rows)
        if self.maybe(0.25):
            body.insert(half, self.total_row(rows[:half], self.pick(["Subtotal", ""])))
        if self.maybe():
            body += [[], self.total_row(rows, self.pick(["TOTAL", "Sum", ""])), ["End of form"]]
        grid = [*title, *headings, *body]
        if self.maybe():
            return workbook(Log=grid)
        if self.maybe(0.7):
            return csv_of(grid)
        with_commas = lambda c: str(c).replace(".", ",") if isinstance(c, Decimal | float) else c  # noqa: E731
        return csv_of([map(with_commas, row) for row in grid], ";")
