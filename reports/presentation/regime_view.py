"""One regime's part of a ship-year, arranged for reading."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from fueleu.rules.regime_interface import Headline, Regime
from fueleu.rules.steps import Step
from fueleu.web.templatetags.figures import number

if TYPE_CHECKING:
    from reports.presentation.year_view import FindingGroup


@dataclass(frozen=True)
class RegimeView:
    regime: Regime[Any]
    year: int
    result: Any
    headline: Headline
    findings: list["FindingGroup"]

    @property
    def summary(self) -> str:
        """The headline in a sentence, as "5.190 (rating C)" or "10,899.00 allowances"."""
        regime, rating = self.regime, self.headline.rating
        if self.headline.value is None:
            return "not rated" if regime.is_rated else "no figure"
        words = [number(self.headline.value, regime.places), regime.measure or regime.unit]
        if regime.is_rated:
            words.append(f"(rating {rating})" if rating else "(not rated)")
        return " ".join(filter(None, words))

    @property
    def steps(self) -> list[Step]:
        return list(self.regime.steps(self.result, self.year)) if self.result else []
