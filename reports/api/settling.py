"""The operator's steps of the review and the ledger. Verifiers decide in the admin."""

from functools import cached_property
from typing import Any

from rest_framework import serializers

from fueleu.web.api import ReadOnlyViewSet, ServiceViewSet, StrictSerializer, serializer_for, step
from reports import models
from reports.models.review import BULKY, FROZEN
from reports.presentation.former_people import former_people
from reports.workflow import handovers, ledger, partial_reports, review

OPERATORS_FIELDS = ("submitted_by", "requested_by", "answered_by", "recorded_by")


class TextSerializer(serializers.Serializer):
    text = serializers.CharField()


class AnswerSerializer(TextSerializer):
    document = serializers.FileField(required=False, help_text="A PDF, PNG or JPEG file.")


class ApprovalSerializer(serializers.Serializer):
    verifier = serializers.CharField(help_text="Who approved it, outside this installation.")


def written_by_service(model: Any, *writable: str, hidden: tuple[str, ...] = ()) -> Any:
    """The Meta of a serializer in which only the named fields can be sent."""
    names = [field.name for field in model._meta.concrete_fields if field.name not in hidden]
    read_only = [name for name in names if name not in writable]
    return type("Meta", (), {"model": model, "fields": names, "read_only_fields": read_only})


# A ship's next company learns which company acted in an earlier year, and not who.
class YearRecordSerializer(StrictSerializer):
    def to_representation(self, record: Any) -> dict[str, Any]:
        data = super().to_representation(record)
        for name in data.keys() & {*OPERATORS_FIELDS, "decided_by"}:
            company = self._former_people.get(data[name])
            if company and (name in OPERATORS_FIELDS or _is_decided_outside(record)):
                data[name] = company
        return data

    @cached_property
    def _former_people(self) -> dict[str, str]:
        return former_people(self.context["request"].user)


def _is_decided_outside(record: Any) -> bool:
    return bool(getattr(record, "outside_verifier", "")) or hasattr(record, "outside_verification")


class SubmissionSerializer(YearRecordSerializer):
    Meta = written_by_service(models.Submission, "ship_year", "reason", hidden=BULKY)


class SubmissionViewSet(ServiceViewSet):
    queryset = models.Submission.objects.defer(*BULKY)
    serializer_class = SubmissionSerializer
    filterset_fields = ["ship_year", "state"]

    def make(self, by: Any, **data: Any) -> Any:
        return review.submit(by=by, **data)

    @step(TextSerializer)
    def reopen(self, submission: Any, by: Any, text: str) -> None:
        if submission.state not in FROZEN:
            raise serializers.ValidationError("This version is not the one in force.")
        review.reopen(submission.ship_year, text, by=by)


class QuerySerializer(YearRecordSerializer):
    Meta = written_by_service(models.Query)


class QueryViewSet(ReadOnlyViewSet):
    queryset = models.Query.objects.all()
    serializer_class = QuerySerializer
    filterset_fields = ["ship_year"]

    @step(AnswerSerializer)
    def answer(self, query: Any, by: Any, text: str, document: Any = None) -> None:
        review.answer_query(query, text, by=by, document=document)


class RequestSerializer(YearRecordSerializer):
    amount_g = serializers.IntegerField(required=False, help_text="For banking; by default all.")
    Meta = written_by_service(models.FlexibilityRequest, "ship_year", "kind", "amount_g")


class RequestViewSet(ServiceViewSet):
    queryset = models.FlexibilityRequest.objects.all()
    serializer_class = RequestSerializer
    filterset_fields = ["ship_year", "kind", "state"]

    def make(self, by: Any, **data: Any) -> Any:
        if data["kind"] == models.FlexibilityRequest.Kind.BANK:
            return ledger.bank_surplus(data["ship_year"], data.get("amount_g"), by=by)
        if "amount_g" in data:
            raise serializers.ValidationError({"amount_g": ["The whole deficit is borrowed."]})
        return ledger.borrow(data["ship_year"], by=by)

    @step()
    def withdraw(self, request: Any, by: Any) -> None:
        ledger.withdraw(request, by=by)

    @step(ApprovalSerializer)
    def approved(self, request: Any, by: Any, verifier: str) -> None:
        ledger.record_approval(request, verifier, by=by)


class OutsideVerificationViewSet(ServiceViewSet):
    queryset = models.OutsideVerification.objects.all()
    serializer_class = serializer_for(models.OutsideVerification, YearRecordSerializer)
    filterset_fields = ["ship_year"]

    def make(self, by: Any, **data: Any) -> Any:
        return review.record_verification(models.OutsideVerification(**data), by=by)


class PaymentViewSet(ServiceViewSet):
    queryset = models.Payment.objects.all()
    serializer_class = serializer_for(models.Payment, StrictSerializer)
    filterset_fields = ["ship_year"]

    def make(self, by: Any, **data: Any) -> Any:
        return ledger.record_payment(models.Payment(**data), by=by)


class DocumentViewSet(ServiceViewSet):
    queryset = models.ComplianceDocument.objects.all()
    serializer_class = serializer_for(models.ComplianceDocument, StrictSerializer)
    filterset_fields = ["ship_year"]

    def make(self, by: Any, **data: Any) -> Any:
        return ledger.record_document(models.ComplianceDocument(**data), by=by)


class HandoverSerializer(StrictSerializer):
    taker = serializers.CharField(help_text="The new company's exact name.")
    Meta = written_by_service(models.Handover, "ship", "taker", "day", hidden=("particulars",))


class HandoverViewSet(ServiceViewSet):
    queryset = models.Handover.objects.select_related("taker")
    serializer_class = HandoverSerializer
    filterset_fields = ["ship", "state"]

    def make(self, by: Any, **data: Any) -> Any:
        return handovers.offer(data["ship"], data["taker"], data["day"], by=by)

    @step()
    def accept(self, handover: Any, by: Any) -> None:
        handovers.accept(handover, by=by)

    @step()
    def cancel(self, handover: Any, by: Any) -> None:
        handovers.cancel(handover, by=by)


class PartialReportSerializer(StrictSerializer):
    Meta = written_by_service(models.PartialReport, "handover", "reason", hidden=BULKY)


class PartialReportViewSet(ServiceViewSet):
    queryset = models.PartialReport.objects.defer(*BULKY)
    serializer_class = PartialReportSerializer
    filterset_fields = ["handover", "state"]

    def make(self, by: Any, **data: Any) -> Any:
        return partial_reports.submit(by=by, **data)
