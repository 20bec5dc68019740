"""The steps of Regulation (EU) 2024/2027, Articles 12 to 24, in the order of the work."""

from reports.verification.conclusion_step import ConclusionStep
from reports.verification.site_visit import SiteVisitStep
from reports.verification.steps import Step

FIELDWORK: tuple[Step, ...] = (SiteVisitStep(),)
STEPS: tuple[Step, ...] = (*FIELDWORK, ConclusionStep(FIELDWORK))
