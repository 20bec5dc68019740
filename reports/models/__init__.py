from reports.models.audit_work import DataCheck, ItemCheck, RiskRating, SampleDraw
from reports.models.conclusion import Conclusion, IndependentReview, SiteVisit, VerificationReport
from reports.models.filing_file import FilingFile
from reports.models.handover import Handover
from reports.models.ledger import ComplianceDocument, FlexibilityRequest, Payment
from reports.models.monitoring import PlanAssessment, PlanTable, PlanVersion
from reports.models.outside import OutsideVerification
from reports.models.partial_report import PartialReport
from reports.models.plan import Plan
from reports.models.pool import Pool, PoolMember, PoolParty
from reports.models.register import RegisterAnswer, RegisterEntry
from reports.models.review import Explanation, Query, Submission
from reports.models.statement import Statement
from reports.models.surrender import Surrender
from reports.models.uk_ets import UkFuelClaim, UkShare, UkStepTaken
from reports.models.verification import VerificationFile
from reports.models.year import AllowanceShare, Revision, ShipYear

__all__ = [
    "AllowanceShare",
    "ComplianceDocument",
    "Conclusion",
    "DataCheck",
    "Explanation",
    "FilingFile",
    "FlexibilityRequest",
    "Handover",
    "IndependentReview",
    "ItemCheck",
    "OutsideVerification",
    "PartialReport",
    "Payment",
    "Plan",
    "PlanAssessment",
    "PlanTable",
    "PlanVersion",
    "Pool",
    "PoolMember",
    "PoolParty",
    "Query",
    "RegisterAnswer",
    "RegisterEntry",
    "Revision",
    "RiskRating",
    "SampleDraw",
    "ShipYear",
    "SiteVisit",
    "Statement",
    "Submission",
    "Surrender",
    "UkFuelClaim",
    "UkShare",
    "UkStepTaken",
    "VerificationFile",
    "VerificationReport",
]
