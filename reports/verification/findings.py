"""The register as a step of the file: Regulation (EU) 2024/2027, Articles 18, 20 and 22."""

from collections.abc import Iterator
from functools import partial
from typing import Any

from django.http import HttpRequest

from fueleu.accounts.views import user_of
from fueleu.rules.figures import rounded
from fueleu.rules.materiality import LEVEL_PERCENT
from fueleu.rules.regime_interface import Sheets
from fueleu.web.actions import Action, chosen, posted, valid
from reports.models import RegisterAnswer, RegisterEntry, Submission
from reports.verification import register, year_papers
from reports.verification.misstatement_effect import effect_of
from reports.verification.register import State
from reports.verification.register_forms import EntryForm, posted_deadline
from reports.verification.steps import Engagement, Step


class FindingsStep(Step):
    slug, title = "findings", "Register"

    def actions(self, request: HttpRequest, engagement: Engagement) -> dict[str, Action]:
        submission, file = engagement.submission, engagement.file
        by, text = user_of(request), request.POST.get("text", "")

        def on_entry(service: Any, *arguments: Any) -> None:
            entries = register.all_entries_of(file) | register.earlier_recommendations(file)
            service(submission, chosen(request, entries), *arguments, by=by)

        def raise_entry() -> None:
            register.raise_entry(submission, valid(_form(request, submission)).instance, by=by)

        return {
            "raise": (raise_entry, "The company has been told."),
            **{
                state.value: (partial(on_entry, register.close, state, text), "Closed.")
                for state in (State.CORRECTED, State.LEFT, State.WITHDRAWN)
            },
            "material": (partial(on_entry, register.judge_material, text), "Judged material."),
            "by-size": (partial(on_entry, register.judge_by_size), "Its size now decides."),
            "ask-again": (
                lambda: on_entry(register.ask_again, posted_deadline(request), text),
                "The company has been asked again.",
            ),
            "implemented": (partial(on_entry, register.follow_up, True, text), "Noted."),
            "not-implemented": (partial(on_entry, register.follow_up, False, text), "Noted."),
        }

    def context(self, request: HttpRequest, engagement: Engagement) -> dict[str, Any]:
        submission, entries = engagement.submission, _entries(engagement)
        return {
            "entries": entries,
            "earlier": register.ready_to_show(register.earlier_recommendations(engagement.file)),
            "weighings": register.weigh(submission, entries),
            "level_percent": LEVEL_PERCENT,
            "effect": effect_of(submission, entries),
            "not_satisfactory": register.why_not_satisfactory(submission, engagement.file),
            "left_to_do": self.left_to_do(engagement),
            "entry_form": _form(request, submission),
        }

    def left_to_do(self, engagement: Engagement) -> list[str]:
        entries = list(register.entries_of(engagement.file))
        to_do = []
        if count := sum(one.is_open and not one.is_recommendation for one in entries):
            to_do.append(
                f"Entries of the register to close, as corrected or with their cause: {count} "
                "(Article 20)."
            )
        left = [one for one in entries if one.is_uncorrected and not one.is_open]
        is_advised = any(one.is_recommendation for one in entries)
        if not (is_advised or all(one.is_material for one in left)):
            to_do.append("Make a recommendation on what is left uncorrected (Article 22(1)).")
        earlier = register.earlier_recommendations(engagement.file)
        if count := earlier.filter(state=State.OPEN).count():
            to_do.append(f"Earlier years' recommendations to follow up: {count} (Article 22(4)).")
        return to_do

    def summary(self, engagement: Engagement) -> str:
        followed_up = register.earlier_recommendations(engagement.file).exclude(state=State.OPEN)
        states = list(followed_up.values_list("state", flat=True))
        words = (
            "Uncorrected misstatements were added up regardless of their sign, and weighed against "
            f"{LEVEL_PERCENT} % of each reported total."
        )
        if states:
            words += (
                " Recommendations of earlier years that were implemented: "
                f"{states.count(State.CORRECTED)} of {len(states)}."
            )
        return words

    def sheets(self, engagement: Engagement) -> Sheets:
        entries = _entries(engagement)
        listed = [*entries, *register.earlier_recommendations(engagement.file)]
        return {
            "Register": _entry_rows(listed),
            "Answers": _answer_rows(engagement),
            "Materiality": [
                ("Quantity", "Unit", "Reported", "Level", "Uncorrected", "Above the level"),
                *(
                    (
                        *(one.quantity.label, one.quantity.unit),
                        *(rounded(sum_, 3) for sum_ in (one.reported, one.level, one.uncorrected)),
                        "Yes" if one.is_material else "No",
                    )
                    for one in register.weigh(engagement.submission, entries)
                ),
            ],
        }

    def documents(self, engagement: Engagement) -> Iterator[tuple[str, Any]]:
        for answer in _answers(engagement).exclude(document=""):
            yield f"answer-{answer.pk}-{answer.document.filename}", answer.document
        for query in engagement.queries().exclude(document=""):
            yield f"query-{query.pk}-{query.document.filename}", query.document


def _entries(engagement: Engagement) -> list[RegisterEntry]:
    entries = register.all_entries_of(engagement.file)
    return list(register.ready_to_show(entries, engagement.submission.number))


def _form(request: HttpRequest, submission: Submission) -> EntryForm:
    return EntryForm(
        *posted(request, "raise"),
        due_on=register.usual_deadline(submission),
        subjects=year_papers.subjects_of(submission, year_papers.notes_of(submission)),
    )


def _answers(engagement: Engagement) -> Any:
    return RegisterAnswer.objects.filter(entry__in=register.all_entries_of(engagement.file))


def _entry_rows(entries: list[RegisterEntry]) -> Iterator[tuple[Any, ...]]:
    yield (
        *("Entry", "Year", "Version", "Kind", "Element", "Description", "Size", "Materiality"),
        *("Raised by", "Raised on", "Deadline", "Status", "Verifier's note", "Closed by"),
    )
    for one in entries:
        yield (
            *(one.pk, one.ship_year and one.ship_year.year, one.version, one.get_kind_display()),
            *(one.element, one.description, one.size, one.materiality, one.raised_by),
            *(one.raised_at.date(), one.due_on, one.status, one.closing_note, one.closed_by),
        )


def _answer_rows(engagement: Engagement) -> Iterator[tuple[Any, ...]]:
    yield "Answer", "Entry", "Answered by", "Answered on", "Text", "Document"
    for one in _answers(engagement):
        day = one.answered_at.date()
        yield one.pk, one.entry_id, one.answered_by, day, one.text, one.document.filename
