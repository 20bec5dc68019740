"""What a regime gives the product. Pages, statements, exports and the API know only this."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from fueleu.rules.findings import Finding, Severity
from fueleu.rules.records import new_year
from fueleu.rules.steps import Step, step_rows

if TYPE_CHECKING:
    from fueleu.rules.inputs import Inputs

ResultT = TypeVar("ResultT")
Sheets = dict[str, Iterable[Sequence[Any]]]
"""Each sheet's name, with its headings and then its data."""


@dataclass(frozen=True, slots=True)
class Headline:
    """A regime's one figure for a ship-year. It has no value if the records give none."""

    value: Decimal | None = None
    rating: str = ""


class Regime(ABC, Generic[ResultT]):
    """A law that is assessed beside FuelEU Maritime, from the same records."""

    key: str
    """Its name in JSON and in stored results, such as "uk_ets". It can never change."""
    result_type: type[ResultT]
    """A dataclass, which is stored as JSON. A field that is added later needs a default."""
    title: str
    """For tabs and column headings."""
    headline_label: str
    """The headline's name where it stands alone, such as "EU ETS allowances (t)"."""

    measure: str = ""
    """What the headline counts, such as "allowances"."""
    unit: str = ""
    places: int = 2
    """The headline's decimals in a statement."""
    is_rated: bool = False
    """A rated headline has a letter, and is not added up over a fleet."""
    price_field: str = ""
    """The company's field with its price in euros for one unit. It puts the regime in the cost."""
    price_advice: str = ""
    """Shown where the price is asked for."""
    fleet_template: str = "reports/regimes/fleet_tile.html"

    @abstractmethod
    def assess(self, inputs: "Inputs") -> tuple[ResultT | None, list[Finding]]:
        """A ship-year with no result and no finding is untouched, and does not see the regime."""

    @abstractmethod
    def headline(self, result: ResultT) -> Headline: ...

    @abstractmethod
    def steps(self, result: ResultT, year: int) -> Iterable[Step]:
        """The working, from the records to the headline."""

    @abstractmethod
    def json(self, result: ResultT) -> dict[str, Any]:
        """Its part of the report. Programs read it, so a key is only ever added."""

    def sheets(self, result: ResultT | None, inputs: "Inputs", imo: str) -> Sheets:
        """Its part of the Excel listings."""
        return {self.title: step_rows(self.steps(result, inputs.year) if result else ())}

    def periods(self, result: ResultT) -> Iterable[tuple[date, Decimal]]:
        """Each company's first day and its part of the headline, if each pays for its own."""
        return ()

    def counts_from(self, inputs: "Inputs") -> datetime:
        """Later than New Year only in the year in which it came into force."""
        return new_year(inputs.year)

    def as_if_all_year(self, inputs: "Inputs") -> ResultT | None:
        """The result if it counted from New Year. A forecast takes its pace from this."""
        return self.assess(inputs)[0]

    @property
    def slug(self) -> str:
        """Its name in addresses, and the start of its findings' codes."""
        return self.key.replace("_", "-")

    @property
    def full_title(self) -> str:
        return self.title

    @property
    def template(self) -> str:
        """Its section of the tab, the statement and the verifier's page."""
        return f"reports/regimes/{self.key}.html"

    @property
    def column(self) -> str:
        """The headline's column in a fleet's CSV or Excel export."""
        return self.key

    def finding(self, code: str, message: str, severity: Severity = Severity.INFO) -> Finding:
        return Finding(f"{self.slug}-{code}", severity, f"{self.title}: {message}")

    def owns(self, finding: Finding) -> bool:
        return finding.code.startswith(f"{self.slug}-")
