from rest_framework import serializers
from rest_framework.routers import SimpleRouter

from fueleu.jobs.models import Job
from fueleu.web.api import ReadOnlyViewSet


class JobSerializer(serializers.ModelSerializer):
    class Meta:
        model = Job
        exclude = ["due_at"]


class JobViewSet(ReadOnlyViewSet):
    queryset = Job.objects.all()
    serializer_class = JobSerializer
    filterset_fields = ["company", "kind", "subject_id", "state"]


router = SimpleRouter()
router.register("jobs", JobViewSet)
