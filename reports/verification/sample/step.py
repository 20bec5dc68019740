from collections.abc import Iterator
from secrets import token_hex
from typing import Any

from django.core.exceptions import ValidationError
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.http import urlencode

from fueleu.accounts.views import user_of
from fueleu.rules.figures import moment, rounded
from fueleu.rules.materiality import LEVEL_PERCENT, Quantity
from fueleu.rules.regime_interface import Sheets
from fueleu.web.actions import Action, posted, valid
from fueleu.web.pages import page_of
from reports.verification.sample.forms import DrawForm, ItemForm
from reports.verification.sample.item_screen import item_context
from reports.verification.sample.testing import (
    Line,
    Sample,
    check_item,
    draw_sample,
    suggested_sizes,
)
from reports.verification.steps import Engagement, Step


def sample_of(engagement: Engagement) -> Sample:
    return Sample(engagement.submission, engagement.file)


def _chosen_line(request: HttpRequest, sample: Sample) -> Line:
    if (line := sample.line(request.GET.get("item", ""))) is None:
        raise Http404
    return line


class SampleStep(Step):
    """With `?item=`, it is the screen for checking that item."""

    slug, title = "sample", "Sample"

    def actions(self, request: HttpRequest, engagement: Engagement) -> dict[str, Action]:
        def draw() -> None:
            form = valid(DrawForm(request.POST))
            seed, sizes = form.cleaned_data["seed"], form.sizes()
            draw_sample(engagement.submission, seed, sizes, by=user_of(request))

        return {
            "draw": (draw, "The sample is drawn."),
            "agrees": (lambda: self._check(request, engagement, agrees=True), ""),
            "differs": (
                lambda: self._check(request, engagement, agrees=False),
                "The misstatement is in the register, and the company has been told.",
            ),
        }

    def _check(self, request: HttpRequest, engagement: Engagement, *, agrees: bool) -> HttpResponse:
        sample = sample_of(engagement)
        item = _chosen_line(request, sample).item
        form = valid(ItemForm(item, request.POST))
        if agrees and form.differing():
            raise ValidationError("You typed a value that differs. Record it, or empty it.")
        if not agrees and not form.differing():
            raise ValidationError("Type the right value beside the one that is wrong.")
        note = form.cleaned_data["note"]
        check_item(sample.submission, item.key, form.differing(), note, by=user_of(request))
        following = sample.next_after(item.key)
        query = f"?{urlencode({'item': following.item.key})}" if following else ""
        return redirect(self.url(sample.submission) + query)

    def context(self, request: HttpRequest, engagement: Engagement) -> dict[str, Any]:
        sample = sample_of(engagement)
        if "item" in request.GET:
            return {"sample": sample} | self._item_context(request, sample)
        sizes = sample.drawn.sizes if sample.drawn else suggested_sizes(sample.file)
        seed = sample.drawn.seed if sample.drawn else token_hex(4)
        shows_all = "all" in request.GET
        return {
            "sample": sample,
            "shows_all": shows_all,
            "page": page_of(request, sample.population if shows_all else sample.lines),
            "has_risks": sample.file.risk_ratings.exists(),
            "form": DrawForm(*posted(request, "draw"), initial={"seed": seed, **sizes}),
        }

    def _item_context(self, request: HttpRequest, sample: Sample) -> dict[str, Any]:
        line, initial = _chosen_line(request, sample), {}
        if line.check:
            initial = {name: right for name, (_, right) in line.check.differences.items()}
            initial["note"] = line.check.note
        return item_context(request, sample.submission, line.item) | {
            "line": line,
            "following": sample.next_after(line.item.key),
            "form": ItemForm(line.item, request.POST or None, initial=initial),
        }

    def left_to_do(self, engagement: Engagement) -> list[str]:
        if not (sample := sample_of(engagement)).drawn:
            return ["Draw the sample."]
        waiting = len(sample.waiting)
        return [f"Items of the sample still to check: {waiting}."] if waiting else []

    def summary(self, engagement: Engagement) -> str:
        """The company reads it, so it names neither the items nor the seed."""
        if self.left_to_do(engagement):
            return ""
        return (
            "Voyages, port stays, delivery notes and shore power were traced to their sources by "
            f"sample: every item with {LEVEL_PERCENT} % of a total or more, and a weighted random "
            "draw of the rest."
        )

    def sheets(self, engagement: Engagement) -> Sheets:
        sample = sample_of(engagement)
        return {
            "Draws": list(_draws(sample)),
            "Sample": list(_population(sample)),
            "Sample coverage": list(_coverage(sample)),
            "Items checked": list(_checks(sample)),
        }


def _draws(sample: Sample) -> Iterator[list[Any]]:
    yield ["Seed", "Drawn by lot", "Version", "By", "When (UTC)"]
    for one in sample.file.draws.all():
        sizes = ", ".join(f"{kind}: {size}" for kind, size in one.sizes.items())
        yield [one.seed, sizes, one.version, one.by, moment(one.at)]


def _population(sample: Sample) -> Iterator[list[Any]]:
    headings = [f"{name.label} ({name.unit})" for name in Quantity]
    yield ["Key", "Item", *headings, "Finding or estimate", "In the sample", "Outcome"]
    for line in sample.population:
        item, outcome = line.item, line.outcome if line.reason else ""
        amounts = [item.amounts.get(name) for name in Quantity]
        yield [item.key, item.label, *amounts, item.is_doubted, line.reason or "No", outcome]


def _coverage(sample: Sample) -> Iterator[list[Any]]:
    yield ["Total", "Whole", "In the sample", "Checked"]
    for one in sample.coverage:
        yield [one.name, *(rounded(part, 3) for part in (one.whole, one.sampled, one.checked))]


def _checks(sample: Sample) -> Iterator[list[Any]]:
    yield ["Key", "Item", "Outcome", "Differences", "Note", "Version", "By", "When (UTC)"]
    for one in sample.file.item_checks.all():
        differences = "; ".join(
            f"{name}: {right}, not {reported}"
            for name, (reported, right) in one.differences.items()
        )
        signature = [one.version, one.by, moment(one.at)]
        yield [one.item, one.label, one.outcome, differences, one.note, *signature]
