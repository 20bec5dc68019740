"""A result arranged for reading. The page, the admin and the PDF all show this."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property

from django.utils.safestring import SafeString

from fueleu.rules.assessment import Assessment, assess
from fueleu.rules.figures import total
from fueleu.rules.findings import Finding, Severity
from fueleu.rules.fueleu_maritime.calculation import FuelUse
from fueleu.rules.fueleu_maritime.comparison import Cause, causes_of_difference
from fueleu.rules.fueleu_maritime.shore_power import BerthCompliance, Call
from fueleu.rules.fueleu_maritime.ten_t import with_ten_t_ports
from fueleu.rules.parameters import RuleSet, WarmingPotentials
from fueleu.rules.records import ShipRecords
from fueleu.rules.rulesets import CODES, rule_set
from fueleu.rules.steps import Step
from fueleu.rules.voyages.coverage_findings import ENDS_EARLY
from fueleu.rules.voyages.itinerary import LegLine
from fueleu.rules.voyages.legs import Share
from reports.models import Explanation
from reports.presentation import charts, cii_charts
from reports.presentation.coverage_view import CoverageView
from reports.presentation.fuel_lines import FuelLine, fuel_lines
from reports.presentation.fueleu_steps import working
from reports.presentation.regime_view import RegimeView


@dataclass(frozen=True)
class ScopeLine:
    kind: str
    share: Share
    count: int
    fuel_t: Decimal
    in_scope_mj: Decimal


@dataclass(frozen=True)
class FindingGroup:
    """Findings of one kind. The first stands for the rest, which can be unfolded."""

    first: Finding
    more: list[Finding]


class YearView:
    def __init__(
        self, assessment: Assessment, rules: RuleSet, explanations: Iterable[Explanation] = ()
    ) -> None:
        self.explanations = {one.finding: one for one in explanations}
        self.assessment, self.rules, self.result = assessment, rules, assessment.result
        self.year = assessment.year

    @cached_property
    def steps(self) -> list[Step]:
        return working(self.result, self.rules, self.assessment.berth) if self.result else []

    @cached_property
    def coverage(self) -> CoverageView | None:
        return CoverageView(self.assessment.coverage) if self.assessment.coverage else None

    @property
    def gwp(self) -> WarmingPotentials:
        return self.rules.warming_potentials(self.year)

    @cached_property
    def findings(self) -> list[FindingGroup]:
        by_code: dict[str, list[Finding]] = defaultdict(list)
        is_up_to_date = self.coverage and self.coverage.is_up_to_date
        for finding in self.assessment.findings:
            # The rest of a running year is nothing to fix.
            if not (is_up_to_date and finding.code == ENDS_EARLY):
                by_code[finding.code].append(finding)
        return [FindingGroup(first, more) for first, *more in by_code.values()]

    @property
    def warnings(self) -> list[Finding]:
        return [found for found in self.assessment.findings if found.severity is Severity.WARNING]

    @property
    def is_part_year(self) -> bool:
        return any(finding.code == "part-year" for finding in self.assessment.findings)

    @property
    def settled_by(self) -> str:
        if self.result and self.result.pooled_g:
            return "pooling"
        return "borrowing" if self.result and self.result.borrowed_g else ""

    @property
    def has_other_penalties(self) -> bool:
        """For the RFNBO sub-target or for shore power, besides any for intensity."""
        subtarget = self.result.subtarget if self.result else None
        berth = self.assessment.berth if self.assessment.berth_duty_in_force else None
        return any(part and part.penalty_eur for part in (subtarget, berth))

    @cached_property
    def merged_fuels(self) -> list[FuelUse]:
        """One line where several delivery notes have the same fuel and factors."""
        merged: dict[object, FuelUse] = {}
        for use in self.result.fuels if self.result else ():
            key = use.factors, use.consumer, use.batch.is_estimated
            if earlier := merged.get(key):
                label = "several notes" if use.batch.record else use.batch.label
                use = replace(
                    use,
                    batch=replace(use.batch, label=label),
                    eligible_t=use.eligible_t + earlier.eligible_t,
                    in_scope_t=use.in_scope_t + earlier.in_scope_t,
                    allocated_mj=use.allocated_mj + earlier.allocated_mj,
                )
            merged[key] = use
        return list(merged.values())

    @cached_property
    def fuel_lines(self) -> list[FuelLine]:
        return fuel_lines(self.result.fuels if self.result else ())

    @cached_property
    def merged_fuel_lines(self) -> list[FuelLine]:
        return fuel_lines(self.merged_fuels)

    @property
    def has_slip(self) -> bool:
        return any(line.use.factors.slip_percent for line in self.fuel_lines)

    @cached_property
    def scope(self) -> list[ScopeLine]:
        groups: dict[tuple[bool, Share], list[LegLine]] = defaultdict(list)
        for leg in self.assessment.legs:
            groups[leg.is_stay, leg.share].append(leg)
        lines = [
            ScopeLine(
                "Port stays" if is_stay else "Voyages",
                share,
                len(legs),
                total(leg.fuel_t for leg in legs),
                total(leg.in_scope_mj for leg in legs),
            )
            for (is_stay, share), legs in groups.items()
        ]
        return sorted(lines, key=lambda line: (-line.share.value, line.kind))

    @cached_property
    def berth_if_ten_t(self) -> BerthCompliance | None:
        """Only in a readiness view, so that an unconfirmed port never creates a penalty."""
        marked, every = self.assessment.berth, self.assessment.berth_if_every_port
        return with_ten_t_ports(marked, every, self.rules.shore_power) if marked and every else None

    @property
    def berth_calls(self) -> tuple[Call, ...]:
        berth = self.berth_if_ten_t or self.assessment.berth
        return berth.calls if berth else ()

    @property
    def verdicts(self) -> list[tuple[str, int]]:
        return Counter(call.verdict.label for call in self.berth_calls).most_common()

    @cached_property
    def regimes(self) -> dict[str, RegimeView]:
        """Those that touch this ship-year, by key."""
        return {
            regime.key: RegimeView(
                regime,
                self.year,
                self.assessment.result_of(regime),
                headline,
                [group for group in self.findings if regime.owns(group.first)],
            )
            for regime, headline in self.assessment.regime_headlines().items()
        }

    @property
    def regimes_with_results(self) -> list[RegimeView]:
        return [view for view in self.regimes.values() if view.result]

    @property
    def has_charts(self) -> bool:
        return bool(self.result and self.result.intensity is not None)

    def intensity_chart(self) -> SafeString:
        assert self.result
        return charts.intensity_against_limit(self.result, self.rules)

    def mix_chart(self) -> SafeString:
        assert self.result
        return charts.fuel_mix(self.result)

    def balance_chart(self) -> SafeString:
        return charts.cumulative_balance(self.assessment.legs, self.year)

    # Released names, which `regimes` has replaced. A new regime adds nothing here.

    @property
    def cii_steps(self) -> list[Step]:
        return self.regimes["cii"].steps if "cii" in self.regimes else []

    @property
    def ets_steps(self) -> list[Step]:
        return self.regimes["ets"].steps if "ets" in self.regimes else []

    @property
    def cii_findings(self) -> list[FindingGroup]:
        return self.regimes["cii"].findings if "cii" in self.regimes else []

    @property
    def ets_findings(self) -> list[FindingGroup]:
        return self.regimes["ets"].findings if "ets" in self.regimes else []

    def bands_chart(self) -> SafeString:
        return cii_charts.rating_bands(self.regimes["cii"].result, self.year)

    def running_cii_chart(self) -> SafeString:
        return cii_charts.running(self.regimes["cii"].result, self.year)


@dataclass(frozen=True)
class Comparison:
    views: tuple[YearView, YearView]
    causes: tuple[Cause, ...]


@dataclass(frozen=True)
class BothRuleSets:
    """The year on its own, before banking, borrowing or pooling. Its own rule set comes first."""

    assessed: tuple[tuple[Assessment, RuleSet], tuple[Assessment, RuleSet]]
    causes: tuple[Cause, ...]

    @classmethod
    def of(cls, records: ShipRecords, year: int, own: RuleSet) -> "BothRuleSets":
        other = next(rule_set(code, year) for code in CODES if code != own.code)
        first, second = (assess(records, year, rules) for rules in (own, other))
        comparable = first.result and second.result
        causes = causes_of_difference(records, year, own, other) if comparable else ()
        return cls(((first, own), (second, other)), causes)

    @property
    def comparison(self) -> Comparison:
        first, second = self.assessed
        return Comparison((YearView(*first), YearView(*second)), self.causes)


def side_by_side(records: ShipRecords, year: int, own: RuleSet) -> Comparison:
    return BothRuleSets.of(records, year, own).comparison
