from typing import Any

from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import serializers, views
from rest_framework.request import Request
from rest_framework.response import Response

from fueleu.web.api import ServiceViewSet, StrictSerializer
from reports.models import Surrender
from reports.todo.listing import todo_list
from reports.workflow import surrender


class TaskSerializer(serializers.Serializer):
    company = serializers.IntegerField(source="company_id")
    subject = serializers.CharField(help_text="The name of a ship, a pool or a company.")
    detail = serializers.CharField()
    euros = serializers.DecimalField(None, 2, allow_null=True)
    path = serializers.CharField(help_text="The page on which it is done.")


class TodoLineSerializer(serializers.Serializer):
    kind = serializers.CharField(source="kind.key")
    title = serializers.CharField()
    year = serializers.IntegerField(allow_null=True)
    due = serializers.DateField(source="due.day", allow_null=True)
    legal_basis = serializers.CharField(source="due.source", allow_null=True)
    is_overdue = serializers.BooleanField()
    euros = serializers.DecimalField(None, 2, allow_null=True)
    euros_are = serializers.CharField(source="kind.euros_are")
    tasks = TaskSerializer(many=True)


class TodoQuerySerializer(serializers.Serializer):
    company = serializers.IntegerField(required=False)


class TodoView(views.APIView):
    """The home page's list: the steps for starting, and then the rest by deadline and euros."""

    @extend_schema(parameters=[TodoQuerySerializer], responses=TodoLineSerializer(many=True))
    def get(self, request: Request) -> Response:
        query = TodoQuerySerializer(data=request.query_params)
        query.is_valid(raise_exception=True)
        user: Any = request.user
        companies = user.companies()
        if (chosen := query.validated_data.get("company")) is not None:
            companies = [get_object_or_404(companies, pk=chosen)]
        return Response(TodoLineSerializer(todo_list(user, list(companies)).lines, many=True).data)


class SurrenderSerializer(StrictSerializer):
    class Meta:
        model = Surrender
        fields = "__all__"


class SurrenderViewSet(ServiceViewSet):
    queryset = Surrender.objects.all()
    serializer_class = SurrenderSerializer
    filterset_fields = ["company", "year"]

    def make(self, by: Any, **data: Any) -> Surrender:
        return surrender.record_surrender(Surrender(**data), by=by)
