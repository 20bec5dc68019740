"""A submitted year keeps its figures. This says what a later decision or law would make of them."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from decimal import Decimal

from fueleu.rules.assessment import Assessment
from fueleu.rules.differences import differences
from fueleu.rules.figures import ZERO, grouped
from fueleu.rules.findings import Finding, Severity
from fueleu.rules.fueleu_maritime.calculation import extra_cost_eur
from fueleu.rules.inputs import Inputs
from fueleu.rules.parameters import RuleSet
from fueleu.rules.records import Decisions

Settle = Callable[[Assessment, RuleSet], Assessment]
"""Applies the year's borrowing and pool."""


def law_changed_since(submitted: Inputs, decisions: Decisions, settle: Settle) -> Finding | None:
    """Both sides are computed by this release, so that only the law and the decisions differ."""
    amended = replace(submitted.under_current_law(), release=submitted.release)
    current = replace(amended, records=replace(submitted.records, decisions=decisions))
    if current == submitted:
        return None
    before, after = (settle(inputs.assessed(), inputs.rules) for inputs in (submitted, current))
    if not (changes := list(_changes(before, after))):
        return None
    cause = "The law's parameters have changed"
    if decisions != submitted.records.decisions:
        by_law_too = amended != submitted and any(
            _changes(before, settle(amended.assessed(), amended.rules))
        )
        cause = f"The administrator's legal decisions {'and the law ' * by_law_too}have changed"
    return Finding(
        "law-changed",
        Severity.WARNING,
        f"{cause} since the year was submitted. The figures are still the submitted ones. "
        f"Reopening the year would change them: {'; '.join(changes)}. Ask the verifier whether "
        "it needs a new version.",
        _euros(before, after, current.rules),
    )


def _changes(before: Assessment, after: Assessment) -> Iterator[str]:
    for (label, old), (_, new) in zip(before.headline(), after.headline(), strict=True):
        if any(differences(old, new)) and _shown(old) != _shown(new):
            yield f"{label} from {_shown(old)} to {_shown(new)}"
    old_rating, new_rating = ((one.cii and one.cii.rating) or "none" for one in (before, after))
    if old_rating != new_rating:
        yield f"CII rating from {old_rating} to {new_rating}"


def _shown(figure: Decimal | None) -> str:
    return "none" if figure is None else grouped(figure, 0 if abs(figure) >= 1000 else 2)


def _euros(before: Assessment, after: Assessment, rules: RuleSet) -> Decimal | None:
    """The change in the penalties, up or down, or else the value of the change in a surplus."""
    if change := (after.total_penalty_eur or ZERO) - (before.total_penalty_eur or ZERO):
        return abs(change)
    if before.result is None or after.result is None:
        return None
    return extra_cost_eur(before.result, after.result, rules) or extra_cost_eur(
        after.result, before.result, rules
    )
