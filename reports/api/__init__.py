from rest_framework.routers import SimpleRouter

from reports.api import filings, monitoring, plans, pools, register, results, settling, todo, uk_ets
from reports.api.filings import FilingsView
from reports.api.monitoring import MonitoringPlanViewSet
from reports.api.results import CalculateView
from reports.api.todo import TodoView
from reports.api.uk_ets import UkOperatorView

__all__ = [
    "CalculateView",
    "FilingsView",
    "MonitoringPlanViewSet",
    "TodoView",
    "UkOperatorView",
    "router",
]

router = SimpleRouter()
router.register("ship-years", results.ShipYearViewSet)
router.register("allowances", results.AllowanceViewSet)
router.register("statements", results.StatementViewSet)
router.register("submissions", settling.SubmissionViewSet)
router.register("queries", settling.QueryViewSet)
router.register("register-entries", register.RegisterEntryViewSet)
router.register("requests", settling.RequestViewSet)
router.register("outside-verifications", settling.OutsideVerificationViewSet)
router.register("payments", settling.PaymentViewSet)
router.register("documents", settling.DocumentViewSet)
router.register("handovers", settling.HandoverViewSet)
router.register("partial-reports", settling.PartialReportViewSet)
router.register("plan-tables", monitoring.PlanTableViewSet)
router.register("plan-versions", monitoring.PlanVersionViewSet)
router.register("plan-assessments", monitoring.PlanAssessmentViewSet)
router.register("fleet-plans", plans.PlanViewSet)
router.register("pools", pools.PoolViewSet)
router.register("surrenders", todo.SurrenderViewSet)
router.register("uk-fuel-claims", uk_ets.FuelClaimViewSet)
router.register("uk-steps", uk_ets.StepViewSet)
router.register("filing-files", filings.FilingFileViewSet)
