"""The steps of Regulation (EU) 2024/2027, Articles 12 to 24, in the order of the work."""

from reports.verification.checks.step import ChecksStep
from reports.verification.conclusion_step import ConclusionStep
from reports.verification.findings import FindingsStep
from reports.verification.risk.step import RiskStep
from reports.verification.sample.step import SampleStep
from reports.verification.site_visit import SiteVisitStep
from reports.verification.steps import Step

FIELDWORK: tuple[Step, ...] = (
    RiskStep(),
    SampleStep(),
    ChecksStep(),
    FindingsStep(),
    SiteVisitStep(),
)
STEPS: tuple[Step, ...] = (*FIELDWORK, ConclusionStep(FIELDWORK))
