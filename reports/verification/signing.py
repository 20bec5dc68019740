from typing import Any

from fueleu.accounts.models import User
from reports.models import Submission
from reports.workflow.notifications import required_text


def signed(submission: Submission, by: User, note: str = "") -> dict[str, Any]:
    """The fields that every working paper has."""
    note = note.strip() and required_text(note, "the note")
    return {"by": str(by), "version": submission.number, "note": note}
