from typing import Any

from django.db.models import Q, QuerySet
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers, status, views
from rest_framework.request import Request
from rest_framework.response import Response

from fueleu.accounts.models import Company
from fueleu.rules.parameters import LAST_YEAR
from fueleu.web.api import ReadOnlyViewSet, StrictSerializer
from fueleu.web.fields import FIRST_RECORD_YEAR
from reports.filings.listing import FleetFilings, Listed, listed
from reports.filings.service import request_file
from reports.filings.subjects import CompanySubject
from reports.models import FilingFile
from ships.models import Ship

YEARS: dict[str, Any] = {"min_value": FIRST_RECORD_YEAR, "max_value": LAST_YEAR}


class LackSerializer(serializers.Serializer):
    text = serializers.CharField()
    particular = serializers.CharField(help_text='Such as "ship.owner_imo", if it is one.')
    path = serializers.CharField(help_text="Or else the page on which it is put right.")


class FilingSerializer(serializers.Serializer):
    document = serializers.CharField(source="filing.name")
    title = serializers.CharField()
    ship = serializers.IntegerField(source="subject.ship.pk", allow_null=True)
    imo = serializers.CharField(source="subject.ship.imo", allow_null=True)
    due = serializers.DateField(source="due.day", allow_null=True)
    legal_basis = serializers.CharField(source="due.source", allow_null=True)
    formats = serializers.ListField(child=serializers.CharField())
    lacks = LackSerializer(many=True)
    is_checked_in_full = serializers.BooleanField(
        help_text="If false, the document may lack more. Ask with `imo` for all of a ship's lacks."
    )
    status = serializers.CharField(help_text="What was checked and found, in words.")
    path = serializers.CharField()


class FilingQuerySerializer(serializers.Serializer):
    company = serializers.IntegerField()
    year = serializers.IntegerField(**YEARS)
    imo = serializers.CharField(required=False)


class FilingsView(views.APIView):
    """Each document that a company files for a year, with its deadline and what it lacks."""

    @extend_schema(parameters=[FilingQuerySerializer], responses=FilingSerializer(many=True))
    def get(self, request: Request) -> Response:
        query = FilingQuerySerializer(data=request.query_params)
        query.is_valid(raise_exception=True)
        asked = query.validated_data
        company = get_object_or_404(Company.objects.for_user(request.user), pk=asked["company"])
        fleet = FleetFilings(CompanySubject.current(company, asked["year"]))
        documents: list[Listed] = fleet.documents
        if imo := asked.get("imo"):
            rows = (row for row in fleet.ships if row.subject.ship.imo == imo)
            documents = [one for row in rows for one in listed(row.subject, in_full=True)]
        return Response(FilingSerializer(documents, many=True).data)


@extend_schema_field(int)
class HeldShipField(serializers.PrimaryKeyRelatedField):
    """A company still files for its time with a ship that it has handed over."""

    def get_queryset(self) -> QuerySet[Ship]:
        companies = self.context["request"].user.companies()
        held = Q(company__in=companies) | Q(handovers__giver__in=companies)
        return Ship.objects.filter(held).distinct()


class FilingFileSerializer(StrictSerializer):
    year = serializers.IntegerField(**YEARS)
    ship = HeldShipField(required=False, allow_null=True, help_text="Leave it out for the fleet.")

    class Meta:
        model = FilingFile
        exclude = ["document_json"]
        read_only_fields = ["file"]


class FilingFileViewSet(ReadOnlyViewSet):
    queryset = FilingFile.objects.defer("document_json")
    serializer_class = FilingFileSerializer
    filterset_fields = ["company", "year", "document"]

    @extend_schema(responses={202: FilingFileSerializer})
    def create(self, request: Request) -> Response:
        """Asks the worker for a ship's file or the fleet's. Fetch it until it has a file."""
        asked = self.get_serializer(data=request.data)
        asked.is_valid(raise_exception=True)
        wanted = request_file(**asked.validated_data)
        return Response(self.get_serializer(wanted).data, status.HTTP_202_ACCEPTED)
